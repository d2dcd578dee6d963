/* dealing.h: who reads which recording, from the first opening on. For study/ only. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Give out, inside the caller's write, whatever work in an opened trial has too few readers. With
 * `rebalance`, recordings that nobody has begun may also pass from busier readers to idler ones.
 * Those who have left or have seen the results get nothing, nor does anyone once a second round
 * has started. */
enum eeg_status settle_work(struct call *call, const struct trial *trial, bool rebalance);
