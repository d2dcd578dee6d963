#include "store/annotations.h"

#include "base/clock.h"
#include "store/annotation_shape.h"

#define SELECT_MARK                                                                            \
    SELECT_ANNOTATION_WITH("annotations", "a.note, a.display, a.updated_at, a.other_channels," \
                                          " a.label, a.score IS NOT NULL, a.score")

const struct sql_shape annotation_shape =
    SHAPE(struct annotation, COLUMN(struct annotation, uuid), COLUMN(struct annotation, scorer_id),
          COLUMN(struct annotation, scorer), COLUMN(struct annotation, revision),
          COLUMN(struct annotation, recording_id), COLUMN(struct annotation, start_us),
          COLUMN(struct annotation, duration_us), COLUMN(struct annotation, channel),
          COLUMN(struct annotation, signals), COLUMN(struct annotation, montage),
          COLUMN(struct annotation, class_id), COLUMN(struct annotation, class_name),
          COLUMN(struct annotation, note), COLUMN(struct annotation, display),
          COLUMN(struct annotation, updated_at), COLUMN(struct annotation, other_channels),
          COLUMN(struct annotation, label), COLUMN(struct annotation, has_score),
          COLUMN(struct annotation, score));

static const struct sql_shape reading_shape =
    SHAPE(struct reading, COLUMN(struct reading, done), COLUMN(struct reading, marks),
          COLUMN(struct reading, reading_ms));

enum eeg_status store_put_annotation(struct txn *txn, int64_t trial_id, struct annotation *mark)
{
    mark->updated_at = clock_now_us();
    EEG_TRY(sql_run(
        txn,
        "INSERT INTO annotations (trial_id, uuid, scorer_id, revision, recording_id, start_us,"
        " duration_us, channel, signals, montage, class_id, note, display, updated_at)"
        " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)"
        " ON CONFLICT (trial_id, uuid) DO UPDATE SET revision = ?4, recording_id = ?5,"
        " start_us = ?6, duration_us = ?7, channel = ?8, signals = ?9, montage = ?10,"
        " class_id = ?11, note = ?12, display = ?13, updated_at = ?14",
        ARGS(INT(trial_id), TEXT(mark->uuid), INT(mark->scorer_id), INT(mark->revision),
             ID(mark->recording_id), INT(mark->start_us), INT(mark->duration_us),
             TEXT(mark->channel), TEXT(mark->signals), TEXT(mark->montage), ID(mark->class_id),
             TEXT(mark->note), TEXT(mark->display), INT(mark->updated_at))));
    return sql_run(txn,
                   "INSERT INTO annotation_history (trial_id, uuid, scorer_id, revision,"
                   " recording_id, start_us, duration_us, channel, signals, montage, class, note,"
                   " display, changed_at) SELECT trial_id, uuid, scorer_id, revision,"
                   " recording_id, start_us, duration_us, channel, signals, montage, ?, note,"
                   " display, updated_at FROM annotations WHERE trial_id = ? AND uuid = ?",
                   ARGS(TEXT(mark->class_name), INT(trial_id), TEXT(mark->uuid)));
}

enum eeg_status store_get_annotation(struct txn *txn, int64_t trial_id, const char *uuid,
                                     struct annotation *mark)
{
    return sql_row(txn, &annotation_shape, mark, "annotation",
                   SELECT_MARK " WHERE a.trial_id = ? AND a.uuid = ?",
                   ARGS(INT(trial_id), TEXT(uuid)));
}

/* Two statements, so that each can use the index that suits it. A + keeps a column from one. */
#define LIST_MARKS(recording_test, id)                                                     \
    SELECT_MARK " WHERE a.trial_id = ?1 AND " recording_test " AND ?3 IN (0, a.scorer_id)" \
                " AND NOT (?6 AND s.kind = 'machine')"                                     \
                " AND " id " > coalesce((SELECT id FROM annotations WHERE trial_id = ?1"   \
                " AND uuid = ?4 AND ?3 IN (0, scorer_id)), 0) ORDER BY " id " LIMIT ?5"

enum eeg_status store_list_annotations(struct txn *txn, int64_t trial_id,
                                       const struct annotation_filter *filter,
                                       struct annotation_list *list)
{
    const char *sql = filter->recording_id
                          ? LIST_MARKS("likelihood(a.recording_id = ?2, 0.001)", "+a.id")
                          : LIST_MARKS("+a.recording_id IS NOT NULL", "a.id");
    return sql_rows(txn, &annotation_shape, &list->items, &list->count, sql,
                    ARGS(INT(trial_id), INT(filter->recording_id), INT(filter->scorer_id),
                         TEXT(filter->after), INT(filter->limit), INT(filter->without_machines)));
}

enum eeg_status store_add_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, size_t position)
{
    return sql_run(txn,
                   "INSERT INTO readings (trial_id, scorer_id, recording_id, position)"
                   " VALUES (?, ?, ?, ?)",
                   ARGS(INT(trial_id), INT(scorer_id), INT(recording_id), INT(position)));
}

enum eeg_status store_get_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, struct reading *reading)
{
    return sql_row(txn, &reading_shape, reading, "recording in this trial",
                   "SELECT done_at IS NOT NULL, (SELECT count(*) FROM annotations"
                   " WHERE trial_id = ?1 AND scorer_id = ?2 AND recording_id = ?3),"
                   " coalesce(reading_ms, -1) FROM readings"
                   " WHERE trial_id = ?1 AND scorer_id = ?2 AND recording_id = ?3",
                   ARGS(INT(trial_id), INT(scorer_id), INT(recording_id)));
}

enum eeg_status store_set_done(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                               int64_t recording_id, bool done, int64_t reading_ms)
{
    return sql_run(txn,
                   "UPDATE readings SET done_at = iif(?, coalesce(done_at, ?), NULL),"
                   " reading_ms = coalesce(?, reading_ms)"
                   " WHERE trial_id = ? AND scorer_id = ? AND recording_id = ?",
                   ARGS(INT(done), INT(clock_now_us()), INT_UNLESS_NEGATIVE(reading_ms),
                        INT(trial_id), INT(scorer_id), INT(recording_id)));
}

enum eeg_status store_done_by(struct txn *txn, int64_t trial_id, int64_t recording_id,
                              int64_t until, struct id_list *scorers)
{
    /* CROSS JOIN fixes the order: one look-up a scorer, not a scan of the trial's readings. */
    return sql_ids(txn, scorers,
                   "SELECT scorer_id FROM trial_scorers CROSS JOIN readings"
                   " USING (trial_id, scorer_id)"
                   " WHERE trial_id = ? AND recording_id = ? AND done_at <= ?",
                   ARGS(INT(trial_id), INT(recording_id), INT(until)));
}
