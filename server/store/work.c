#include "store/work.h"

#include "base/clock.h"
#include "store/sql.h"
#include "store/work_sql.h"

/* These two are for a row `g` of readings. The marking screen keeps a preference of this name from
 * the moment that it shows the recording. */
#define ITS_MARKS                                       \
    " FROM annotations m WHERE m.trial_id = g.trial_id" \
    " AND m.recording_id = g.recording_id AND m.scorer_id = g.scorer_id"
#define WAS_ON_SCREEN                                               \
    "EXISTS (SELECT 1 FROM preferences WHERE user_id = g.scorer_id" \
    " AND name = 'visit.' || g.trial_id || '.' || g.recording_id)"

static const struct sql_shape reader_shape =
    SHAPE(struct reader, COLUMN(struct reader, id), COLUMN(struct reader, left),
          COLUMN(struct reader, unblinded), COLUMN(struct reader, deactivated));

static const struct sql_shape workload_shape =
    SHAPE(struct workload, COLUMN(struct workload, recording_id), COLUMN(struct workload, size));

static const struct sql_shape holding_shape =
    SHAPE(struct holding, COLUMN(struct holding, scorer_id), COLUMN(struct holding, recording_id),
          COLUMN(struct holding, begun), COLUMN(struct holding, is_next),
          COLUMN(struct holding, finished));

static const struct sql_shape first_showing_shape =
    SHAPE(struct first_showing, COLUMN(struct first_showing, item_id),
          COLUMN(struct first_showing, id), COLUMN(struct first_showing, position),
          COLUMN(struct first_showing, practice), COLUMN(struct first_showing, repeated));

static const struct sql_shape cell_shape =
    SHAPE(struct work_cell, COLUMN(struct work_cell, scorer_id),
          COLUMN(struct work_cell, recording_id), COLUMN(struct work_cell, done),
          COLUMN(struct work_cell, total), COLUMN(struct work_cell, marks),
          COLUMN(struct work_cell, reading_ms), COLUMN(struct work_cell, last_at));

static const struct sql_shape pace_shape =
    SHAPE(struct pace, COLUMN(struct pace, timed), COLUMN(struct pace, timed_ms),
          COLUMN(struct pace, timed_amount), COLUMN(struct pace, amount_left));

enum eeg_status store_trial_readers(struct txn *txn, int64_t trial_id, struct reader_list *list)
{
    return sql_rows(
        txn, &reader_shape, &list->items, &list->count,
        "SELECT s.id, left_at IS NOT NULL, unblinded_at IS NOT NULL, deactivated_at IS NOT NULL"
        " FROM trial_scorers JOIN scorers s ON s.id = scorer_id LEFT JOIN users u ON u.id = s.id"
        " WHERE trial_id = ? AND s.kind NOT IN ('imported', 'machine') ORDER BY s.id",
        ARGS(INT(trial_id)));
}

enum eeg_status store_workloads(struct txn *txn, const struct trial *trial,
                                struct workload_list *list)
{
    const char *sql =
        trial_takes_marks(trial)
            ? "SELECT id, duration_us FROM trial_recordings JOIN recordings ON id = recording_id"
              " WHERE trial_id = ? ORDER BY id"
            : "SELECT r.id, sum(iif(start_us IS NULL, r.duration_us, 1)) FROM items"
              " JOIN recordings r ON r.id = recording_id WHERE trial_id = ? AND NOT practice"
              " GROUP BY r.id ORDER BY r.id";
    return sql_rows(txn, &workload_shape, &list->items, &list->count, sql, ARGS(INT(trial->id)));
}

