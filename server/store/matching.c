#include "store/matching.h"

#include "store/sql.h"

enum eeg_status store_scorers_without_channels(struct txn *txn, int64_t trial_id,
                                               struct id_list *scorers)
{
    return sql_ids(txn, scorers,
                   "SELECT DISTINCT scorer_id FROM annotations CROSS JOIN readings"
                   " USING (trial_id, scorer_id, recording_id)"
                   " WHERE trial_id = ? AND channel IS NULL AND done_at IS NOT NULL",
                   ARGS(INT(trial_id)));
}

static const struct sql_shape mark_shape =
    SHAPE(struct annotation, COLUMN(struct annotation, scorer_id),
          COLUMN(struct annotation, start_us), COLUMN(struct annotation, duration_us),
          COLUMN(struct annotation, signals), COLUMN(struct annotation, other_channels),
          COLUMN(struct annotation, montage), COLUMN(struct annotation, class_name));

enum eeg_status store_marks_to_match(struct txn *txn, int64_t trial_id, int64_t recording_id,
                                     struct annotation_list *marks)
{
    return sql_rows(txn, &mark_shape, &marks->items, &marks->count,
                    "SELECT a.scorer_id, a.start_us, a.duration_us, a.signals, a.other_channels,"
                    " a.montage, c.name FROM annotations a INDEXED BY annotations_by_recording"
                    " LEFT JOIN trial_classes c ON c.id = a.class_id"
                    " WHERE a.trial_id = ? AND a.recording_id = ?",
                    ARGS(INT(trial_id), INT(recording_id)));
}
