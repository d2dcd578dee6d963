/* panel_size.h: how the majority's verdict steadies as readers are added. */
#pragma once

#include "agreement/kappa.h"

/* Panels of `readers`, drawn at random from those who voted on each item. A tied panel draws
 * lots: leaving its items out would leave even sizes only the easy ones. */
struct panel_size {
    size_t readers;
    /* Between the majorities of two such panels that share no reader. */
    struct figure kappa, raw_agreement;
    struct figure unresolved;    /* How often one is tied. */
    struct figure matches_panel; /* How often one gives the verdict of all, where that is no tie. */
};

/* Every size is measured on the same items: those with `size_count` votes or more, which is the
 * most that half of the items with two votes or more reach. */
struct panel_curve {
    size_t items, units;
    struct panel_size *sizes; /* Of 1 reader, 2, ... */
    size_t size_count;
};

enum eeg_status panel_curve_from_table(struct arena *arena, const struct kappa_table *table,
                                       struct resampling resampling, struct panel_curve *out,
                                       struct eeg_error *err);