enum eeg_status store_holdings(struct txn *txn, const struct trial *trial,
                               struct holding_list *list)
{
    static const char of_readings[] =
        "SELECT scorer_id, recording_id, done_at IS NOT NULL OR reading_ms IS NOT NULL"
        " OR EXISTS (SELECT 1" ITS_MARKS ") OR " WAS_ON_SCREEN ","
        " position = min(position) FILTER (WHERE done_at IS NULL) OVER (PARTITION BY scorer_id),"
        " done_at IS NOT NULL FROM readings g WHERE trial_id = ?";
    static const char of_showings[] =
        "SELECT scorer_id, recording_id, begun, next = min(next) OVER (PARTITION BY scorer_id),"
        " answered = (SELECT count(*) FROM items i WHERE i.recording_id = held.recording_id"
        " AND +i.trial_id = ?1 AND NOT practice AND withdrawn_at IS NULL) FROM"
        " (SELECT s.scorer_id, i.recording_id, count(a.showing_id) + count(f.showing_id) > 0 AS "
        "begun,"
        " min(s.position) FILTER (WHERE i.withdrawn_at IS NULL AND NOT " IS_ANSWERED ") AS next,"
        " count(*) FILTER (WHERE i.withdrawn_at IS NULL AND s.repeat_of IS NULL AND " IS_ANSWERED
        ") AS answered FROM" SHOWINGS_WITH_ANSWERS " LEFT JOIN flags f ON f.showing_id = s.id"
        " WHERE s.trial_id = ?1 AND s.round = 1 AND NOT i.practice GROUP BY 1, 2) held";
    return sql_rows(txn, &holding_shape, &list->items, &list->count,
                    trial_takes_marks(trial) ? of_readings : of_showings, ARGS(INT(trial->id)));
}

enum eeg_status store_take_back(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                int64_t recording_id)
{
    const struct sql_value *all = ARGS(INT(trial_id), INT(scorer_id), INT(recording_id));
    EEG_TRY(sql_run(
        txn, "DELETE FROM readings WHERE trial_id = ? AND scorer_id = ? AND recording_id = ?",
        all));
    return sql_run(txn,
                   "DELETE FROM showings WHERE scorer_id = ?2 AND item_id IN (SELECT id FROM items"
                   " WHERE recording_id = ?3 AND +trial_id = ?1 AND NOT practice)",
                   all);
}

