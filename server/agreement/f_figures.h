/* f_figures.h: from counts of matches to F with its interval and chance level. */
#pragma once

#include "agreement/bootstrap.h"
#include "agreement/match.h"

/* Scorers a and b on one recording. */
struct match_row {
    uint32_t table; /* The caller's. */
    uint32_t a, b;
    uint32_t unit; /* What is resampled; from 0. */
    struct match_counts counts;
};

struct match_rows {
    struct match_row *items;
    size_t count;
};

struct f_figures {
    struct match_counts total;
    struct f_score score;
    double chance; /* Meaningless where F has no value. */
};

/* Of one pair's rows, which are in order of unit. Swapping a and b only swaps precision and recall.
 * Fails as bootstrap_figures does. */
enum eeg_status f_of_pair(struct match_rows rows, struct resampling resampling,
                          struct f_figures *out, struct eeg_error *err);

struct f_pooled {
    struct figure f;
    double chance;
};

/* Over any pairs, in any order: the share of marks that the other scorer matches, with each pair
 * taken both ways round, so that precision, recall and F are one. */
enum eeg_status f_of_pool(struct match_rows rows, size_t unit_count, struct resampling resampling,
                          struct f_pooled *out, struct eeg_error *err);

struct f_group_comparison {
    struct f_pooled between;
    struct figure difference; /* Within the first group, less within the second. */
};

/* groups[scorer] is `first`, `second` or anything else. Intervals resample the units, and the
 * readers within each group. */
struct f_groups {
    const size_t *groups;
    size_t scorer_count, unit_count, first, second;
};

/* Each pair's rows must lie together. */
enum eeg_status f_compare_groups(struct match_rows rows, const struct f_groups *groups,
                                 struct resampling resampling, struct f_group_comparison *out,
                                 struct eeg_error *err);
