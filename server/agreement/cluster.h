/* cluster.h: groups the marks of one recording that describe the same event. */
#pragma once

#include "agreement/similarity.h"
#include "base/arena.h"
#include "base/error.h"

enum { DEFAULT_MIN_SCORERS = 2 };

struct cluster_place {
    size_t mark;       /* Index into the caller's marks. */
    double centrality; /* Sum of C with each member; a member's includes its own 1. */
};

/* Members and shared marks are each in order of start, then of id. */
struct mark_cluster {
    size_t centre; /* Index into the caller's marks; one of the members. */
    struct cluster_place *members;
    size_t member_count;
    struct cluster_place *shared; /* Marks that reach several clusters and belong to none. */
    size_t shared_count;
    size_t scorers;               /* Distinct, over members and shared marks. */
    bool kept;                    /* scorers >= min_scorers, and not excluded. */
    bool excluded, centre_chosen; /* By hand: see cluster_edit.h. */
};

struct mark_clustering {
    struct mark_cluster *clusters; /* In order of the centre's start, then of its id. */
    size_t count;
    /* Pairs, not in one cluster, that absolute polarity would have given an edge. */
    size_t split_by_sign;
};

/* Every mark ends as a member of one cluster, or shared by several. The order of `marks` changes
 * nothing but the indices. Fails with EEG_INVALID (a threshold or a span out of range),
 * EEG_TOO_LARGE (millions of overlapping pairs) or EEG_NO_MEMORY. */
enum eeg_status cluster_marks(struct arena *arena, const struct wave_mark *marks, size_t count,
                              const struct edge_rule *rule, size_t min_scorers,
                              struct mark_clustering *out, struct eeg_error *err);

/* The most central member, given the members' centralities. */
size_t cluster_centre(const struct wave_mark *marks, const struct mark_cluster *cluster);
