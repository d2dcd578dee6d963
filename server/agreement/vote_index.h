/* vote_index.h: a table's votes, checked and put in an order that neither their own order nor the
 * numbers of scorers and units can change. Whatever is drawn or summed in this order is repeatable.
 *
 * An item with votes has a `place`; a unit's items are together. A scorer has a `rank`, decided by
 * their votes alone. */
#pragma once

#include "agreement/kappa.h"

struct indexed_vote {
    uint32_t key; /* The scorer's rank among an item's votes; the item's place among a scorer's. */
    uint32_t class_index;
};

struct vote_run {
    struct indexed_vote *votes; /* In order of key. */
    size_t count;
};

struct indexed_item {
    size_t item, unit; /* Units count up from 0. */
    struct vote_run run;
};

struct indexed_scorer {
    size_t scorer;
    struct vote_run run;
};

struct vote_index {
    size_t item_count, unit_count, scorer_count, class_count;
    bool ordered;
    struct indexed_item *items;     /* By place. */
    struct indexed_scorer *scorers; /* By rank. */
};

enum eeg_status vote_index_build(struct arena *arena, const struct kappa_table *table,
                                 struct vote_index *out, struct eeg_error *err);

static inline bool vote_index_ends_unit(const struct vote_index *index, size_t place)
{
    return place + 1 == index->item_count ||
           index->items[place + 1].unit != index->items[place].unit;
}

/* An order of runs, as strcmp gives it. */
int vote_runs_compare(const struct vote_run *a, const struct vote_run *b);
