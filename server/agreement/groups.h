/* groups.h: do two groups of readers agree equally well? Intervals resample readers and units. */
#pragma once

#include "agreement/kappa.h"

enum { GROUP_MIN_READERS = 3 }; /* For an interval. */

enum reader_group { GROUP_FIRST, GROUP_SECOND, GROUP_NEITHER };

struct group_comparison {
    size_t readers[2];        /* With any vote. */
    struct figure within[2];  /* Fleiss' kappa. */
    struct figure between;    /* Kappa over the pairs with a reader from each. */
    struct figure difference; /* within[0] - within[1] */
};

/* `groups` is by scorer. */
enum eeg_status groups_compare(const struct kappa_table *table, const enum reader_group *groups,
                               struct resampling resampling, struct group_comparison *out,
                               struct eeg_error *err);
