#include "store/trial_changes.h"

#include "base/clock.h"
#include "store/imports.h"
#include "store/sql.h"
#include "store/work_sql.h"

#define ITS_SHOWINGS "(SELECT id FROM showings WHERE trial_id = ?1)"
#define ITS_CLUSTERINGS "(SELECT id FROM clusterings WHERE trial_id = ?1)"

static const struct sql_shape contents_shape =
    SHAPE(struct trial_contents, COLUMN(struct trial_contents, recordings),
          COLUMN(struct trial_contents, scorers), COLUMN(struct trial_contents, marks),
          COLUMN(struct trial_contents, answers), COLUMN(struct trial_contents, flags),
          COLUMN(struct trial_contents, clusterings), COLUMN(struct trial_contents, rounds));

enum eeg_status store_update_trial(struct txn *txn, const struct trial *trial)
{
    return sql_run(
        txn,
        "UPDATE trials SET name = ?, mode = ?, instructions = ?, clustering_id = ?, item_order = ?,"
        " repeat_fraction = ?, practice_items = ?, display_limits = ?, split_view = ?,"
        " ask_confidence = ?, ask_criteria = ?, hide_age_state = ?, ordered = ?,"
        " readers_per_recording = ?, gold_id = ? WHERE id = ?",
        ARGS(TEXT(trial->name), TEXT(trial_mode_names[trial->mode]), TEXT(trial->instructions),
             ID(trial->clustering_id), TEXT(item_order_names[trial->order]),
             REAL(trial->repeat_fraction), INT(trial->practice_items), TEXT(trial->display_limits),
             INT(!trial->no_split_view), INT(trial->ask_confidence), INT(trial->ask_criteria),
             INT(trial->hide_age_and_state), INT(trial->ordered), ID(trial->readers_per_recording),
             ID(trial->gold_id), INT(trial->id)));
}

enum eeg_status store_set_archived(struct txn *txn, int64_t id, bool archived)
{
    return sql_run(
        txn, "UPDATE trials SET archived_at = iif(?, coalesce(archived_at, ?), NULL) WHERE id = ?",
        ARGS(INT(archived), INT(clock_now_us()), INT(id)));
}

enum eeg_status store_clear_classes(struct txn *txn, int64_t id)
{
    return sql_run(txn, "DELETE FROM trial_classes WHERE trial_id = ?", ARGS(INT(id)));
}

enum eeg_status store_restyle_class(struct txn *txn, int64_t id, const struct trial_class *class)
{
    return sql_run(txn,
                   "UPDATE trial_classes SET colour = ?, key = ? WHERE trial_id = ? AND name = ?",
                   ARGS(TEXT(class->colour), TEXT(class->key), INT(id), TEXT(class->name)));
}

enum eeg_status store_clear_sources(struct txn *txn, int64_t id, bool all)
{
    EEG_TRY(sql_run(
        txn,
        "DELETE FROM trial_recordings WHERE trial_id = ?1 AND (?2 OR recording_id IN"
        " (SELECT recording_id FROM trial_datasets JOIN dataset_recordings USING (dataset_id)"
        " WHERE trial_id = ?1))",
        ARGS(INT(id), INT(all))));
    return sql_run(txn, "DELETE FROM trial_datasets WHERE trial_id = ?", ARGS(INT(id)));
}

enum eeg_status store_add_trial_recording(struct txn *txn, int64_t id, int64_t recording_id)
{
    return sql_run(txn, "INSERT OR IGNORE INTO trial_recordings VALUES (?, ?)",
                   ARGS(INT(id), INT(recording_id)));
}

enum eeg_status store_copy_trial_recordings(struct txn *txn, int64_t from_id, int64_t to_id)
{
    return sql_run(txn,
                   "INSERT OR IGNORE INTO trial_recordings"
                   " SELECT ?, recording_id FROM trial_recordings WHERE trial_id = ?",
                   ARGS(INT(to_id), INT(from_id)));
}

enum eeg_status store_add_missing_items(struct txn *txn, int64_t id)
{
    return sql_run(txn,
                   "INSERT INTO items (trial_id, recording_id) SELECT ?1, recording_id"
                   " FROM trial_recordings WHERE trial_id = ?1 AND recording_id NOT IN"
                   " (SELECT recording_id FROM items WHERE trial_id = ?1)",
                   ARGS(INT(id)));
}

