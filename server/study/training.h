/* training.h: training trials, which have a `gold_id`: how one is made, and what in it is final.
 * Each function works inside the caller's transaction. See docs/training.md. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Whether the gold standard exists, and can serve the trial's mode and settings. Sets `ordered`. */
enum eeg_status training_check(struct call *call, struct trial *trial);

/* Give a stored draft the gold standard's classes and recordings. */
enum eeg_status training_set_up(struct call *call, const struct trial *trial);

/* Give it the gold standard's items, when it is first opened. */
enum eeg_status training_add_items(struct call *call, const struct trial *trial);

/* The rest pass in any other kind of trial. */

/* Refuse a trainee whose own votes are in the gold standard. */
enum eeg_status training_check_trainee(struct call *call, const struct trial *trial,
                                       int64_t scorer_id);

/* Refuse to change what the caller has seen the panel's answer to. `recording_id` is 0 for the
 * deletion of a mark, and `uuid` is NULL for taking back a "done". */
enum eeg_status training_may_classify(struct call *call, int64_t showing_id);
enum eeg_status training_may_mark(struct call *call, int64_t trial_id, int64_t recording_id,
                                  const char *uuid);

/* For whatever takes answers to be independent: kappa, F, a consensus, a clustering, a round. */
enum eeg_status refuse_training(struct call *call, const struct trial *trial);