enum eeg_status store_leave(struct txn *txn, int64_t trial_id, int64_t scorer_id)
{
    const struct sql_value *both = ARGS(INT(trial_id), INT(scorer_id));
    EEG_TRY(sql_run(txn,
                    "DELETE FROM readings AS g WHERE trial_id = ? AND scorer_id = ?"
                    " AND done_at IS NULL AND NOT EXISTS (SELECT 1" ITS_MARKS ")",
                    both));
    /* A skipped first showing stays where its repeat was answered. */
    EEG_TRY(sql_run(txn,
                    "WITH touched AS (SELECT id, repeat_of FROM showings s WHERE trial_id = ?1 AND "
                    "scorer_id = ?2"
                    " AND (EXISTS (SELECT 1 FROM classifications WHERE showing_id = s.id)"
                    " OR EXISTS (SELECT 1 FROM flags WHERE showing_id = s.id)))"
                    " DELETE FROM showings WHERE trial_id = ?1 AND scorer_id = ?2 AND id NOT IN"
                    " (SELECT id FROM touched UNION SELECT coalesce(repeat_of, id) FROM touched)",
                    both));
    return sql_run(txn,
                   "UPDATE trial_scorers SET left_at = coalesce(left_at, ?)"
                   " WHERE trial_id = ? AND scorer_id = ?",
                   ARGS(INT(clock_now_us()), INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_rejoin(struct txn *txn, int64_t trial_id, int64_t scorer_id, bool *had_left)
{
    EEG_TRY(sql_run(txn,
                    "UPDATE trial_scorers SET left_at = NULL"
                    " WHERE trial_id = ? AND scorer_id = ? AND left_at IS NOT NULL",
                    ARGS(INT(trial_id), INT(scorer_id))));
    *had_left = sql_changes(txn) > 0;
    return EEG_OK;
}

enum eeg_status store_next_position(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    int64_t *position)
{
    return sql_int(txn, position,
                   "SELECT 1 + coalesce((SELECT max(position) FROM readings WHERE trial_id = ?1 "
                   "AND scorer_id = ?2),"
                   " (SELECT max(position) FROM showings WHERE trial_id = ?1 AND scorer_id = ?2 "
                   "AND round = 1), -1)",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_undealt_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                         struct id_list *list)
{
    return sql_ids(
        txn, list,
        "SELECT recording_id FROM trial_recordings WHERE trial_id = ?1 EXCEPT"
        " SELECT recording_id FROM readings WHERE trial_id = ?1 AND scorer_id = ?2 ORDER BY 1",
        ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_dealt_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       struct id_list *list)
{
    return sql_ids(txn, list,
                   "SELECT recording_id FROM readings WHERE trial_id = ?1 AND scorer_id = ?2"
                   " UNION SELECT recording_id FROM showings s JOIN items i ON i.id = item_id"
                   " WHERE s.trial_id = ?1 AND scorer_id = ?2 ORDER BY 1",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_first_showings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                     struct first_showing_list *list)
{
    return sql_rows(
        txn, &first_showing_shape, &list->items, &list->count,
        "SELECT item_id, s.id, position, practice, EXISTS (SELECT 1 FROM showings WHERE repeat_of "
        "= s.id)"
        " FROM showings s JOIN items i ON i.id = item_id WHERE s.trial_id = ? AND scorer_id = ?"
        " AND round = 1 AND repeat_of IS NULL ORDER BY item_id",
        ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_work_cells(struct txn *txn, const struct trial *trial, int64_t scorer_id,
                                 struct work_cell_list *list)
{
    static const char of_readings[] =
        "SELECT scorer_id, recording_id, done_at IS NOT NULL, 1, (SELECT count(*)" ITS_MARKS "),"
        " coalesce(reading_ms, -1), max(coalesce(done_at, 0),"
        " coalesce((SELECT max(updated_at)" ITS_MARKS "), 0)) FROM readings g"
        " WHERE trial_id = ? AND scorer_id = ? ORDER BY recording_id";
    static const char of_showings[] =
        "SELECT s.scorer_id, i.recording_id, sum(s.repeat_of IS NULL AND " IS_ANSWERED "),"
        " sum(s.repeat_of IS NULL), 0, CAST(iif(count(a.reading_ms), total(a.reading_ms), -1) AS "
        "INTEGER),"
        " max(a.updated_at) FROM" SHOWINGS_WITH_ANSWERS
        " WHERE s.trial_id = ? AND s.scorer_id = ? AND " IS_WORK " GROUP BY 2 ORDER BY 2";
    return sql_rows(txn, &cell_shape, &list->items, &list->count,
                    trial_takes_marks(trial) ? of_readings : of_showings,
                    ARGS(INT(trial->id), INT(scorer_id)));
}

#define SELECT_PACE(work)                                                                        \
    "SELECT count(*) FILTER (WHERE done AND ms > 0), total(ms) FILTER (WHERE done AND ms > 0),"  \
    " total(amount) FILTER (WHERE done AND ms > 0), total(amount) FILTER (WHERE NOT done) FROM " \
    "(" work ")"

enum eeg_status store_pace(struct txn *txn, const struct trial *trial, int64_t scorer_id,
                           struct pace *pace)
{
    static const char of_readings[] = SELECT_PACE(
        "SELECT done_at IS NOT NULL AS done, reading_ms AS ms, duration_us AS amount"
        " FROM readings JOIN recordings ON id = recording_id WHERE trial_id = ? AND scorer_id = ?");
    static const char of_showings[] = SELECT_PACE(
        "SELECT " IS_ANSWERED " AS done, a.reading_ms AS ms, 1 AS amount FROM" SHOWINGS_WITH_ANSWERS
        " WHERE s.trial_id = ? AND s.scorer_id = ? AND " IS_WORK);
    return sql_row(txn, &pace_shape, pace, "scorer",
                   trial_takes_marks(trial) ? of_readings : of_showings,
                   ARGS(INT(trial->id), INT(scorer_id)));
}
