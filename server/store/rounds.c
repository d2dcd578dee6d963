#include "store/rounds.h"

#include "base/clock.h"
#include "store/families.h"
#include "store/sql.h"
#include "store/work_sql.h"

const char *const round_kind_names[2] = {"panel", "adjudicator"};

#define ANSWERS                                                                                  \
    "SELECT s.item_id, s.scorer_id, s.round, r.kind IS 'adjudicator', coalesce(c.position, -1)," \
    " c.name, a.reason, coalesce(a.reading_ms, -1) FROM showings s"                              \
    " JOIN classifications a ON a.showing_id = s.id JOIN items i ON i.id = s.item_id"            \
    " LEFT JOIN trial_classes c ON c.id = a.class_id"                                            \
    " LEFT JOIN rounds r ON r.trial_id = s.trial_id AND r.round = s.round"                       \
    " WHERE s.repeat_of IS NULL AND NOT i.practice AND " IS_ANSWERED

/* For the row `s` of ANSWERS, and the round ?2. */
#define NO_LATER_ANSWER                                                                       \
    " AND NOT EXISTS (SELECT 1 FROM showings l JOIN classifications a ON a.showing_id = l.id" \
    " WHERE l.item_id = s.item_id AND l.round > s.round AND l.round <= ?2 AND "

#define SELECT_ITEM                                                                           \
    "SELECT id, recording_id, start_us IS NOT NULL, start_us, duration_us, channel, montage," \
    " practice, withdrawn_reason, withdrawn_at FROM items WHERE trial_id = ?"

static const struct sql_shape round_shape = SHAPE(
    struct round, COLUMN(struct round, number), ENUM_COLUMN(struct round, kind, round_kind_names),
    COLUMN(struct round, rule), COLUMN(struct round, created_at), COLUMN(struct round, closed_at),
    COLUMN(struct round, items));

static const struct sql_shape scorer_shape =
    SHAPE(struct round_scorer, COLUMN(struct round_scorer, id), COLUMN(struct round_scorer, name),
          COLUMN(struct round_scorer, done), COLUMN(struct round_scorer, total),
          COLUMN(struct round_scorer, saw_results));

static const struct sql_shape answer_shape =
    SHAPE(struct round_answer, COLUMN(struct round_answer, item_id),
          COLUMN(struct round_answer, scorer_id), COLUMN(struct round_answer, round),
          COLUMN(struct round_answer, is_ruling), COLUMN(struct round_answer, class_index),
          COLUMN(struct round_answer, class_name), COLUMN(struct round_answer, reason),
          COLUMN(struct round_answer, reading_ms));

static const struct sql_shape item_shape = SHAPE(
    struct placed_item, COLUMN(struct placed_item, id), COLUMN(struct placed_item, recording_id),
    COLUMN(struct placed_item, has_span), COLUMN(struct placed_item, start_us),
    COLUMN(struct placed_item, duration_us), COLUMN(struct placed_item, channel),
    COLUMN(struct placed_item, montage), COLUMN(struct placed_item, practice),
    COLUMN(struct placed_item, withdrawn), COLUMN(struct placed_item, withdrawn_at));

enum eeg_status store_list_rounds(struct txn *txn, int64_t trial_id, struct round_list *list)
{
    return sql_rows(
        txn, &round_shape, &list->items, &list->count,
        "SELECT round, kind, rule, created_at, closed_at, (SELECT count(DISTINCT item_id)"
        " FROM showings WHERE trial_id = ?1 AND round = r.round) FROM rounds r WHERE trial_id = ?1"
        " UNION ALL SELECT 1, 'panel', NULL, NULL, (SELECT created_at FROM rounds"
        " WHERE trial_id = ?1 AND round = 2), count(*) FROM items WHERE trial_id = ?1"
        " AND NOT practice ORDER BY 1",
        ARGS(INT(trial_id)));
}

