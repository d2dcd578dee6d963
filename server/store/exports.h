/* exports.h: what only exports need of the data folder. */
#pragma once

#include "store/trials.h"

/* How far one scorer has got with one recording. */
struct coverage {
    int64_t scorer_id, recording_id;
    bool done;          /* Marked as read; or, in a trial of items, each of its items answered. */
    int64_t items;      /* First showings, without practice; negative in a trial of marks. */
    int64_t reading_ms; /* Negative where unknown. */
};

struct coverage_list {
    struct coverage *items;
    size_t count;
};

/* Only of the pairs where the scorer was given something to do. */
enum eeg_status store_trial_coverage(struct txn *txn, const struct trial *trial,
                                     struct coverage_list *list);

/* An empty file without a name, which goes when it is closed. */
enum eeg_status store_scratch_file(struct txn *txn, int *fd);
