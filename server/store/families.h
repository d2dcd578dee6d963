/* families.h: a recording that was cut from no other, its clips, and theirs, are one family. They
 * hold the same EEG, so what is hidden or erased of one is of all. The first one's id names it. */
#pragma once

#include "store/store.h"

/* In order of id, each once. */
enum eeg_status store_trial_families(struct txn *txn, int64_t trial_id, struct id_list *families);
enum eeg_status store_dataset_families(struct txn *txn, int64_t dataset_id,
                                       struct id_list *families);

/* The recording itself first, then its clips, then theirs. */
enum eeg_status store_with_clips(struct txn *txn, int64_t recording_id, struct id_list *list);

/* For store/ only: SQL for the family of the row `r` of recordings. */
#define FAMILY_OF_R                                                               \
    "iif(r.parent_id IS NULL, r.id, (WITH RECURSIVE up (id, parent_id) AS"        \
    " (SELECT r.id, r.parent_id UNION SELECT p.id, p.parent_id FROM recordings p" \
    " JOIN up ON p.id = up.parent_id) SELECT id FROM up WHERE parent_id IS NULL))"