enum eeg_status store_panel_to_copy(struct txn *txn, int64_t id, struct id_list *list)
{
    return sql_ids(
        txn, list,
        "SELECT scorer_id FROM trial_scorers ts JOIN users u ON u.id = scorer_id"
        " WHERE trial_id = ? AND left_at IS NULL AND deactivated_at IS NULL AND role != 'worker'"
        " AND NOT adjudicator",
        ARGS(INT(id)));
}

enum eeg_status store_trial_has_answers(struct txn *txn, int64_t id, bool *has)
{
    return sql_exists(
        txn, has,
        "SELECT 1 FROM annotations WHERE trial_id = ?1 UNION ALL"
        " SELECT 1 FROM readings WHERE trial_id = ?1 AND done_at IS NOT NULL UNION ALL"
        " SELECT 1 FROM showings JOIN classifications ON showing_id = id WHERE trial_id = ?1 UNION "
        "ALL"
        " SELECT 1 FROM clustering_marks WHERE clustering_id IN " ITS_CLUSTERINGS,
        ARGS(INT(id)));
}

enum eeg_status store_trial_contents(struct txn *txn, int64_t id, struct trial_contents *contents)
{
    EEG_TRY(sql_row(txn, &contents_shape, contents, "trial",
                    "SELECT (SELECT count(*) FROM trial_recordings WHERE trial_id = ?1),"
                    " (SELECT count(*) FROM trial_scorers WHERE trial_id = ?1),"
                    " (SELECT count(recording_id) FROM annotations WHERE trial_id = ?1),"
                    " (SELECT count(*) FROM classifications a WHERE showing_id IN " ITS_SHOWINGS
                    " AND " IS_ANSWERED "),"
                    " (SELECT count(*) FROM flags WHERE showing_id IN " ITS_SHOWINGS "),"
                    " (SELECT count(*) FROM clusterings WHERE trial_id = ?1),"
                    " (SELECT count(*) FROM rounds WHERE trial_id = ?1) FROM trials WHERE id = ?1",
                    ARGS(INT(id))));
    EEG_TRY(sql_texts(
        txn, &contents->gold_standards,
        "SELECT name || ', version ' || version FROM gold_standards WHERE trial_id = ? ORDER BY id",
        ARGS(INT(id))));
    return sql_texts(
        txn, &contents->dependants,
        "SELECT name FROM trials WHERE clustering_id IN " ITS_CLUSTERINGS
        " OR gold_id IN (SELECT id FROM gold_standards WHERE trial_id = ?1) ORDER BY id",
        ARGS(INT(id)));
}

enum eeg_status store_delete_trial(struct txn *txn, int64_t id)
{
    static const char *const statements[] = {
        "DELETE FROM classifications WHERE showing_id IN " ITS_SHOWINGS,
        "DELETE FROM flags WHERE showing_id IN " ITS_SHOWINGS,
        "DELETE FROM showings WHERE trial_id = ?1",
        "DELETE FROM items WHERE trial_id = ?1",
        "DELETE FROM cluster_places WHERE clustering_id IN " ITS_CLUSTERINGS,
        "DELETE FROM clusters WHERE clustering_id IN " ITS_CLUSTERINGS,
        "DELETE FROM clustering_marks WHERE clustering_id IN " ITS_CLUSTERINGS,
        "DELETE FROM clusterings WHERE trial_id = ?1",
        "DELETE FROM annotations WHERE trial_id = ?1",
        "DELETE FROM readings WHERE trial_id = ?1",
        "DELETE FROM preferences WHERE name = printf('place.%d', ?1) OR name GLOB "
        "printf('visit.%d.*', ?1)",
    };
    struct import_list imports;
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        EEG_TRY(sql_run(txn, statements[i], ARGS(INT(id))));
    EEG_TRY(store_list_imports(txn, id, 0, WHOLE_LIST, &imports));
    for (size_t i = 0; i < imports.count; i++)
        EEG_TRY(store_delete_import(txn, id, imports.items[i].scorer_id));
    return sql_run(txn, "DELETE FROM trials WHERE id = ?", ARGS(INT(id)));
}
