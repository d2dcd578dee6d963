/* corrections.h: overrides of a file's header, each a new version beside the file. */
#pragma once

#include "store/recordings.h"

/* All that is overridden of one signal, from this version until its next. */
struct correction {
    int64_t version; /* Rises over all recordings. */
    size_t signal;
    const char *label, *unit; /* NULL where the file's holds. */
    bool inverted, bad;
    const char *author; /* NULL for the command line. */
    int64_t created_at;
};

struct correction_list {
    struct correction *items;
    size_t count;
};

#define LATEST_VERSION INT64_MAX

enum eeg_status store_add_correction(struct txn *txn, int64_t recording_id,
                                     const struct correction *correction, int64_t author_id);

/* Each corrected signal's state as of `version`, oldest first. */
enum eeg_status store_corrections(struct txn *txn, int64_t recording_id, int64_t version,
                                  struct correction_list *list);

/* Every version, oldest first. */
enum eeg_status store_correction_history(struct txn *txn, int64_t recording_id, struct page page,
                                         struct correction_list *list);

/* That of the latest correction, or 0. */
enum eeg_status store_recording_version(struct txn *txn, int64_t recording_id, int64_t *version);
enum eeg_status store_trial_version(struct txn *txn, int64_t trial_id, int64_t *version);

/* How many of a trial's recordings were corrected after a person had marked or classified there. */
enum eeg_status store_corrected_since_reading(struct txn *txn, int64_t trial_id, int64_t *count);

/* For a new clip, whose signals are its parent's. */
enum eeg_status store_copy_corrections(struct txn *txn, int64_t from_id, int64_t to_id);

/* These recordings and the clips cut from them, at any remove. `dataset_id` may be 0. */
enum eeg_status store_recordings_to_correct(struct txn *txn, int64_t recording_id,
                                            int64_t dataset_id, struct id_list *ids);

/* A channel that marks, their copies in clusterings, or items lie on. */
struct marked_channel {
    const char *name;
    const char *signals; /* NULL for an imported mark's further channels. */
    const char *new_name;
};

struct marked_channel_list {
    struct marked_channel *items;
    size_t count;
};

enum eeg_status store_marked_channels(struct txn *txn, int64_t recording_id,
                                      struct marked_channel_list *list);

/* Give each channel its `new_name`, where it has one. A person's marks gain a row of history. */
enum eeg_status store_rename_channels(struct txn *txn, int64_t recording_id,
                                      const struct marked_channel_list *list);
