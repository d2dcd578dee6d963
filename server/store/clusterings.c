#include "store/clusterings.h"

#include "store/annotation_shape.h"

#define SELECT_CLUSTERING                                                                   \
    "SELECT id, trial_id, method, delta, omega, polarity, min_scorers, created_at,"         \
    " separated_by_sign, (SELECT count(*) FROM clustering_marks WHERE clustering_id = id)," \
    " (SELECT count(*) FROM clusters WHERE clustering_id = id),"                            \
    " (SELECT sum(kept) FROM clusters WHERE clustering_id = id),"                           \
    " EXISTS (SELECT 1 FROM corrections c WHERE c.created_at > clusterings.created_at"      \
    " AND EXISTS (SELECT 1 FROM clustering_marks m WHERE m.clustering_id = clusterings.id"  \
    " AND m.recording_id = c.recording_id)), marks_left_out, parent_id,"                    \
    " (WITH RECURSIVE later (id) AS (SELECT n.id FROM clusterings n"                        \
    " WHERE n.parent_id = clusterings.id UNION ALL SELECT n.id FROM clusterings n"          \
    " JOIN later ON n.parent_id = later.id) SELECT max(id) FROM later),"                    \
    " (SELECT sum(excluded) FROM clusters WHERE clustering_id = id),"                       \
    " (SELECT count(*) FROM clustering_edits WHERE clustering_id = id),"                    \
    " (SELECT max(made_at) FROM clustering_edits WHERE clustering_id = id) FROM clusterings"

#define SELECT_MARKS                           \
    SELECT_ANNOTATION_WITH("clustering_marks", \
                           "NULL, NULL, NULL, a.other_channels, NULL, NULL, NULL")

static const struct sql_shape clustering_shape =
    SHAPE(struct clustering, COLUMN(struct clustering, id), COLUMN(struct clustering, trial_id),
          ENUM_COLUMN(struct clustering, rule.method, cluster_method_names),
          COLUMN(struct clustering, rule.delta), COLUMN(struct clustering, rule.omega),
          ENUM_COLUMN(struct clustering, rule.polarity, polarity_names),
          COLUMN(struct clustering, min_scorers), COLUMN(struct clustering, created_at),
          COLUMN(struct clustering, separated_by_sign), COLUMN(struct clustering, mark_count),
          COLUMN(struct clustering, cluster_count), COLUMN(struct clustering, kept_count),
          COLUMN(struct clustering, stale), COLUMN(struct clustering, marks_left_out),
          COLUMN(struct clustering, parent_id), COLUMN(struct clustering, newer_id),
          COLUMN(struct clustering, excluded_count), COLUMN(struct clustering, edit_count),
          COLUMN(struct clustering, edited_at));

static const struct sql_shape edit_shape =
    SHAPE(struct logged_edit, COLUMN(struct logged_edit, made_in),
          ENUM_COLUMN(struct logged_edit, action, cluster_action_names),
          COLUMN(struct logged_edit, marks), COLUMN(struct logged_edit, reason),
          COLUMN(struct logged_edit, user_id), COLUMN(struct logged_edit, user),
          COLUMN(struct logged_edit, made_at));

static const struct sql_shape classifying_shape =
    SHAPE(struct classifying_trial, COLUMN(struct classifying_trial, id),
          COLUMN(struct classifying_trial, name), COLUMN(struct classifying_trial, state),
          COLUMN(struct classifying_trial, clustering_id));

static const struct sql_shape cluster_shape =
    SHAPE(struct mark_cluster, COLUMN(struct mark_cluster, centre),
          COLUMN(struct mark_cluster, scorers), COLUMN(struct mark_cluster, kept),
          COLUMN(struct mark_cluster, excluded), COLUMN(struct mark_cluster, centre_chosen));

static const struct sql_shape place_shape =
    SHAPE(struct cluster_place, COLUMN(struct cluster_place, mark),
          COLUMN(struct cluster_place, centrality));

static enum eeg_status add_mark(struct txn *txn, int64_t id, size_t position,
                                const struct annotation *mark)
{
    return sql_run(txn,
                   "INSERT INTO clustering_marks (clustering_id, position, uuid, scorer_id,"
                   " revision, recording_id, start_us, duration_us, channel, signals, montage,"
                   " class_id, other_channels) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                   ARGS(INT(id), INT(position), TEXT(mark->uuid), INT(mark->scorer_id),
                        INT(mark->revision), INT(mark->recording_id), INT(mark->start_us),
                        INT(mark->duration_us), TEXT(mark->channel), TEXT(mark->signals),
                        TEXT(mark->montage), ID(mark->class_id), TEXT(mark->other_channels)));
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
                    "INSERT INTO clusters (clustering_id, position, centre, scorers, kept,"
                    " excluded, centre_chosen) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    ARGS(INT(id), INT(position), INT(cluster->centre), INT(cluster->scorers),
                         INT(cluster->kept), INT(cluster->excluded), INT(cluster->centre_chosen))));
    EEG_TRY(add_places(txn, id, position, false, cluster->members, cluster->member_count));
    return add_places(txn, id, position, true, cluster->shared, cluster->shared_count);
}

static enum eeg_status add_choices(struct txn *txn, int64_t id, const char *kind,
                                   const struct id_list *chosen)
{
    for (size_t i = 0; i < chosen->count; i++)
        EEG_TRY(sql_run(txn, "INSERT INTO clustering_choices VALUES (?, ?, ?)",
                        ARGS(INT(id), TEXT(kind), INT(chosen->ids[i]))));
    return EEG_OK;
}

