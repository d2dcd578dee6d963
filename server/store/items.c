#include "store/items.h"

#include <sodium.h>

#include "base/clock.h"
#include "store/sql.h"
#include "store/work_sql.h"

#define SELECT_SHOWING                                                                       \
    "SELECT s.id, i.recording_id, i.start_us IS NOT NULL, i.start_us, i.duration_us,"        \
    " i.channel, i.montage, i.practice, f.reason, a.revision IS NOT NULL, a.revision,"       \
    " a.class_id, c.name, a.cannot_read, a.confidence, coalesce(a.criteria, -1), a.montage," \
    " a.display, coalesce(a.reading_ms, -1), i.id, s.scorer_id, r.name,"                     \
    " s.repeat_of IS NOT NULL, s.position, i.signals, a.updated_at, a.reason, s.round,"      \
    " i.withdrawn_reason, " ROUND_IS_OVER ", EXISTS (SELECT 1 FROM rounds"                   \
    " WHERE trial_id = s.trial_id AND round = s.round AND kind = 'adjudicator')"             \
    " FROM showings s JOIN items i ON i.id = s.item_id"                                      \
    " JOIN scorers r ON r.id = s.scorer_id LEFT JOIN flags f ON f.showing_id = s.id"         \
    " LEFT JOIN classifications a ON a.showing_id = s.id"                                    \
    " LEFT JOIN trial_classes c ON c.id = a.class_id WHERE s.trial_id = ?"

const char *const ifcn_criterion_names[IFCN_CRITERIA] = {
    "sharp_shape", "distinct_duration", "asymmetry", "slow_wave", "disrupted_background", "field",
};

static const struct sql_shape item_shape =
    SHAPE(struct item, COLUMN(struct item, id), COLUMN(struct item, recording_id),
          COLUMN(struct item, practice));

static const struct sql_shape showing_shape = SHAPE(
    struct showing, COLUMN(struct showing, id), COLUMN(struct showing, recording_id),
    COLUMN(struct showing, has_span), COLUMN(struct showing, start_us),
    COLUMN(struct showing, duration_us), COLUMN(struct showing, channel),
    COLUMN(struct showing, montage), COLUMN(struct showing, practice), COLUMN(struct showing, flag),
    COLUMN(struct showing, answered), COLUMN(struct showing, answer.revision),
    COLUMN(struct showing, answer.class_id), COLUMN(struct showing, answer.class_name),
    COLUMN(struct showing, answer.cannot_read), COLUMN(struct showing, answer.confidence),
    COLUMN(struct showing, answer.criteria), COLUMN(struct showing, answer.montage),
    COLUMN(struct showing, answer.display), COLUMN(struct showing, answer.reading_ms),
    COLUMN(struct showing, item_id), COLUMN(struct showing, scorer_id),
    COLUMN(struct showing, scorer), COLUMN(struct showing, is_repeat),
    COLUMN(struct showing, position), COLUMN(struct showing, signals),
    COLUMN(struct showing, answered_at), COLUMN(struct showing, answer.reason),
    COLUMN(struct showing, round), COLUMN(struct showing, withdrawn),
    COLUMN(struct showing, frozen), COLUMN(struct showing, is_ruling));

enum eeg_status store_add_items(struct txn *txn, int64_t trial_id, int64_t clustering_id)
{
    if (!clustering_id)
        return sql_run(txn,
                       "INSERT INTO items (trial_id, recording_id) SELECT trial_id, recording_id"
                       " FROM trial_recordings WHERE trial_id = ?",
                       ARGS(INT(trial_id)));
    return sql_run(txn,
                   "INSERT INTO items (trial_id, recording_id, cluster, start_us, duration_us,"
                   " channel, signals, montage) SELECT ?, m.recording_id, c.position, m.start_us,"
                   " m.duration_us, m.channel, m.signals, m.montage FROM clusters c"
                   " JOIN clustering_marks m ON m.clustering_id = c.clustering_id"
                   " AND m.position = c.centre WHERE c.clustering_id = ? AND c.kept",
                   ARGS(INT(trial_id), INT(clustering_id)));
}

