#include "store/gold.h"

#include "base/clock.h"
#include "store/sql.h"

#define SELECT_GOLD                                                                   \
    "SELECT id, name, version, trial_id, ordered, simulated, provenance, created_at," \
    " EXISTS (SELECT 1 FROM gold_recordings JOIN corrections c USING (recording_id)"  \
    " WHERE gold_id = g.id AND c.created_at > g.created_at)"                          \
    " OR json_extract(provenance, '$.stale') IS TRUE,"                                \
    " (SELECT count(*) FROM gold_items WHERE gold_id = g.id),"                        \
    " (SELECT count(*) FROM gold_classes WHERE gold_id = g.id),"                      \
    " (SELECT count(*) FROM gold_recordings WHERE gold_id = g.id),"                   \
    " (SELECT count(start_us) FROM gold_items WHERE gold_id = g.id),"                 \
    " (SELECT count(votes) FROM gold_items WHERE gold_id = g.id AND class IS NULL),"  \
    " (SELECT sum(read_through) FROM gold_recordings WHERE gold_id = g.id) FROM gold_standards g"

#define SELECT_ITEM                                                                         \
    "SELECT position, recording_id, start_us IS NOT NULL, start_us, duration_us, channel,"  \
    " signals, montage, frozen_channel, coalesce(class, -1), coalesce(support, -1), votes," \
    " voters, adjudicated FROM gold_items WHERE gold_id = ?"

static const struct sql_shape gold_shape = SHAPE(
    struct gold, COLUMN(struct gold, id), COLUMN(struct gold, name), COLUMN(struct gold, version),
    COLUMN(struct gold, trial_id), COLUMN(struct gold, ordered), COLUMN(struct gold, simulated),
    COLUMN(struct gold, provenance), COLUMN(struct gold, created_at), COLUMN(struct gold, stale),
    COLUMN(struct gold, item_count), COLUMN(struct gold, class_count),
    COLUMN(struct gold, recording_count), COLUMN(struct gold, span_count),
    COLUMN(struct gold, unresolved_count), COLUMN(struct gold, read_through_count));

static const struct sql_shape item_shape = SHAPE(
    struct gold_item, COLUMN(struct gold_item, position), COLUMN(struct gold_item, recording_id),
    COLUMN(struct gold_item, has_span), COLUMN(struct gold_item, start_us),
    COLUMN(struct gold_item, duration_us), COLUMN(struct gold_item, channel),
    COLUMN(struct gold_item, signals), COLUMN(struct gold_item, montage),
    COLUMN(struct gold_item, frozen_channel), COLUMN(struct gold_item, class_index),
    COLUMN(struct gold_item, support), COLUMN(struct gold_item, votes),
    COLUMN(struct gold_item, voters), COLUMN(struct gold_item, adjudicated));

static const struct sql_shape class_shape =
    SHAPE(struct trial_class, COLUMN(struct trial_class, id), COLUMN(struct trial_class, name),
          COLUMN(struct trial_class, colour), COLUMN(struct trial_class, key));

static const struct sql_shape recording_shape =
    SHAPE(struct gold_recording, COLUMN(struct gold_recording, recording_id),
          COLUMN(struct gold_recording, read_through));