static enum eeg_status add_edit(struct txn *txn, int64_t id, size_t position,
                                struct logged_edit *edit)
{
    if (!edit->made_in) edit->made_in = id;
    return sql_run(txn,
                   "INSERT INTO clustering_edits (clustering_id, position, made_in, action, marks,"
                   " reason, user_id, made_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                   ARGS(INT(id), INT(position), INT(edit->made_in),
                        TEXT(cluster_action_names[edit->action]), TEXT(edit->marks),
                        TEXT(edit->reason), INT(edit->user_id), INT(edit->made_at)));
}

enum eeg_status store_add_clustering(struct txn *txn, struct clustering *clustering,
                                     int64_t created_by)
{
    const struct edge_rule *rule = &clustering->rule;
    EEG_TRY(sql_insert(
        txn, &clustering->id,
        "INSERT INTO clusterings (trial_id, method, delta, omega, polarity, min_scorers,"
        " separated_by_sign, created_by, created_at, parent_id, marks_left_out)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        ARGS(INT(clustering->trial_id), TEXT(cluster_method_names[rule->method]), REAL(rule->delta),
             REAL(rule->omega), TEXT(polarity_names[rule->polarity]), INT(clustering->min_scorers),
             INT(clustering->separated_by_sign), INT(created_by), INT(clustering->created_at),
             ID(clustering->parent_id), INT(clustering->marks_left_out))));
    EEG_TRY(add_choices(txn, clustering->id, "scorer", &clustering->scorer_ids));
    EEG_TRY(add_choices(txn, clustering->id, "dataset", &clustering->dataset_ids));
    for (size_t i = 0; i < clustering->edit_count; i++)
        EEG_TRY(add_edit(txn, clustering->id, i, &clustering->edits[i]));
    for (size_t i = 0; i < clustering->mark_count; i++)
        EEG_TRY(add_mark(txn, clustering->id, i, &clustering->marks[i]));
    for (size_t i = 0; i < clustering->cluster_count; i++)
        EEG_TRY(add_cluster(txn, clustering->id, i, &clustering->clusters[i]));
    return EEG_OK;
}

static enum eeg_status load_choices(struct txn *txn, struct clustering *clustering)
{
    static const char select[] = "SELECT chosen_id FROM clustering_choices"
                                 " WHERE clustering_id = ? AND kind = ? ORDER BY chosen_id";
    int64_t id = clustering->id;
    EEG_TRY(sql_ids(txn, &clustering->scorer_ids, select, ARGS(INT(id), TEXT("scorer"))));
    return sql_ids(txn, &clustering->dataset_ids, select, ARGS(INT(id), TEXT("dataset")));
}

enum eeg_status store_get_clustering(struct txn *txn, int64_t id, struct clustering *clustering)
{
    *clustering = (struct clustering){0};
    EEG_TRY(sql_row(txn, &clustering_shape, clustering, "clustering",
                    SELECT_CLUSTERING " WHERE id = ?", ARGS(INT(id))));
    return load_choices(txn, clustering);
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
    int64_t id = clustering->id;
    EEG_TRY(sql_rows(txn, &annotation_shape, &clustering->marks, &clustering->mark_count,
                     SELECT_MARKS " WHERE a.clustering_id = ? ORDER BY a.position", ARGS(INT(id))));
    EEG_TRY(sql_rows(txn, &edit_shape, &clustering->edits, &clustering->edit_count,
                     "SELECT made_in, action, marks, reason, user_id, name, made_at"
                     " FROM clustering_edits JOIN scorers ON id = user_id"
                     " WHERE clustering_id = ? ORDER BY position",
                     ARGS(INT(id))));
    EEG_TRY(sql_rows(txn, &cluster_shape, &clustering->clusters, &clustering->cluster_count,
                     "SELECT centre, scorers, kept, excluded, centre_chosen FROM clusters"
                     " WHERE clustering_id = ? ORDER BY position",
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
    EEG_TRY(sql_rows(txn, &clustering_shape, &list->items, &list->count,
                     SELECT_CLUSTERING " WHERE trial_id = ? ORDER BY id LIMIT ? OFFSET ?",
                     ARGS(INT(trial_id), PAGE(page))));
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(load_choices(txn, &list->items[i]));
    return EEG_OK;
}

enum eeg_status store_clustered_marks(struct txn *txn, int64_t id, int64_t recording_id,
                                      struct annotation_list *marks)
{
    return sql_rows(txn, &annotation_shape, &marks->items, &marks->count,
                    SELECT_MARKS
                    " WHERE a.clustering_id = ? AND a.recording_id = ? ORDER BY a.position",
                    ARGS(INT(id), INT(recording_id)));
}

enum eeg_status store_classifying_trials(struct txn *txn, int64_t id,
                                         struct classifying_trials *list)
{
    return sql_rows(txn, &classifying_shape, &list->items, &list->count,
                    "WITH RECURSIVE line (id) AS (SELECT ? UNION ALL"
                    " SELECT parent_id FROM clusterings JOIN line USING (id))"
                    " SELECT id, name, state, clustering_id FROM trials"
                    " WHERE clustering_id IN line ORDER BY id",
                    ARGS(INT(id)));
}

enum eeg_status store_dataset_holds(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                    bool *holds)
{
    return sql_exists(txn, holds,
                      "SELECT 1 FROM dataset_recordings WHERE dataset_id = ? AND recording_id = ?",
                      ARGS(INT(dataset_id), INT(recording_id)));
}
