/* order.h: each scorer's own order of recordings or items. For study/ only. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Refuse a draft with nothing to score. Else store any items, with the practice ones drawn by its
 * seed, inside the caller's write. */
enum eeg_status prepare_work(struct call *call, const struct trial *trial);

/* Store the readings or showings that the scorer lacks, after those that they have, inside the
 * caller's write. `share` holds their recordings in order of id, or is NULL for all; practice items
 * go to everyone. The order follows from the trial's seed and the scorer's id. */
enum eeg_status deal_work(struct call *call, const struct trial *trial, int64_t scorer_id,
                          const struct id_list *share);
