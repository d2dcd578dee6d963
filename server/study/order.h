/* order.h: each scorer's own order of recordings or items. For study/ only. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Store the trial's items, with the practice ones drawn by its seed, inside the caller's write. */
enum eeg_status make_items(struct call *call, const struct trial *trial);

/* Store the scorer's readings or showings, inside the caller's write. The order follows from the
 * trial's seed and the scorer's id. */
enum eeg_status deal_work(struct call *call, const struct trial *trial, int64_t scorer_id);
