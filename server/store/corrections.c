#include "store/corrections.h"

#include "base/clock.h"
#include "store/sql.h"

#define SELECT_CORRECTION                                                       \
    "SELECT c.id, signal_index, label, unit, inverted, bad, s.name, created_at" \
    " FROM corrections c LEFT JOIN scorers s ON s.id = created_by WHERE recording_id = ?1"

#define CURRENT_IDS(version)                                                      \
    "(SELECT max(id) FROM corrections WHERE recording_id = ?1 AND id <= " version \
    " GROUP BY signal_index)"

static const struct sql_shape correction_shape =
    SHAPE(struct correction, COLUMN(struct correction, version), COLUMN(struct correction, signal),
          COLUMN(struct correction, label), COLUMN(struct correction, unit),
          COLUMN(struct correction, inverted), COLUMN(struct correction, bad),
          COLUMN(struct correction, author), COLUMN(struct correction, created_at));

static const struct sql_shape marked_channel_shape =
    SHAPE(struct marked_channel, COLUMN(struct marked_channel, name),
          COLUMN(struct marked_channel, signals));

enum eeg_status store_add_correction(struct txn *txn, int64_t recording_id,
                                     const struct correction *correction, int64_t author_id)
{
    return sql_run(txn,
                   "INSERT INTO corrections (recording_id, signal_index, label, unit, inverted,"
                   " bad, created_by, created_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                   ARGS(INT(recording_id), INT(correction->signal), TEXT(correction->label),
                        TEXT(correction->unit), INT(correction->inverted), INT(correction->bad),
                        ID(author_id), INT(clock_now_us())));
}

enum eeg_status store_corrections(struct txn *txn, int64_t recording_id, int64_t version,
                                  struct correction_list *list)
{
    return sql_rows(txn, &correction_shape, &list->items, &list->count,
                    SELECT_CORRECTION " AND c.id IN " CURRENT_IDS("?2") " ORDER BY c.id",
                    ARGS(INT(recording_id), INT(version)));
}

enum eeg_status store_correction_history(struct txn *txn, int64_t recording_id, struct page page,
                                         struct correction_list *list)
{
    return sql_rows(txn, &correction_shape, &list->items, &list->count,
                    SELECT_CORRECTION " ORDER BY c.id LIMIT ?2 OFFSET ?3",
                    ARGS(INT(recording_id), PAGE(page)));
}

enum eeg_status store_recording_version(struct txn *txn, int64_t recording_id, int64_t *version)
{
    return sql_int(txn, version, "SELECT max(id) FROM corrections WHERE recording_id = ?",
                   ARGS(INT(recording_id)));
}

#define FROM_TRIAL \
    " FROM corrections c JOIN trial_recordings t USING (recording_id) WHERE t.trial_id = ?1"

enum eeg_status store_trial_version(struct txn *txn, int64_t trial_id, int64_t *version)
{
    return sql_int(txn, version, "SELECT max(c.id)" FROM_TRIAL, ARGS(INT(trial_id)));
}

enum eeg_status store_corrected_since_reading(struct txn *txn, int64_t trial_id, int64_t *count)
{
    return sql_int(txn, count,
                   "SELECT count(DISTINCT c.recording_id)" FROM_TRIAL
                   " AND (EXISTS (SELECT 1 FROM readings g WHERE g.trial_id = ?1"
                   " AND g.recording_id = c.recording_id AND g.done_at < c.created_at"
                   " AND g.scorer_id IN (SELECT id FROM users))"
                   " OR EXISTS (SELECT 1 FROM annotations a WHERE a.trial_id = ?1"
                   " AND a.recording_id = c.recording_id AND a.updated_at < c.created_at"
                   " AND a.scorer_id IN (SELECT id FROM users))"
                   " OR c.recording_id IN (SELECT i.recording_id FROM showings s"
                   " JOIN items i ON i.id = s.item_id JOIN classifications k ON k.showing_id = s.id"
                   " WHERE s.trial_id = ?1 AND k.updated_at < c.created_at))",
                   ARGS(INT(trial_id)));
}