enum eeg_status store_latest_round(struct txn *txn, int64_t trial_id, int64_t *round)
{
    return sql_int(txn, round, "SELECT coalesce(max(round), 1) FROM rounds WHERE trial_id = ?",
                   ARGS(INT(trial_id)));
}

enum eeg_status store_close_rounds(struct txn *txn, int64_t trial_id)
{
    return sql_run(txn, "UPDATE rounds SET closed_at = ? WHERE trial_id = ? AND closed_at IS NULL",
                   ARGS(INT(clock_now_us()), INT(trial_id)));
}

enum eeg_status store_forget_rounds(struct txn *txn, int64_t trial_id)
{
    return sql_run(txn, "DELETE FROM rounds WHERE trial_id = ?", ARGS(INT(trial_id)));
}

enum eeg_status store_add_round(struct txn *txn, int64_t trial_id, const struct round *round,
                                int64_t created_by)
{
    EEG_TRY(store_close_rounds(txn, trial_id));
    return sql_run(txn,
                   "INSERT INTO rounds (trial_id, round, kind, rule, created_by, created_at)"
                   " VALUES (?, ?, ?, ?, ?, ?)",
                   ARGS(INT(trial_id), INT(round->number), TEXT(round_kind_names[round->kind]),
                        TEXT(round->rule), INT(created_by), INT(clock_now_us())));
}

enum eeg_status store_adjudicator_name(struct txn *txn, int64_t scorer_id, const char **name)
{
    struct round_scorer scorer = {0};
    EEG_TRY(sql_row(txn, &scorer_shape, &scorer, "scorer",
                    "SELECT id, name, 0, 0, 0 FROM scorers WHERE id = ?", ARGS(INT(scorer_id))));
    *name = scorer.name;
    return EEG_OK;
}

