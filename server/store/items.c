#include "store/items.h"

#include <sodium.h>

#include "base/clock.h"
#include "store/sql.h"

#define SELECT_SHOWING                                                                     \
    "SELECT s.id, i.recording_id, i.start_us IS NOT NULL, i.start_us, i.duration_us,"      \
    " i.channel, i.montage, a.class_id, c.name, a.revision IS NOT NULL, a.revision"        \
    " FROM showings s"                                                                     \
    " JOIN items i ON i.id = s.item_id LEFT JOIN classifications a ON a.showing_id = s.id" \
    " LEFT JOIN trial_classes c ON c.id = a.class_id WHERE s.trial_id = ? AND s.scorer_id = ?"

static const struct sql_shape item_shape =
    SHAPE(struct item, COLUMN(struct item, id), COLUMN(struct item, recording_id));

static const struct sql_shape showing_shape =
    SHAPE(struct showing, COLUMN(struct showing, id), COLUMN(struct showing, recording_id),
          COLUMN(struct showing, has_span), COLUMN(struct showing, start_us),
          COLUMN(struct showing, duration_us), COLUMN(struct showing, channel),
          COLUMN(struct showing, montage), COLUMN(struct showing, class_id),
          COLUMN(struct showing, class_name), COLUMN(struct showing, answered),
          COLUMN(struct showing, revision));

static const struct sql_shape vote_shape =
    SHAPE(struct vote, COLUMN(struct vote, item_id), COLUMN(struct vote, scorer_id),
          COLUMN(struct vote, class_id), COLUMN(struct vote, repeat_class_id));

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
                    "SELECT id, recording_id FROM items WHERE trial_id = ?"
                    " ORDER BY recording_id, start_us, id",
                    ARGS(INT(trial_id)));
}

enum eeg_status store_add_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t item_id, size_t position, int64_t repeat_of, int64_t *id)
{
    do {
        /* At most 15 digits, which JavaScript, R and spreadsheets all keep exactly. */
        uint64_t random;
        randombytes_buf(&random, sizeof random);
        *id = (int64_t)(random >> 15) + 1;
        EEG_TRY(sql_run(txn,
                        "INSERT INTO showings (id, trial_id, scorer_id, item_id, position,"
                        " repeat_of) VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO NOTHING",
                        ARGS(INT(*id), INT(trial_id), INT(scorer_id), INT(item_id), INT(position),
                             ID(repeat_of))));
    } while (sql_changes(txn) == 0);
    return EEG_OK;
}

enum eeg_status store_list_showings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    struct page page, struct showing_list *list)
{
    return sql_rows(txn, &showing_shape, &list->items, &list->count,
                    SELECT_SHOWING " ORDER BY s.round, s.position LIMIT ? OFFSET ?",
                    ARGS(INT(trial_id), INT(scorer_id), PAGE(page)));
}

enum eeg_status store_get_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id, int64_t id,
                                  struct showing *showing)
{
    return sql_row(txn, &showing_shape, showing, "item", SELECT_SHOWING " AND s.id = ?",
                   ARGS(INT(trial_id), INT(scorer_id), INT(id)));
}

enum eeg_status store_put_classification(struct txn *txn, int64_t showing_id,
                                         const struct classification *answer)
{
    EEG_TRY(sql_run(txn,
                    "REPLACE INTO classifications (showing_id, revision, class_id, montage,"
                    " display, reading_ms, updated_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    ARGS(INT(showing_id), INT(answer->revision), ID(answer->class_id),
                         TEXT(answer->montage), TEXT(answer->display),
                         INT_UNLESS_NEGATIVE(answer->reading_ms), INT(clock_now_us()))));
    return sql_run(txn,
                   "INSERT INTO classification_history (trial_id, showing_id, scorer_id, revision,"
                   " class, montage, display, reading_ms, changed_at) SELECT trial_id, id,"
                   " scorer_id, revision, ?, montage, display, reading_ms, updated_at"
                   " FROM showings JOIN classifications ON showing_id = id WHERE id = ?",
                   ARGS(TEXT(answer->class_name), INT(showing_id)));
}

enum eeg_status store_trial_votes(struct txn *txn, int64_t trial_id, struct vote_list *list)
{
    return sql_rows(txn, &vote_shape, &list->items, &list->count,
                    "SELECT item_id, scorer_id,"
                    " max(class_id) FILTER (WHERE repeat_of IS NULL) AS first_class,"
                    " max(class_id) FILTER (WHERE repeat_of IS NOT NULL)"
                    " FROM showings JOIN classifications ON showing_id = id"
                    " WHERE trial_id = ? AND round = 1 GROUP BY scorer_id, item_id"
                    " HAVING first_class IS NOT NULL",
                    ARGS(INT(trial_id)));
}
