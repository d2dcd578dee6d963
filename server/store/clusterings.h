/* clusterings.h: saved clusterings, which never change. */
#pragma once

#include "agreement/cluster.h"
#include "store/annotations.h"

struct clustering {
    int64_t id; /* 0 unless saved. */
    int64_t trial_id;
    struct edge_rule rule;
    size_t min_scorers;
    int64_t created_at;
    bool stale; /* A channel of one of its recordings has been corrected since. */
    size_t separated_by_sign;
    size_t mark_count, cluster_count, kept_count;
    /* Both are NULL in a list. Clusters refer to marks by their index here. */
    struct annotation *marks;
    struct mark_cluster *clusters;
};

struct clustering_list {
    struct clustering *items;
    size_t count;
};

/* Sets `clustering->id`. */
enum eeg_status store_add_clustering(struct txn *txn, struct clustering *clustering,
                                     int64_t created_by);

/* Without its marks and clusters, which store_load_clusters adds. */
enum eeg_status store_get_clustering(struct txn *txn, int64_t id, struct clustering *clustering);
enum eeg_status store_load_clusters(struct txn *txn, struct clustering *clustering);

enum eeg_status store_list_clusterings(struct txn *txn, int64_t trial_id, struct page page,
                                       struct clustering_list *list);
