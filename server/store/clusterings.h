/* clusterings.h: saved clusterings, which never change. */
#pragma once

#include "agreement/cluster_edit.h"
#include "store/annotations.h"

/* One hand correction, as the history holds it. */
struct logged_edit {
    int64_t made_in; /* The version that first had it; 0 unless saved. */
    enum cluster_action action;
    const char *marks;  /* JSON: a list of UUIDs. */
    const char *reason; /* May be NULL. */
    int64_t user_id;
    const char *user;
    int64_t made_at;
};

struct clustering {
    int64_t id; /* 0 unless saved. */
    int64_t trial_id;
    struct edge_rule rule;
    size_t min_scorers;
    struct id_list scorer_ids, dataset_ids; /* Those chosen. None stands for all. */
    size_t marks_left_out;                  /* By those choices. */
    int64_t created_at; /* When the marks were copied, so the same for all versions. */
    int64_t parent_id;  /* The version that this one corrects, or 0. */
    int64_t newer_id;   /* The latest version that descends from this one, or 0. */
    int64_t edited_at;  /* Of the last correction, or 0. */
    bool stale;         /* A channel of one of its recordings has been corrected since. */
    size_t separated_by_sign;
    size_t mark_count, cluster_count, kept_count, excluded_count, edit_count;
    /* These are NULL in a list. Marks are in order of recording, then of start; clusters refer to
     * them by their index here. */
    struct annotation *marks;
    struct mark_cluster *clusters;
    struct logged_edit *edits; /* Oldest first, from the first version on. */
};

static inline bool clustering_takes_scorer(const struct clustering *clustering, int64_t scorer_id)
{
    return clustering->scorer_ids.count == 0 || id_list_holds(&clustering->scorer_ids, scorer_id);
}

struct clustering_list {
    struct clustering *items;
    size_t count;
};

/* Sets `clustering->id`, and `made_in` of the edits that lack it. */
enum eeg_status store_add_clustering(struct txn *txn, struct clustering *clustering,
                                     int64_t created_by);

/* Without its marks, clusters and edits, which store_load_clusters adds. */
enum eeg_status store_get_clustering(struct txn *txn, int64_t id, struct clustering *clustering);
enum eeg_status store_load_clusters(struct txn *txn, struct clustering *clustering);

enum eeg_status store_list_clusterings(struct txn *txn, int64_t trial_id, struct page page,
                                       struct clustering_list *list);

enum eeg_status store_clustered_marks(struct txn *txn, int64_t id, int64_t recording_id,
                                      struct annotation_list *marks);

struct classifying_trial {
    int64_t id;
    const char *name, *state;
    int64_t clustering_id;
};

struct classifying_trials {
    struct classifying_trial *items;
    size_t count;
};

/* The trials made from this version or from one that it descends from. */
enum eeg_status store_classifying_trials(struct txn *txn, int64_t id,
                                         struct classifying_trials *list);

enum eeg_status store_dataset_holds(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                    bool *holds);
