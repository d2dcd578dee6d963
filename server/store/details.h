/* details.h: what is known of a recording beyond its file. Each setter changes one recording; NULL
 * clears. */
#pragma once

#include "store/store.h"

/* A code that no recording has any more is forgotten. */
enum eeg_status store_set_patient(struct txn *txn, int64_t recording_id, const char *code);
enum eeg_status store_set_age(struct txn *txn, int64_t recording_id, int64_t months);
enum eeg_status store_set_state(struct txn *txn, int64_t recording_id, const char *state);
enum eeg_status store_set_label(struct txn *txn, int64_t recording_id, const char *name,
                                const char *value);

/* In every dataset that holds it. */
enum eeg_status store_set_file_name(struct txn *txn, int64_t recording_id, const char *name);

/* The name of another dataset with a recording of this patient, or NULL. Recordings of the same
 * family as one in `dataset_id` do not count. */
enum eeg_status store_patient_elsewhere(struct txn *txn, const char *code, int64_t dataset_id,
                                        const char **dataset_name);

/* Whether another recording of the dataset has both this one's patient and its file name. */
enum eeg_status store_patient_has_name_twice(struct txn *txn, int64_t dataset_id,
                                             int64_t recording_id, bool *twice);

struct recording_name {
    int64_t recording_id;
    const char *name; /* NULL where it has none. */
    const char *content_hash;
};

struct name_list {
    struct recording_name *items;
    size_t count;
};

/* Every name that each of the trial's recordings has, in any dataset. */
enum eeg_status store_trial_names(struct txn *txn, int64_t trial_id, struct name_list *list);
