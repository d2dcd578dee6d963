/* timeline.h: marks in order of time, and the pairs of them that overlap. Clustering and matching
 * both start here, which is what makes them independent of the order of their input. */
#pragma once

#include "agreement/similarity.h"
#include "base/arena.h"
#include "base/error.h"

enum { TIMELINE_MAX_PAIRS = 5000000 };

struct timeline_entry {
    const struct wave_mark *mark;
    int64_t end_us;
};

struct timeline {
    struct timeline_entry *entries; /* By start, then by id. */
    size_t count;
    size_t near_pairs; /* Pairs that overlap or lie within the reach. */
};

struct mark_pair {
    size_t earlier, later; /* Places in the timeline. */
    struct similarity similarity;
    bool edge;
};

struct mark_pairs {
    struct mark_pair *pairs;
    size_t count;
};

/* Check the marks and sort them. Each end is moved on by `reach_us`. */
enum eeg_status timeline_make(struct arena *arena, const struct wave_mark *marks, size_t count,
                              int64_t reach_us, struct timeline *out, struct eeg_error *err);

/* Set overlapping[i] where marks[i], of the marks that made the timeline, meets any other. */
void timeline_find_overlapping(const struct timeline *timeline, const struct wave_mark *marks,
                               bool *overlapping);

enum eeg_status edge_rule_check(const struct edge_rule *rule, struct eeg_error *err);

/* Check the rule, then compare every two marks that overlap. */
enum eeg_status timeline_compare(struct arena *arena, const struct timeline *timeline,
                                 const struct edge_rule *rule, struct mark_pairs *out,
                                 struct eeg_error *err);
