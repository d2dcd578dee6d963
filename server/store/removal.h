/* removal.h: taking recordings out of datasets, and deleting what nothing holds any more. */
#pragma once

#include "store/recordings.h"

enum eeg_status store_is_in_dataset(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                    bool *is_in);

/* The names of the trials that were made from the dataset. */
enum eeg_status store_trials_of_dataset(struct txn *txn, int64_t dataset_id,
                                        struct text_list *names);

/* Also out of the draft trials that have it from this dataset alone, and hold no marks on it. */
enum eeg_status store_take_from_dataset(struct txn *txn, int64_t dataset_id, int64_t recording_id);

/* After that: the names of the trials that still need it to be in the dataset. */
enum eeg_status store_trials_needing(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                     struct text_list *names);

enum eeg_status store_is_in_any_dataset(struct txn *txn, int64_t recording_id, bool *is_in);

/* The names of the datasets that hold clips of it. */
enum eeg_status store_datasets_of_clips(struct txn *txn, int64_t recording_id,
                                        struct text_list *names);

/* Its rows. It must be in no dataset or trial, and its clips must be deleted too. */
enum eeg_status store_delete_recording(struct txn *txn, int64_t recording_id);

/* Once that is committed, and writing again: the file, unless it was uploaded again meanwhile. */
enum eeg_status store_delete_unused_file(struct txn *txn, const char *content_hash);

/* It must be empty, and in no trial. */
enum eeg_status store_delete_dataset(struct txn *txn, int64_t dataset_id);

/* The names of the gold standards that hold the recording. */
enum eeg_status store_gold_holding(struct txn *txn, int64_t recording_id, struct text_list *names);