enum eeg_status store_trial_items(struct txn *txn, int64_t trial_id, struct item_list *list)
{
    return sql_rows(txn, &item_shape, &list->items, &list->count,
                    "SELECT id, recording_id, practice FROM items WHERE trial_id = ?"
                    " ORDER BY recording_id, start_us, id",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_set_practice(struct txn *txn, int64_t item_id)
{
    return sql_run(txn, "UPDATE items SET practice = 1 WHERE id = ?", ARGS(INT(item_id)));
}

enum eeg_status store_add_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t item_id, size_t position, int64_t repeat_of, int64_t *id)
{
    return store_add_round_showing(txn, trial_id, 1, scorer_id, item_id, position, repeat_of, id);
}

enum eeg_status store_add_round_showing(struct txn *txn, int64_t trial_id, int64_t round,
                                        int64_t scorer_id, int64_t item_id, size_t position,
                                        int64_t repeat_of, int64_t *id)
{
    do {
        /* At most 15 digits, which JavaScript, R and spreadsheets all keep exactly. */
        uint64_t random;
        randombytes_buf(&random, sizeof random);
        *id = (int64_t)(random >> 15) + 1;
        EEG_TRY(
            sql_run(txn,
                    "INSERT INTO showings (id, trial_id, scorer_id, item_id, position,"
                    " repeat_of, round) VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO NOTHING",
                    ARGS(INT(*id), INT(trial_id), INT(scorer_id), INT(item_id), INT(position),
                         ID(repeat_of), INT(round))));
    } while (sql_changes(txn) == 0);
    return EEG_OK;
}

enum eeg_status store_list_showings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    struct page page, struct showing_list *list)
{
    return sql_rows(txn, &showing_shape, &list->items, &list->count,
                    SELECT_SHOWING
                    " AND s.scorer_id = ?2 AND " IS_WORK " AND s.round ="
                    " (SELECT max(round) FROM showings WHERE trial_id = ?1 AND scorer_id = ?2)"
                    " ORDER BY s.position LIMIT ?3 OFFSET ?4",
                    ARGS(INT(trial_id), INT(scorer_id), PAGE(page)));
}

enum eeg_status store_get_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id, int64_t id,
                                  struct showing *showing)
{
    return sql_row(txn, &showing_shape, showing, "item",
                   SELECT_SHOWING " AND s.scorer_id = ? AND s.id = ?",
                   ARGS(INT(trial_id), INT(scorer_id), INT(id)));
}

enum eeg_status store_list_answers(struct txn *txn, int64_t trial_id, bool only_flagged,
                                   struct page page, struct showing_list *list)
{
    return sql_rows(txn, &showing_shape, &list->items, &list->count,
                    SELECT_SHOWING " AND (f.reason IS NOT NULL"
                                   " OR (NOT ? AND (a.class_id IS NOT NULL OR a.cannot_read)))"
                                   " ORDER BY i.id, r.name, s.round, s.position LIMIT ? OFFSET ?",
                    ARGS(INT(trial_id), INT(only_flagged), PAGE(page)));
}

enum eeg_status store_put_classification(struct txn *txn, int64_t showing_id,
                                         const struct classification *answer)
{
    EEG_TRY(sql_run(txn,
                    "REPLACE INTO classifications (showing_id, revision, class_id, cannot_read,"
                    " confidence, criteria, montage, display, reading_ms, updated_at, reason)"
                    " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                    ARGS(INT(showing_id), INT(answer->revision), ID(answer->class_id),
                         INT(answer->cannot_read), ID(answer->confidence),
                         INT_UNLESS_NEGATIVE(answer->criteria), TEXT(answer->montage),
                         TEXT(answer->display), INT_UNLESS_NEGATIVE(answer->reading_ms),
                         INT(clock_now_us()), TEXT(answer->reason))));
    return sql_run(txn,
                   "INSERT INTO classification_history (trial_id, showing_id, scorer_id, revision,"
                   " class, cannot_read, confidence, criteria, montage, display, reading_ms,"
                   " changed_at, reason) SELECT trial_id, id, scorer_id, revision, ?, cannot_read,"
                   " confidence, criteria, montage, display, reading_ms, updated_at, reason"
                   " FROM showings JOIN classifications ON showing_id = id WHERE id = ?",
                   ARGS(TEXT(answer->class_name), INT(showing_id)));
}

enum eeg_status store_make_first_showing(struct txn *txn, int64_t showing_id)
{
    EEG_TRY(sql_run(txn,
                    "UPDATE showings AS s SET repeat_of = ?1"
                    " WHERE id = (SELECT repeat_of FROM showings WHERE id = ?1) AND NOT EXISTS"
                    " (SELECT 1 FROM classifications a WHERE showing_id = s.id AND " IS_ANSWERED
                    ")",
                    ARGS(INT(showing_id))));
    if (sql_changes(txn) == 0) return EEG_OK;
    return sql_run(txn, "UPDATE showings SET repeat_of = NULL WHERE id = ?", ARGS(INT(showing_id)));
}

enum eeg_status store_put_flag(struct txn *txn, int64_t showing_id, const char *reason)
{
    if (!reason)
        return sql_run(txn, "DELETE FROM flags WHERE showing_id = ?", ARGS(INT(showing_id)));
    return sql_run(txn, "REPLACE INTO flags (showing_id, reason, flagged_at) VALUES (?, ?, ?)",
                   ARGS(INT(showing_id), TEXT(reason), INT(clock_now_us())));
}

enum eeg_status store_count_flags(struct txn *txn, int64_t trial_id, int64_t *count)
{
    /* Flags are few, so they go first. */
    return sql_int(txn, count,
                   "SELECT count(*) FROM flags CROSS JOIN showings ON id = showing_id"
                   " WHERE trial_id = ?",
                   ARGS(INT(trial_id)));
}
