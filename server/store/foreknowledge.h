/* foreknowledge.h: readers who were not blind in a trial, for all that it withheld from them. */
#pragma once

#include "store/store.h"

/* What a reader had been shown before their last blind answer, or has been if they have none. */
struct foreknowledge {
    int64_t scorer_id;
    const char *name;
    bool has_answered;
    bool trained;     /* A training trial's feedback on the same recordings, or their family. */
    bool saw_results; /* This trial's, once it held another's answers. */
};

struct foreknowledge_list {
    struct foreknowledge *items;
    size_t count;
};

/* Only readers with either, by name. None in a training trial. */
enum eeg_status store_foreknowledge(struct txn *txn, int64_t trial_id,
                                    struct foreknowledge_list *list);
