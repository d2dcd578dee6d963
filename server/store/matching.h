/* matching.h: what the F report reads of a trial's marks. */
#pragma once

#include "store/annotations.h"

/* The scorers with a mark that has no channel, on a recording that they have finished. */
enum eeg_status store_scorers_without_channels(struct txn *txn, int64_t trial_id,
                                               struct id_list *scorers);

/* A recording's marks in no order, with only what decides a match or a stratum: the scorer's id,
 * the span, signals, other_channels, montage and class_name. */
enum eeg_status store_marks_to_match(struct txn *txn, int64_t trial_id, int64_t recording_id,
                                     struct annotation_list *marks);
