#include "store/training.h"

#include "base/clock.h"
#include "store/sql.h"
#include "store/work_sql.h"

#define SELECT_JUDGED                                                                        \
    "SELECT s.scorer_id, i.recording_id, i.id, coalesce(s.repeat_of, s.id),"                 \
    " coalesce(c.position, -1), coalesce(g.class, -1), g.votes, i.withdrawn_at IS NOT NULL," \
    " f.attempt, f.return_id FROM showings s JOIN items i ON i.id = s.item_id"               \
    " JOIN trials t ON t.id = s.trial_id JOIN classifications a ON a.showing_id = s.id"      \
    " JOIN gold_items g ON g.gold_id = t.gold_id AND g.position = i.gold_position"           \
    " LEFT JOIN trial_classes c ON c.id = a.class_id"                                        \
    " LEFT JOIN training_answers f ON f.showing_id = s.id WHERE " IS_ANSWERED

#define SELECT_ATTEMPT                                                   \
    "SELECT id, recording_id, attempt, returns FROM training_attempts t" \
    " WHERE trial_id = ?1 AND scorer_id = ?2"

/* A finding's columns, from a row `g` of gold_items, and `a` of annotations with its class `c`. */
#define EVENT_COLUMNS                                                          \
    "g.position IS NOT NULL, g.start_us, g.duration_us, g.channel, g.montage," \
    " coalesce(g.class, -1), g.position, g.votes"
#define MARK_COLUMNS                                                       \
    "a.uuid IS NOT NULL, a.start_us, a.duration_us, a.channel, a.montage," \
    " coalesce(c.position, -1), a.uuid"

#define HOLDING_ATTEMPTS " FROM training_findings f JOIN training_attempts t ON t.id = f.attempt_id"

#define FINDING(member) COLUMN(struct stored_finding, member)
#define EVENT_SHAPE                                                             \
    FINDING(event.exists), FINDING(event.start_us), FINDING(event.duration_us), \
        FINDING(event.channel), FINDING(event.montage), FINDING(event.class),   \
        FINDING(gold_position), FINDING(votes)
#define MARK_SHAPE                                                           \
    FINDING(mark.exists), FINDING(mark.start_us), FINDING(mark.duration_us), \
        FINDING(mark.channel), FINDING(mark.montage), FINDING(mark.class), FINDING(uuid)

static const struct sql_shape event_shape = SHAPE(struct stored_finding, EVENT_SHAPE);
static const struct sql_shape mark_shape = SHAPE(struct stored_finding, MARK_SHAPE);
static const struct sql_shape finding_shape =
    SHAPE(struct stored_finding, ENUM_COLUMN(struct stored_finding, outcome, finding_outcome_names),
          EVENT_SHAPE, MARK_SHAPE);

static const struct sql_shape judged_shape =
    SHAPE(struct judged_answer, COLUMN(struct judged_answer, scorer_id),
          COLUMN(struct judged_answer, recording_id), COLUMN(struct judged_answer, item_id),
          COLUMN(struct judged_answer, first_showing), COLUMN(struct judged_answer, given),
          COLUMN(struct judged_answer, truth), COLUMN(struct judged_answer, votes),
          COLUMN(struct judged_answer, withdrawn), COLUMN(struct judged_answer, attempt),
          COLUMN(struct judged_answer, return_id));

static const struct sql_shape attempt_shape =
    SHAPE(struct attempt, COLUMN(struct attempt, id), COLUMN(struct attempt, recording_id),
          COLUMN(struct attempt, number), COLUMN(struct attempt, returns));

enum eeg_status store_copy_gold_classes(struct txn *txn, int64_t trial_id, int64_t gold_id)
{
    return sql_run(txn,
                   "INSERT INTO trial_classes (trial_id, position, name, colour, key)"
                   " SELECT ?, position, name, colour, key FROM gold_classes WHERE gold_id = ?",
                   ARGS(INT(trial_id), INT(gold_id)));
}

enum eeg_status store_copy_gold_recordings(struct txn *txn, int64_t trial_id, int64_t gold_id,
                                           bool for_marking)
{
    return sql_run(txn,
                   "INSERT INTO trial_recordings (trial_id, recording_id)"
                   " SELECT ?1, recording_id FROM gold_recordings WHERE gold_id = ?2"
                   " AND iif(?3, read_through,"
                   " recording_id IN (SELECT recording_id FROM gold_items WHERE gold_id = ?2))",
                   ARGS(INT(trial_id), INT(gold_id), INT(for_marking)));
}

enum eeg_status store_copy_gold_items(struct txn *txn, int64_t trial_id, int64_t gold_id)
{
    return sql_run(txn,
                   "INSERT INTO items (trial_id, recording_id, start_us, duration_us, channel,"
                   " signals, montage, gold_position) SELECT ?, recording_id, start_us,"
                   " duration_us, channel, signals, montage, position FROM gold_items"
                   " WHERE gold_id = ? ORDER BY position",
                   ARGS(INT(trial_id), INT(gold_id)));
}