enum eeg_status store_copy_corrections(struct txn *txn, int64_t from_id, int64_t to_id)
{
    static const char sql[] =
        "INSERT INTO corrections (recording_id, signal_index, label, unit, inverted, bad,"
        " created_by, created_at) SELECT ?2, signal_index, label, unit, inverted, bad, created_by,"
        " created_at FROM corrections WHERE id IN " CURRENT_IDS("?3") " ORDER BY id";
    return sql_run(txn, sql, ARGS(INT(from_id), INT(to_id), INT(LATEST_VERSION)));
}

enum eeg_status store_recordings_to_correct(struct txn *txn, int64_t recording_id,
                                            int64_t dataset_id, struct id_list *ids)
{
    return sql_ids(txn, ids,
                   "WITH RECURSIVE family (id) AS (SELECT ?"
                   " UNION SELECT recording_id FROM dataset_recordings WHERE dataset_id = ?"
                   " UNION SELECT r.id FROM recordings r JOIN family ON r.parent_id = family.id)"
                   " SELECT id FROM family ORDER BY id",
                   ARGS(INT(recording_id), INT(dataset_id)));
}

#define IN_RECORDING " WHERE recording_id = ?1"
#define ON_CHANNEL " AND channel = ?2 AND signals = ?3"

enum eeg_status store_marked_channels(struct txn *txn, int64_t recording_id,
                                      struct marked_channel_list *list)
{
    return sql_rows(
        txn, &marked_channel_shape, &list->items, &list->count,
        "SELECT * FROM (SELECT channel, signals FROM annotations" IN_RECORDING
        " UNION SELECT channel, signals FROM gold_items" IN_RECORDING
        " UNION SELECT channel, signals FROM items" IN_RECORDING
        " UNION SELECT channel, signals FROM clustering_marks" IN_RECORDING
        ") WHERE signals NOT NULL"
        " UNION SELECT value, NULL FROM annotations, json_each(other_channels)" IN_RECORDING,
        ARGS(INT(recording_id)));
}

static enum eeg_status rename_channel(struct txn *txn, int64_t recording_id,
                                      const struct marked_channel *channel)
{
    static const char *const statements[] = {
        "INSERT INTO annotation_history (trial_id, uuid, scorer_id, revision, recording_id,"
        " start_us, duration_us, channel, signals, montage, class, note, display, changed_at)"
        " SELECT trial_id, uuid, scorer_id, revision, recording_id, start_us, duration_us, ?4,"
        " signals, montage, (SELECT name FROM trial_classes WHERE id = class_id), note, display,"
        " (SELECT max(created_at) FROM corrections WHERE recording_id = ?1)"
        " FROM annotations" IN_RECORDING ON_CHANNEL " AND scorer_id IN (SELECT id FROM users)",
        "UPDATE annotations SET channel = ?4" IN_RECORDING ON_CHANNEL,
        "UPDATE gold_items SET channel = ?4" IN_RECORDING ON_CHANNEL,
        "UPDATE items SET channel = ?4" IN_RECORDING ON_CHANNEL,
        "UPDATE clustering_marks SET channel = ?4" IN_RECORDING ON_CHANNEL,
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        EEG_TRY(sql_run(txn, statements[i],
                        ARGS(INT(recording_id), TEXT(channel->name), TEXT(channel->signals),
                             TEXT(channel->new_name))));
    return EEG_OK;
}

enum eeg_status store_rename_channels(struct txn *txn, int64_t recording_id,
                                      const struct marked_channel_list *list)
{
    /* Further channels have only their names, so two that swap must be renamed at one stroke. */
    const char *renames = NULL;
    for (size_t i = 0; i < list->count; i++) {
        const struct marked_channel *channel = &list->items[i];
        struct text_list longer;
        if (!channel->new_name) continue;
        if (channel->signals) {
            EEG_TRY(rename_channel(txn, recording_id, channel));
            continue;
        }
        EEG_TRY(sql_texts(txn, &longer, "SELECT json_patch(coalesce(?, '{}'), json_object(?, ?))",
                          ARGS(TEXT(renames), TEXT(channel->name), TEXT(channel->new_name))));
        renames = longer.texts[0];
    }
    if (!renames) return EEG_OK;
    return sql_run(txn,
                   "UPDATE annotations SET other_channels = (SELECT json_group_array(coalesce("
                   "(SELECT value FROM json_each(?2) WHERE key = old.value), old.value))"
                   " FROM json_each(other_channels) old)" IN_RECORDING
                   " AND other_channels NOT NULL",
                   ARGS(INT(recording_id), TEXT(renames)));
}
