/* learning.h: how well a run of answers agrees with a reference, and whether it got better. */
#pragma once

#include "agreement/bootstrap.h"
#include "base/arena.h"

enum { UNCLASSED = -1 };

/* An answer to an item has both `is_event` and `is_marked`; a missed event or an extra mark, one.
 */
struct judgement {
    int64_t unit; /* Those of one unit are resampled together. */
    bool is_event, is_marked;
    int64_t truth, given; /* Classes from 0, or UNCLASSED. */
    double weight;
    bool is_late; /* In the second half of the run. */
};

struct judgement_list {
    struct judgement *items;
    size_t count;
};

enum level_figure {
    LEVEL_ACCURACY, /* These two are over what is both an event and marked. */
    LEVEL_KAPPA,
    LEVEL_RECALL,
    LEVEL_PRECISION,
    LEVEL_F,
    LEVEL_ACCURACY_CHANGE, /* The second half's less the first's. */
    LEVEL_F_CHANGE,
    LEVEL_FIGURES,
};

/* Where a class's figures are: the share of its events that were given it, and of those given it
 * that were its events. */
static inline size_t level_sensitivity(size_t class)
{
    return LEVEL_FIGURES + 2 * class;
}

static inline size_t level_precision(size_t class)
{
    return level_sensitivity(class) + 1;
}

/* `*figures` is indexed as above. Fails like bootstrap_figures(). */
enum eeg_status level_of(struct arena *arena, struct judgement_list run, size_t class_count,
                         struct resampling resampling, struct figure **figures,
                         struct eeg_error *err);

/* The class with the most of `votes` once one for class `without` is taken away; UNCLASSED for a
 * tie, or where no vote is left. */
int64_t majority_without(const int64_t *votes, size_t class_count, size_t without);
