/* erasing.h: reviewing and deleting what came with the files. A deleted row's bytes linger in the
 * data folder until store_purge. */
#pragma once

#include "store/store.h"

struct text_use {
    const char *text;
    int64_t count, recordings;
    int64_t recording_id, start_us; /* One place where it occurs. */
};

struct text_uses {
    struct text_use *items;
    size_t count;
};

/* The distinct annotation texts of a dataset's recordings and their families, those in the fewest
 * recordings first. */
enum eeg_status store_dataset_texts(struct txn *txn, int64_t dataset_id, struct page page,
                                    struct text_uses *uses);

/* These act on whole families, given as a JSON list of their ids, and count what they erased.
 * `texts` is a JSON list too, or NULL for all. */
enum eeg_status store_erase_events(struct txn *txn, const char *families, const char *texts,
                                   int64_t *erased);
enum eeg_status store_erase_file_names(struct txn *txn, const char *families, int64_t *erased);
