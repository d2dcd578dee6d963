/* recordings.h: the rows of datasets and recordings. files.h has the samples. */
#pragma once

#include "recording/edf_types.h"
#include "store/store.h"

struct dataset {
    int64_t id;
    const char *name;
    int64_t recordings;
    int64_t duration_us;
    bool simulated;
};

struct dataset_list {
    struct dataset *items;
    size_t count;
};

enum eeg_status store_add_dataset(struct txn *txn, const char *name, int64_t *id);
enum eeg_status store_get_dataset(struct txn *txn, int64_t id, struct dataset *dataset);
enum eeg_status store_rename_dataset(struct txn *txn, int64_t id, const char *name);
enum eeg_status store_list_datasets(struct txn *txn, struct page page, struct dataset_list *list);

/* As store_log_action does, for a dataset. `recording_id` may be 0. */
enum eeg_status store_log_dataset_action(struct txn *txn, int64_t user_id, const char *action,
                                         int64_t dataset_id, int64_t recording_id);

struct label {
    const char *name, *value;
};

/* In order of name. */
struct label_list {
    struct label *items;
    size_t count;
};

struct recording {
    int64_t id;       /* First, for compare_ids. */
    const char *name; /* The uploaded file's, or NULL. */
    const char *content_hash;
    int64_t bytes;
    int64_t duration_us;
    bool simulated;
    int64_t age_months; /* Negative where unknown. */
    const char *state;
    int64_t patient_id;
    const char *patient;      /* The study's code for them, or NULL. */
    int64_t parent_id;        /* The recording that it was cut from, or 0. */
    int64_t parent_offset_us; /* Where in that its first sample lies. */
    int64_t family_id;        /* See families.h. */
    struct label_list labels;
    bool blind; /* Its name, patient, parent and labels were blanked for this caller. */
};

struct recording_list {
    struct recording *items;
    size_t count;
};

/* Sets `recording->id`. Where one has this content already, to its id; it gains an age that it
 * lacks, and a parent if it has none. Whatever details a clip lacks, it takes from its parent. */
enum eeg_status store_add_recording(struct txn *txn, struct recording *recording, bool *created);

/* Adds the warnings and events that the recording does not have yet. `warnings` may be NULL. */
enum eeg_status store_add_file_notes(struct txn *txn, int64_t recording_id,
                                     const struct edf_warnings *warnings,
                                     const struct edf_events *events);

/* Also into the dataset's draft trials. Does nothing where it is in the dataset already. */
enum eeg_status store_add_to_dataset(struct txn *txn, int64_t dataset_id,
                                     const struct recording *recording);

/* Its name is the one that it was first uploaded under. */
enum eeg_status store_get_recording(struct txn *txn, int64_t id, struct recording *recording);

enum eeg_status store_dataset_recordings(struct txn *txn, int64_t dataset_id, struct page page,
                                         struct recording_list *list);

/* In `scorer_id`'s order of reading, where they have one; else in order of id. */
enum eeg_status store_trial_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       struct page page, struct recording_list *list);

/* Those that have a patient, in order of their code. Without their labels. */
enum eeg_status store_patient_recordings(struct txn *txn, struct recording_list *list);

enum eeg_status store_recording_warnings(struct txn *txn, int64_t id, struct text_list *warnings);
enum eeg_status store_count_events(struct txn *txn, int64_t id, int64_t *count);
enum eeg_status store_recording_events(struct txn *txn, int64_t id, struct page page,
                                       struct edf_events *events);
