/* imports.h: scorers whose marks came from files. Their marks never change, so have no history. */
#pragma once

#include "store/annotations.h"

struct import {
    int64_t scorer_id;
    const char *name, *kind;
    const char *format; /* "mixed" where there were several. */
    int64_t recordings, marks;
    int64_t created_at;
};

struct import_list {
    struct import *items;
    size_t count;
};

/* Whatever the case of the name. Sets only `scorer_id`, `name` and `kind`. */
enum eeg_status store_find_scorer(struct txn *txn, const char *name, struct import *scorer);

/* Puts the scorer into the trial, unless it is there. */
enum eeg_status store_add_import(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                 const char *format, int64_t created_by);

/* Note that the scorer has read the recording. Twice is harmless. */
enum eeg_status store_add_done_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       int64_t recording_id);

enum eeg_status store_add_imported_mark(struct txn *txn, int64_t trial_id,
                                        const struct annotation *mark);

enum eeg_status store_count_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, int64_t *count);

enum eeg_status store_delete_imported_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                            int64_t recording_id);

/* In order of name. Only `scorer_id`, unless that is 0. */
enum eeg_status store_list_imports(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                   struct page page, struct import_list *list);

/* With its marks and readings; and the scorer too, unless another trial or a clustering has it. */
enum eeg_status store_delete_import(struct txn *txn, int64_t trial_id, int64_t scorer_id);