enum eeg_status store_seat_in_round(struct txn *txn, int64_t trial_id, int64_t round,
                                    int64_t scorer_id)
{
    /* Only the log knows of a look by someone who was no scorer at the time. */
    EEG_TRY(sql_run(txn,
                    "INSERT INTO round_unblinded SELECT ?1, ?2, ?3 WHERE EXISTS (SELECT 1"
                    " FROM trial_scorers WHERE trial_id = ?1 AND scorer_id = ?3"
                    " AND unblinded_at IS NOT NULL UNION ALL SELECT 1 FROM audit_log"
                    " WHERE trial_id = ?1 AND user_id = ?3"
                    " AND (action GLOB 'view_*' OR action GLOB 'export*'))",
                    ARGS(INT(trial_id), INT(round), INT(scorer_id))));
    return sql_run(txn,
                   "INSERT INTO trial_scorers (trial_id, scorer_id, adjudicator) VALUES (?, ?, 1)"
                   " ON CONFLICT DO UPDATE SET unblinded_at = NULL",
                   ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_round_scorers(struct txn *txn, int64_t trial_id, int64_t round,
                                    struct round_scorer_list *list)
{
    return sql_rows(
        txn, &scorer_shape, &list->items, &list->count,
        "SELECT r.id, r.name, count(*) FILTER (WHERE withdrawn_at IS NULL AND " IS_ANSWERED
        "), count(*) FILTER (WHERE withdrawn_at IS NULL), EXISTS (SELECT 1"
        " FROM round_unblinded WHERE trial_id = ?1 AND round = ?2 AND scorer_id = r.id)"
        " FROM showings s JOIN scorers r ON r.id = s.scorer_id"
        " JOIN items i ON i.id = s.item_id"
        " LEFT JOIN classifications a ON a.showing_id = s.id"
        " WHERE s.trial_id = ?1 AND s.round = ?2 GROUP BY r.id ORDER BY r.name",
        ARGS(INT(trial_id), INT(round)));
}

enum eeg_status store_earlier_answers(struct txn *txn, int64_t item_id, int64_t round,
                                      struct round_answer_list *list)
{
    return sql_rows(txn, &answer_shape, &list->items, &list->count,
                    ANSWERS " AND s.item_id = ?1 AND s.round <= ?2" NO_LATER_ANSWER
                            "l.scorer_id = s.scorer_id AND " IS_ANSWERED ")"
                            " ORDER BY c.position NULLS LAST, a.reason NULLS LAST",
                    ARGS(INT(item_id), INT(round - 1)));
}

enum eeg_status store_round_answers(struct txn *txn, int64_t trial_id,
                                    struct round_answer_list *list)
{
    return sql_rows(txn, &answer_shape, &list->items, &list->count,
                    ANSWERS " AND s.trial_id = ? ORDER BY s.item_id, s.scorer_id, s.round",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_rulings(struct txn *txn, int64_t trial_id, int64_t round,
                              struct round_answer_list *list)
{
    return sql_rows(
        txn, &answer_shape, &list->items, &list->count,
        ANSWERS " AND s.trial_id = ?1 AND s.round BETWEEN 2 AND ?2"
                " AND r.kind = 'adjudicator' AND a.class_id IS NOT NULL" NO_LATER_ANSWER
                "(a.class_id IS NOT NULL OR a.cannot_read AND l.round IN (SELECT round FROM rounds"
                " WHERE trial_id = ?1 AND kind = 'panel'))) ORDER BY s.item_id",
        ARGS(INT(trial_id), INT(round)));
}

enum eeg_status store_blind_work_nearby(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                        struct text_list *names)
{
    return sql_texts(
        txn, names,
        "SELECT t.name FROM trial_scorers ts JOIN trials t ON t.id = ts.trial_id"
        " WHERE ts.scorer_id = ?2 AND t.id != ?1 AND t.state = 'open' AND t.gold_id IS NULL"
        " AND ts.unblinded_at IS NULL AND ts.left_at IS NULL"
        " AND EXISTS (SELECT 1 FROM recordings r WHERE r.id IN"
        " (SELECT recording_id FROM readings WHERE trial_id = t.id AND scorer_id = ?2"
        " AND done_at IS NULL UNION SELECT i.recording_id FROM" SHOWINGS_WITH_ANSWERS
        " WHERE s.trial_id = t.id AND s.scorer_id = ?2 AND s.round = 1 AND NOT " IS_ANSWERED
        " AND " IS_WORK ") AND " FAMILY_OF_R " IN (SELECT " FAMILY_OF_R
        " FROM trial_recordings JOIN recordings r ON r.id = recording_id WHERE trial_id = ?1))"
        " ORDER BY t.id",
        ARGS(INT(trial_id), INT(scorer_id)));
}

enum eeg_status store_placed_items(struct txn *txn, int64_t trial_id, bool only_withdrawn,
                                   struct page page, struct placed_item_list *list)
{
    return sql_rows(txn, &item_shape, &list->items, &list->count,
                    SELECT_ITEM " AND (NOT ? OR withdrawn_at IS NOT NULL)"
                                " ORDER BY id LIMIT ? OFFSET ?",
                    ARGS(INT(trial_id), INT(only_withdrawn), PAGE(page)));
}

enum eeg_status store_get_placed_item(struct txn *txn, int64_t trial_id, int64_t id,
                                      struct placed_item *item)
{
    return sql_row(txn, &item_shape, item, "item", SELECT_ITEM " AND id = ?",
                   ARGS(INT(trial_id), INT(id)));
}

enum eeg_status store_withdraw_item(struct txn *txn, int64_t id, const char *reason)
{
    return sql_run(txn,
                   "UPDATE items SET withdrawn_reason = ?1, withdrawn_at ="
                   " iif(?1 IS NULL, NULL, coalesce(withdrawn_at, ?2)) WHERE id = ?3",
                   ARGS(TEXT(reason), INT(clock_now_us()), INT(id)));
}
