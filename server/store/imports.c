#include "store/imports.h"

#include "base/clock.h"
#include "store/sql.h"
#include "store/trials.h"

static const struct sql_shape import_shape = SHAPE(
    struct import, COLUMN(struct import, scorer_id), COLUMN(struct import, name),
    COLUMN(struct import, kind), COLUMN(struct import, format), COLUMN(struct import, recordings),
    COLUMN(struct import, marks), COLUMN(struct import, created_at));

enum eeg_status store_find_scorer(struct txn *txn, const char *name, struct import *scorer)
{
    return sql_row(txn, &import_shape, scorer, "scorer",
                   "SELECT id, name, kind, NULL, 0, 0, 0 FROM scorers WHERE name = ?",
                   ARGS(TEXT(name)));
}

enum eeg_status store_add_import(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                 const char *format, int64_t created_by)
{
    bool added;
    EEG_TRY(store_assign_scorer(txn, trial_id, scorer_id, &added));
    return sql_run(
        txn,
        "INSERT INTO imports (trial_id, scorer_id, format, created_by, created_at)"
        " VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (trial_id, scorer_id)"
        " DO UPDATE SET format = iif(format = ?3, format, 'mixed')",
        ARGS(INT(trial_id), INT(scorer_id), TEXT(format), ID(created_by), INT(clock_now_us())));
}

enum eeg_status store_add_done_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       int64_t recording_id)
{
    return sql_run(txn,
                   "INSERT OR IGNORE INTO readings (trial_id, scorer_id, recording_id, position,"
                   " done_at) VALUES (?, ?, ?, 0, ?)",
                   ARGS(INT(trial_id), INT(scorer_id), INT(recording_id), INT(clock_now_us())));
}

enum eeg_status store_add_imported_mark(struct txn *txn, int64_t trial_id,
                                        const struct annotation *mark)
{
    return sql_run(
        txn,
        "INSERT INTO annotations (trial_id, uuid, scorer_id, revision, recording_id, start_us,"
        " duration_us, channel, signals, montage, class_id, note, updated_at, other_channels,"
        " label, score) VALUES (?, ?, ?, 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        ARGS(INT(trial_id), TEXT(mark->uuid), INT(mark->scorer_id), INT(mark->recording_id),
             INT(mark->start_us), INT(mark->duration_us), TEXT(mark->channel), TEXT(mark->signals),
             TEXT(mark->montage), ID(mark->class_id), TEXT(mark->note), INT(mark->updated_at),
             TEXT(mark->other_channels), TEXT(mark->label),
             {.type = mark->has_score ? SQL_REAL : SQL_NULL, .real = mark->score}));
}

#define OF_READING " annotations WHERE trial_id = ? AND scorer_id = ? AND recording_id = ?"

enum eeg_status store_count_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, int64_t *count)
{
    return sql_int(txn, count, "SELECT count(*) FROM" OF_READING,
                   ARGS(INT(trial_id), INT(scorer_id), INT(recording_id)));
}

enum eeg_status store_delete_imported_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                            int64_t recording_id)
{
    return sql_run(txn, "DELETE FROM" OF_READING,
                   ARGS(INT(trial_id), INT(scorer_id), INT(recording_id)));
}

#define OF_IMPORT " WHERE trial_id = i.trial_id AND scorer_id = i.scorer_id"

enum eeg_status store_list_imports(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                   struct page page, struct import_list *list)
{
    return sql_rows(txn, &import_shape, &list->items, &list->count,
                    "SELECT s.id, s.name, s.kind, i.format,"
                    " (SELECT count(*) FROM readings" OF_IMPORT "),"
                    " (SELECT count(*) FROM annotations" OF_IMPORT "), i.created_at"
                    " FROM imports i JOIN scorers s ON s.id = i.scorer_id"
                    " WHERE i.trial_id = ? AND ? IN (0, s.id) ORDER BY s.name LIMIT ? OFFSET ?",
                    ARGS(INT(trial_id), INT(scorer_id), PAGE(page)));
}

enum eeg_status store_delete_import(struct txn *txn, int64_t trial_id, int64_t scorer_id)
{
    const struct sql_value *both = ARGS(INT(trial_id), INT(scorer_id));
    EEG_TRY(sql_run(txn, "DELETE FROM annotations WHERE trial_id = ? AND scorer_id = ?", both));
    EEG_TRY(sql_run(txn, "DELETE FROM readings WHERE trial_id = ? AND scorer_id = ?", both));
    EEG_TRY(store_unassign_scorer(txn, trial_id, scorer_id));
    return sql_run(txn,
                   "DELETE FROM scorers WHERE id = ?1"
                   " AND NOT EXISTS (SELECT 1 FROM trial_scorers WHERE scorer_id = ?1)"
                   " AND NOT EXISTS (SELECT 1 FROM clustering_marks WHERE scorer_id = ?1)",
                   ARGS(INT(scorer_id)));
}
