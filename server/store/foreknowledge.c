#include "store/foreknowledge.h"

#include "store/families.h"
#include "store/sql.h"

static const struct sql_shape shape =
    SHAPE(struct foreknowledge, COLUMN(struct foreknowledge, scorer_id),
          COLUMN(struct foreknowledge, name), COLUMN(struct foreknowledge, has_answered),
          COLUMN(struct foreknowledge, trained), COLUMN(struct foreknowledge, saw_results));

#define BLIND_ANSWERS                                                         \
    "SELECT scorer_id, updated_at AS at FROM annotations WHERE trial_id = ?1" \
    " UNION ALL SELECT scorer_id, a.updated_at FROM showings s"               \
    " JOIN classifications a ON a.showing_id = s.id WHERE s.trial_id = ?1 AND s.round = 1"

#define FEEDBACK                                                               \
    "SELECT scorer_id, recording_id, seen_at FROM training_attempts UNION ALL" \
    " SELECT s.scorer_id, i.recording_id, seen_at FROM training_answers"       \
    " CROSS JOIN showings s ON s.id = showing_id JOIN items i ON i.id = s.item_id"

/* `seen` is when each reader first got feedback, and `looks` when they saw results. Both are
 * usually empty, and then the answers are never read. */
enum eeg_status store_foreknowledge(struct txn *txn, int64_t trial_id,
                                    struct foreknowledge_list *list)
{
    return sql_rows(
        txn, &shape, &list->items, &list->count,
        "WITH panel AS MATERIALIZED (SELECT scorer_id FROM trial_scorers JOIN trials t"
        " ON t.id = trial_id WHERE trial_id = ?1 AND gold_id IS NULL AND NOT adjudicator),"
        " seen AS MATERIALIZED (SELECT scorer_id, min(seen_at) AS at FROM (" FEEDBACK ")"
        " JOIN recordings r ON r.id = recording_id WHERE scorer_id IN panel AND " FAMILY_OF_R
        " IN (SELECT " FAMILY_OF_R " FROM trial_recordings JOIN recordings r"
        " ON r.id = recording_id WHERE trial_id = ?1) GROUP BY 1),"
        " looks AS MATERIALIZED (SELECT user_id AS scorer_id, logged_at AS at FROM audit_log"
        " WHERE trial_id = ?1 AND user_id IN panel AND (action GLOB 'view_*'"
        " OR action GLOB 'export*' OR action IN ('cluster', 'edit_clustering', 'compare_marks'))),"
        " spans AS MATERIALIZED (SELECT scorer_id, min(at) AS first_at, max(at) AS last_at"
        " FROM (" BLIND_ANSWERS " UNION ALL SELECT scorer_id, done_at FROM readings"
        " WHERE trial_id = ?1 AND done_at IS NOT NULL) GROUP BY 1)"
        " SELECT * FROM (SELECT p.id, p.name, own.last_at IS NOT NULL,"
        " EXISTS (SELECT 1 FROM seen WHERE scorer_id = p.id"
        " AND (at < own.last_at) IS NOT FALSE) AS trained,"
        " EXISTS (SELECT 1 FROM looks l JOIN spans other ON other.scorer_id != p.id"
        " AND other.first_at < l.at WHERE l.scorer_id = p.id"
        " AND (l.at < own.last_at) IS NOT FALSE) AS saw_results"
        " FROM scorers p LEFT JOIN spans own ON own.scorer_id = p.id"
        " WHERE p.id IN (SELECT scorer_id FROM seen UNION SELECT scorer_id FROM looks))"
        " WHERE trained OR saw_results ORDER BY name",
        ARGS(INT(trial_id)));
}