enum eeg_status store_name_on_panel(struct txn *txn, int64_t gold_id, int64_t scorer_id,
                                    const char **name)
{
    struct text_list names;
    EEG_TRY(
        sql_texts(txn, &names,
                  "SELECT (SELECT name FROM scorers WHERE id = ?2)"
                  " FROM gold_standards g JOIN trials t ON t.id = g.trial_id WHERE g.id = ?1 AND ("
                  " EXISTS (SELECT 1 FROM showings JOIN classifications ON showing_id = showings.id"
                  " WHERE trial_id = t.id AND scorer_id = ?2 AND class_id IS NOT NULL)"
                  " OR EXISTS (SELECT 1 FROM annotations WHERE trial_id = t.id AND scorer_id = ?2"
                  " AND recording_id IS NOT NULL)"
                  " OR EXISTS (SELECT 1 FROM clustering_marks WHERE clustering_id = t.clustering_id"
                  " AND scorer_id = ?2))",
                  ARGS(INT(gold_id), INT(scorer_id))));
    *name = names.count ? names.texts[0] : NULL;
    return EEG_OK;
}

enum eeg_status store_get_judged_answer(struct txn *txn, int64_t showing_id,
                                        struct judged_answer *answer)
{
    return sql_row(txn, &judged_shape, answer, "answer", SELECT_JUDGED " AND s.id = ?",
                   ARGS(INT(showing_id)));
}

