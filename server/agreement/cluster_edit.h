/* cluster_edit.h: hand corrections to a clustering. */
#pragma once

#include "agreement/cluster.h"

/* What each does with its marks, which must be members:
 * MERGE joins their clusters. A shared mark that is left with one cluster becomes its member.
 * SPLIT moves them out of their cluster into a new one. A shared mark stays with each part to one
 * of whose members it has an edge. EXCLUDE and INCLUDE set and clear `excluded` on their clusters.
 * RECENTRE makes the one mark its cluster's centre. That lasts through a split, and through a merge
 *   with clusters that have no chosen centre. */
enum cluster_action {
    CLUSTER_MERGE,
    CLUSTER_SPLIT,
    CLUSTER_EXCLUDE,
    CLUSTER_INCLUDE,
    CLUSTER_RECENTRE
};

/* As the API spells them, in the order of the enum. */
extern const char *const cluster_action_names[5];

struct cluster_edit {
    enum cluster_action action;
    const size_t *marks; /* Indices into the editor's marks, all of one recording. */
    size_t count;
};

/* An edit reads only the marks of the clusters that it names, and only if it merges or splits. */
struct cluster_editor {
    struct arena *arena;
    const struct wave_mark *marks; /* In order of start within each recording. */
    const struct edge_rule *rule;
    size_t min_scorers;
    struct mark_cluster *clusters; /* With room for one more. An edit leaves them in no order. */
    size_t count;
};

/* Recomputes scorers, kept, shared marks, centralities and centres. Fails with EEG_INVALID
 * ("bad_edit"), having changed nothing, or with EEG_NO_MEMORY. */
enum eeg_status cluster_apply(struct cluster_editor *editor, const struct cluster_edit *edit,
                              struct eeg_error *err);
