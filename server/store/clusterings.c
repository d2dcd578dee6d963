#include "store/clusterings.h"

#include "store/annotation_shape.h"

#define SELECT_CLUSTERING                                                                   \
    "SELECT id, trial_id, method, delta, omega, polarity, min_scorers, created_at,"         \
    " separated_by_sign, (SELECT count(*) FROM clustering_marks WHERE clustering_id = id)," \
    " (SELECT count(*) FROM clusters WHERE clustering_id = id),"                            \
    " (SELECT sum(kept) FROM clusters WHERE clustering_id = id),"                           \
    " EXISTS (SELECT 1 FROM corrections c WHERE c.created_at > clusterings.created_at"      \
    " AND EXISTS (SELECT 1 FROM clustering_marks m WHERE m.clustering_id = clusterings.id"  \
    " AND m.recording_id = c.recording_id)) FROM clusterings"

static const struct sql_shape clustering_shape =
    SHAPE(struct clustering, COLUMN(struct clustering, id), COLUMN(struct clustering, trial_id),
          ENUM_COLUMN(struct clustering, rule.method, cluster_method_names),
          COLUMN(struct clustering, rule.delta), COLUMN(struct clustering, rule.omega),
          ENUM_COLUMN(struct clustering, rule.polarity, polarity_names),
          COLUMN(struct clustering, min_scorers), COLUMN(struct clustering, created_at),
          COLUMN(struct clustering, separated_by_sign), COLUMN(struct clustering, mark_count),
          COLUMN(struct clustering, cluster_count), COLUMN(struct clustering, kept_count),
          COLUMN(struct clustering, stale));

static const struct sql_shape cluster_shape =
    SHAPE(struct mark_cluster, COLUMN(struct mark_cluster, centre),
          COLUMN(struct mark_cluster, scorers), COLUMN(struct mark_cluster, kept));

static const struct sql_shape place_shape =
    SHAPE(struct cluster_place, COLUMN(struct cluster_place, mark),
          COLUMN(struct cluster_place, centrality));

static enum eeg_status add_mark(struct txn *txn, int64_t id, size_t position,
                                const struct annotation *mark)
{
    return sql_run(txn,
                   "INSERT INTO clustering_marks (clustering_id, position, uuid, scorer_id,"
                   " revision, recording_id, start_us, duration_us, channel, signals, montage,"
                   " class_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   ARGS(INT(id), INT(position), TEXT(mark->uuid), INT(mark->scorer_id),
                        INT(mark->revision), INT(mark->recording_id), INT(mark->start_us),
                        INT(mark->duration_us), TEXT(mark->channel), TEXT(mark->signals),
                        TEXT(mark->montage), ID(mark->class_id)));
}

static enum eeg_status add_places(struct txn *txn, int64_t id, size_t cluster, bool shared,
                                  const struct cluster_place *places, size_t count)
{
    for (size_t i = 0; i < count; i++)
        EEG_TRY(sql_run(txn,
                        "INSERT INTO cluster_places (clustering_id, cluster, mark, shared,"
                        " centrality) VALUES (?, ?, ?, ?, ?)",
                        ARGS(INT(id), INT(cluster), INT(places[i].mark), INT(shared),
                             REAL(places[i].centrality))));
    return EEG_OK;
}

static enum eeg_status add_cluster(struct txn *txn, int64_t id, size_t position,
                                   const struct mark_cluster *cluster)
{
    EEG_TRY(sql_run(txn,
                    "INSERT INTO clusters (clustering_id, position, centre, scorers, kept)"
                    " VALUES (?, ?, ?, ?, ?)",
                    ARGS(INT(id), INT(position), INT(cluster->centre), INT(cluster->scorers),
                         INT(cluster->kept))));
    EEG_TRY(add_places(txn, id, position, false, cluster->members, cluster->member_count));
    return add_places(txn, id, position, true, cluster->shared, cluster->shared_count);
}

enum eeg_status store_add_clustering(struct txn *txn, struct clustering *clustering,
                                     int64_t created_by)
{
    const struct edge_rule *rule = &clustering->rule;
    EEG_TRY(sql_insert(
        txn, &clustering->id,
        "INSERT INTO clusterings (trial_id, method, delta, omega, polarity, min_scorers,"
        " separated_by_sign, created_by, created_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        ARGS(INT(clustering->trial_id), TEXT(cluster_method_names[rule->method]), REAL(rule->delta),
             REAL(rule->omega), TEXT(polarity_names[rule->polarity]), INT(clustering->min_scorers),
             INT(clustering->separated_by_sign), INT(created_by), INT(clustering->created_at))));
    for (size_t i = 0; i < clustering->mark_count; i++)
        EEG_TRY(add_mark(txn, clustering->id, i, &clustering->marks[i]));
    for (size_t i = 0; i < clustering->cluster_count; i++)
        EEG_TRY(add_cluster(txn, clustering->id, i, &clustering->clusters[i]));
    return EEG_OK;
}

enum eeg_status store_get_clustering(struct txn *txn, int64_t id, struct clustering *clustering)
{
    return sql_row(txn, &clustering_shape, clustering, "clustering",
                   SELECT_CLUSTERING " WHERE id = ?", ARGS(INT(id)));
}

static enum eeg_status load_places(struct txn *txn, int64_t id, size_t cluster, bool shared,
                                   struct cluster_place **places, size_t *count)
{
    return sql_rows(txn, &place_shape, places, count,
                    "SELECT mark, centrality FROM cluster_places"
                    " WHERE clustering_id = ? AND cluster = ? AND shared = ? ORDER BY mark",
                    ARGS(INT(id), INT(cluster), INT(shared)));
}

enum eeg_status store_load_clusters(struct txn *txn, struct clustering *clustering)
{
    static const char select_marks[] = SELECT_ANNOTATION(
        "clustering_marks", "NULL, NULL, NULL") " WHERE a.clustering_id = ? ORDER BY a.position";
    int64_t id = clustering->id;
    EEG_TRY(sql_rows(txn, &annotation_shape, &clustering->marks, &clustering->mark_count,
                     select_marks, ARGS(INT(id))));
    EEG_TRY(sql_rows(txn, &cluster_shape, &clustering->clusters, &clustering->cluster_count,
                     "SELECT centre, scorers, kept FROM clusters WHERE clustering_id = ?"
                     " ORDER BY position",
                     ARGS(INT(id))));
    for (size_t i = 0; i < clustering->cluster_count; i++) {
        struct mark_cluster *cluster = &clustering->clusters[i];
        EEG_TRY(load_places(txn, id, i, false, &cluster->members, &cluster->member_count));
        EEG_TRY(load_places(txn, id, i, true, &cluster->shared, &cluster->shared_count));
    }
    return EEG_OK;
}

enum eeg_status store_list_clusterings(struct txn *txn, int64_t trial_id, struct page page,
                                       struct clustering_list *list)
{
    return sql_rows(txn, &clustering_shape, &list->items, &list->count,
                    SELECT_CLUSTERING " WHERE trial_id = ? ORDER BY id LIMIT ? OFFSET ?",
                    ARGS(INT(trial_id), PAGE(page)));
}