enum eeg_status store_judged_answers(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                     struct judged_answer_list *list)
{
    return sql_rows(txn, &judged_shape, &list->items, &list->count,
                    SELECT_JUDGED " AND s.trial_id = ? AND s.scorer_id = ?"
                                  " ORDER BY a.updated_at, s.position",
                    ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_count_item_attempts(struct txn *txn, int64_t trial_id,
                                          const struct judged_answer *answer, int64_t *count)
{
    return sql_int(txn, count,
                   "SELECT count(*) FROM showings JOIN training_answers ON showing_id = id"
                   " WHERE trial_id = ? AND scorer_id = ? AND item_id = ?",
                   ARGS(INT(trial_id), INT(answer->scorer_id), INT(answer->item_id)));
}

enum eeg_status store_add_feedback(struct txn *txn, int64_t showing_id, int64_t attempt,
                                   int64_t return_id)
{
    return sql_run(txn, "INSERT INTO training_answers VALUES (?, ?, ?, ?)",
                   ARGS(INT(showing_id), INT(attempt), ID(return_id), INT(clock_now_us())));
}

enum eeg_status store_has_feedback(struct txn *txn, int64_t showing_id, bool *has)
{
    return sql_exists(txn, has, "SELECT 1 FROM training_answers WHERE showing_id = ?",
                      ARGS(INT(showing_id)));
}

enum eeg_status store_awaiting_feedback(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                        struct id_list *list)
{
    return sql_ids(txn, list,
                   "SELECT id FROM showings JOIN classifications a ON a.showing_id = id"
                   " WHERE trial_id = ? AND scorer_id = ? AND " IS_ANSWERED
                   " AND id NOT IN (SELECT showing_id FROM training_answers) ORDER BY position",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_make_room(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                int64_t showing_id, int64_t gap, int64_t *position)
{
    EEG_TRY(sql_int(txn, position,
                    "SELECT coalesce((SELECT position FROM showings s"
                    " WHERE trial_id = ?1 AND scorer_id = ?2"
                    " AND position > (SELECT position FROM showings WHERE id = ?3)"
                    " AND NOT EXISTS (SELECT 1 FROM classifications a WHERE showing_id = s.id"
                    " AND " IS_ANSWERED ") ORDER BY position LIMIT 1 OFFSET ?4),"
                    " (SELECT max(position) + 1 FROM showings"
                    " WHERE trial_id = ?1 AND scorer_id = ?2))",
                    ARGS(INT(trial_id), INT(scorer_id), INT(showing_id), INT(gap))));
    /* By way of negative numbers, as no two may share a position even for a moment. */
    EEG_TRY(sql_run(txn,
                    "UPDATE showings SET position = -position - 1"
                    " WHERE trial_id = ? AND scorer_id = ? AND position >= ?",
                    ARGS(INT(trial_id), INT(scorer_id), INT(*position))));
    return sql_run(txn,
                   "UPDATE showings SET position = -position"
                   " WHERE trial_id = ? AND scorer_id = ? AND position < 0",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_add_attempt(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  struct attempt *attempt)
{
    EEG_TRY(sql_insert(txn, &attempt->id,
                       "INSERT INTO training_attempts (trial_id, scorer_id, recording_id, attempt,"
                       " returns, seen_at) VALUES (?, ?, ?, ?, ?, ?)",
                       ARGS(INT(trial_id), INT(scorer_id), INT(attempt->recording_id),
                            INT(attempt->number), INT(attempt->returns), INT(clock_now_us()))));
    if (!attempt->returns) return EEG_OK;
    return sql_run(txn,
                   "UPDATE readings SET done_at = NULL, position = (SELECT max(position) + 1"
                   " FROM readings WHERE trial_id = ?1 AND scorer_id = ?2)"
                   " WHERE trial_id = ?1 AND scorer_id = ?2 AND recording_id = ?3",
                   ARGS(INT(trial_id), INT(scorer_id), INT(attempt->recording_id)));
}

enum eeg_status store_last_attempt(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                   int64_t recording_id, struct attempt *attempt)
{
    struct attempt_list list;
    EEG_TRY(sql_rows(txn, &attempt_shape, &list.items, &list.count,
                     SELECT_ATTEMPT " AND recording_id = ?3 ORDER BY attempt DESC LIMIT 1",
                     ARGS(INT(trial_id), INT(scorer_id), INT(recording_id))));
    *attempt = list.count ? list.items[0] : (struct attempt){0};
    return EEG_OK;
}

enum eeg_status store_list_attempts(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    bool only_last, struct attempt_list *list)
{
    return sql_rows(txn, &attempt_shape, &list->items, &list->count,
                    SELECT_ATTEMPT " AND NOT (?3 AND EXISTS (SELECT 1 FROM training_attempts"
                                   " WHERE trial_id = ?1 AND scorer_id = ?2"
                                   " AND recording_id = t.recording_id AND attempt > t.attempt))"
                                   " ORDER BY id",
                    ARGS(INT(trial_id), INT(scorer_id), INT(only_last)));
}

enum eeg_status store_events_to_find(struct txn *txn, int64_t gold_id, int64_t recording_id,
                                     struct finding_list *list)
{
    return sql_rows(txn, &event_shape, &list->items, &list->count,
                    "SELECT " EVENT_COLUMNS " FROM gold_items g"
                    " WHERE gold_id = ? AND recording_id = ? ORDER BY position",
                    ARGS(INT(gold_id), INT(recording_id)));
}

enum eeg_status store_fresh_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, struct finding_list *list)
{
    return sql_rows(txn, &mark_shape, &list->items, &list->count,
                    "SELECT " MARK_COLUMNS " FROM annotations a"
                    " LEFT JOIN trial_classes c ON c.id = a.class_id"
                    " WHERE a.trial_id = ?1 AND a.scorer_id = ?2 AND a.recording_id = ?3"
                    " AND NOT EXISTS (SELECT 1" HOLDING_ATTEMPTS
                    " WHERE f.uuid = a.uuid AND t.trial_id = ?1) ORDER BY a.id",
                    ARGS(INT(trial_id), INT(scorer_id), INT(recording_id)));
}

enum eeg_status store_add_finding(struct txn *txn, int64_t attempt_id, enum finding_outcome outcome,
                                  int64_t gold_position, const char *uuid)
{
    return sql_run(txn, "INSERT INTO training_findings VALUES (?, ?, ?, ?)",
                   ARGS(INT(attempt_id), TEXT(finding_outcome_names[outcome]),
                        INT_UNLESS_NEGATIVE(gold_position), TEXT(uuid)));
}

enum eeg_status store_list_findings(struct txn *txn, int64_t attempt_id, struct finding_list *list)
{
    return sql_rows(
        txn, &finding_shape, &list->items, &list->count,
        "SELECT f.outcome, " EVENT_COLUMNS ", " MARK_COLUMNS HOLDING_ATTEMPTS
        " JOIN trials ON trials.id = t.trial_id"
        " LEFT JOIN gold_items g ON g.gold_id = trials.gold_id AND g.position = f.gold_position"
        " LEFT JOIN annotations a ON a.trial_id = t.trial_id AND a.uuid = f.uuid"
        " LEFT JOIN trial_classes c ON c.id = a.class_id"
        " WHERE f.attempt_id = ? ORDER BY coalesce(g.start_us, a.start_us), f.rowid",
        ARGS(INT(attempt_id)));
}

enum eeg_status store_final_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  struct text_list *uuids)
{
    return sql_texts(txn, uuids,
                     "SELECT f.uuid" HOLDING_ATTEMPTS
                     " WHERE t.trial_id = ? AND t.scorer_id = ? AND f.uuid IS NOT NULL",
                     ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_mark_is_final(struct txn *txn, int64_t trial_id, const char *uuid, bool *is)
{
    return sql_exists(txn, is, "SELECT 1" HOLDING_ATTEMPTS " WHERE f.uuid = ? AND t.trial_id = ?",
                      ARGS(TEXT(uuid), INT(trial_id)));
}
