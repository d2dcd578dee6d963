/* trial_changes.h: editing, extending, copying and deleting a stored trial. */
#pragma once

#include "store/trials.h"

/* Stores every setting; not the state, the seed, or whether it is archived. */
enum eeg_status store_update_trial(struct txn *txn, const struct trial *trial);
enum eeg_status store_set_archived(struct txn *txn, int64_t id, bool archived);

/* Only while nothing refers to them. */
enum eeg_status store_clear_classes(struct txn *txn, int64_t id);

/* Sets the colour and the key of the class of that name. */
enum eeg_status store_restyle_class(struct txn *txn, int64_t id, const struct trial_class *class);

/* Take a draft's datasets and their recordings away; with `all`, its other recordings too. */
enum eeg_status store_clear_sources(struct txn *txn, int64_t id, bool all);

/* Twice is harmless. */
enum eeg_status store_add_trial_recording(struct txn *txn, int64_t id, int64_t recording_id);
enum eeg_status store_copy_trial_recordings(struct txn *txn, int64_t from_id, int64_t to_id);

/* Make an item of each of the trial's recordings that has none. */
enum eeg_status store_add_missing_items(struct txn *txn, int64_t id);

/* The people who would read a copy: not those who left, are deactivated or only adjudicated. */
enum eeg_status store_panel_to_copy(struct txn *txn, int64_t id, struct id_list *list);

/* Whether a mark or an answer was ever stored in it, or copied into a clustering of it. */
enum eeg_status store_trial_has_answers(struct txn *txn, int64_t id, bool *has);

struct trial_contents {
    int64_t recordings, scorers, marks, answers, flags, clusterings, rounds;
    struct text_list gold_standards; /* Made from it. They outlive it. */
    struct text_list dependants;     /* Trials that classify its clusters, or train on those. */
};

enum eeg_status store_trial_contents(struct txn *txn, int64_t id, struct trial_contents *contents);

/* With all that is in it. The histories and the audit log stay. */
enum eeg_status store_delete_trial(struct txn *txn, int64_t id);