enum eeg_status store_get_gold(struct txn *txn, int64_t id, struct gold *gold)
{
    return sql_row(txn, &gold_shape, gold, "gold standard", SELECT_GOLD " WHERE id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_list_gold(struct txn *txn, struct page page, struct gold_list *list)
{
    return sql_rows(txn, &gold_shape, &list->items, &list->count,
                    SELECT_GOLD " ORDER BY name COLLATE NOCASE, version DESC LIMIT ? OFFSET ?",
                    ARGS(PAGE(page)));
}

enum eeg_status store_gold_classes(struct txn *txn, int64_t id, struct class_list *list)
{
    return sql_rows(txn, &class_shape, &list->items, &list->count,
                    "SELECT position, name, colour, key FROM gold_classes WHERE gold_id = ?"
                    " ORDER BY position",
                    ARGS(INT(id)));
}

enum eeg_status store_gold_items(struct txn *txn, int64_t id, int64_t recording_id,
                                 struct gold_item_list *list)
{
    return sql_rows(txn, &item_shape, &list->items, &list->count,
                    SELECT_ITEM " AND ? IN (0, recording_id) ORDER BY position",
                    ARGS(INT(id), INT(recording_id)));
}

enum eeg_status store_gold_recordings(struct txn *txn, int64_t id, struct gold_recording_list *list)
{
    return sql_rows(txn, &recording_shape, &list->items, &list->count,
                    "SELECT recording_id, read_through FROM gold_recordings WHERE gold_id = ?"
                    " ORDER BY recording_id",
                    ARGS(INT(id)));
}

enum eeg_status store_gold_content(struct txn *txn, int64_t id, struct gold_content *content)
{
    EEG_TRY(store_gold_classes(txn, id, &content->classes));
    EEG_TRY(store_gold_recordings(txn, id, &content->recordings));
    return store_gold_items(txn, id, 0, &content->items);
}

static enum eeg_status add_item(struct txn *txn, int64_t id, size_t position,
                                const struct gold_item *item)
{
    return sql_run(txn,
                   "INSERT INTO gold_items (gold_id, position, recording_id, start_us, duration_us,"
                   " channel, frozen_channel, signals, montage, class, support, votes, voters,"
                   " adjudicated) VALUES (?1, ?2, ?3, iif(?4, ?5, NULL), iif(?4, ?6, NULL), ?7, ?7,"
                   " ?8, ?9, ?10, iif(?11 < 0, NULL, ?11), ?12, ?13, ?14)",
                   ARGS(INT(id), INT(position), INT(item->recording_id), INT(item->has_span),
                        INT(item->start_us), INT(item->duration_us), TEXT(item->channel),
                        TEXT(item->signals), TEXT(item->montage),
                        INT_UNLESS_NEGATIVE(item->class_index), REAL(item->support),
                        TEXT(item->votes), INT(item->voters), INT(item->adjudicated)));
}

static enum eeg_status add_content(struct txn *txn, int64_t id, const struct gold_content *content)
{
    for (size_t i = 0; i < content->classes.count; i++) {
        const struct trial_class *class = &content->classes.items[i];
        EEG_TRY(sql_run(
            txn, "INSERT INTO gold_classes VALUES (?, ?, ?, ?, ?)",
            ARGS(INT(id), INT(i), TEXT(class->name), TEXT(class->colour), TEXT(class->key))));
    }
    for (size_t i = 0; i < content->recordings.count; i++) {
        const struct gold_recording *row = &content->recordings.items[i];
        EEG_TRY(sql_run(txn, "INSERT INTO gold_recordings VALUES (?, ?, ?)",
                        ARGS(INT(id), INT(row->recording_id), INT(row->read_through))));
    }
    for (size_t i = 0; i < content->items.count; i++)
        EEG_TRY(add_item(txn, id, i, &content->items.items[i]));
    return EEG_OK;
}

enum eeg_status store_add_gold(struct txn *txn, struct gold *gold,
                               const struct gold_content *content, int64_t created_by)
{
    int64_t id;
    EEG_TRY(sql_run(txn,
                    "INSERT INTO gold_names VALUES (?, 1)"
                    " ON CONFLICT DO UPDATE SET last_version = last_version + 1",
                    ARGS(TEXT(gold->name))));
    EEG_TRY(sql_insert(
        txn, &id,
        "INSERT INTO gold_standards (name, version, trial_id, ordered, simulated, provenance,"
        " created_by, created_at) SELECT name, last_version, ?, ?, ?, ?, ?, ? FROM gold_names"
        " WHERE name = ?",
        ARGS(ID(gold->trial_id), INT(gold->ordered), INT(gold->simulated), TEXT(gold->provenance),
             INT(created_by), INT(gold->created_at), TEXT(gold->name))));
    EEG_TRY(add_content(txn, id, content));
    return store_get_gold(txn, id, gold);
}

enum eeg_status store_trials_using_gold(struct txn *txn, int64_t id, struct text_list *names)
{
    return sql_texts(txn, names, "SELECT name FROM trials WHERE gold_id = ? ORDER BY id",
                     ARGS(INT(id)));
}

enum eeg_status store_delete_gold(struct txn *txn, int64_t id)
{
    return sql_run(txn, "DELETE FROM gold_standards WHERE id = ?", ARGS(INT(id)));
}

enum eeg_status store_log_gold_action(struct txn *txn, int64_t user_id, const char *action,
                                      const struct gold *gold)
{
    return sql_run(
        txn,
        "INSERT INTO audit_log (user_id, action, trial_id, gold_id, logged_at)"
        " VALUES (?, ?, ?, ?, ?)",
        ARGS(INT(user_id), TEXT(action), ID(gold->trial_id), INT(gold->id), INT(clock_now_us())));
}

enum eeg_status store_recordings_for_gold(struct txn *txn, int64_t trial_id,
                                          int64_t marked_trial_id, struct gold_recording_list *list)
{
    return sql_rows(txn, &recording_shape, &list->items, &list->count,
                    "SELECT DISTINCT recording_id, 0 FROM trial_recordings WHERE trial_id IN (?, ?)"
                    " ORDER BY recording_id",
                    ARGS(INT(trial_id), INT(marked_trial_id)));
}

enum eeg_status store_readers_through(struct txn *txn, int64_t trial_id, int64_t recording_id,
                                      int64_t until, struct id_list *scorers)
{
    return sql_ids(
        txn, scorers,
        "SELECT scorer_id FROM readings JOIN scorers s ON s.id = scorer_id"
        " WHERE +trial_id = ? AND recording_id = ? AND done_at <= ? AND kind != 'machine'",
        ARGS(INT(trial_id), INT(recording_id), INT(until)));
}
