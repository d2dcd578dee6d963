#include "store/recordings.h"

#include "base/clock.h"
#include "store/families.h"
#include "store/sql.h"

#define SELECT_DATASET                                                         \
    "SELECT d.id, d.name, count(r.id), sum(r.duration_us), max(r.simulated)"   \
    " FROM datasets d LEFT JOIN dataset_recordings dr ON dr.dataset_id = d.id" \
    " LEFT JOIN recordings r ON r.id = dr.recording_id"

#define SELECT_RECORDING(name)                                                    \
    "SELECT r.id, " name ", r.content_hash, r.bytes, r.duration_us, r.simulated," \
    " coalesce(r.age_months, -1), r.state, p.id, p.code, r.parent_id, "           \
    "r.parent_offset_us, " FAMILY_OF_R                                            \
    " FROM recordings r LEFT JOIN patients p ON p.id = r.patient_id"

#define FIRST_NAME "(SELECT name FROM dataset_recordings WHERE recording_id = r.id ORDER BY id)"

static const struct sql_shape dataset_shape =
    SHAPE(struct dataset, COLUMN(struct dataset, id), COLUMN(struct dataset, name),
          COLUMN(struct dataset, recordings), COLUMN(struct dataset, duration_us),
          COLUMN(struct dataset, simulated));

static const struct sql_shape recording_shape =
    SHAPE(struct recording, COLUMN(struct recording, id), COLUMN(struct recording, name),
          COLUMN(struct recording, content_hash), COLUMN(struct recording, bytes),
          COLUMN(struct recording, duration_us), COLUMN(struct recording, simulated),
          COLUMN(struct recording, age_months), COLUMN(struct recording, state),
          COLUMN(struct recording, patient_id), COLUMN(struct recording, patient),
          COLUMN(struct recording, parent_id), COLUMN(struct recording, parent_offset_us),
          COLUMN(struct recording, family_id));

static const struct sql_shape label_shape =
    SHAPE(struct label, COLUMN(struct label, name), COLUMN(struct label, value));

static const struct sql_shape event_shape = SHAPE(
    struct edf_event, COLUMN(struct edf_event, start_us), COLUMN(struct edf_event, duration_us),
    COLUMN(struct edf_event, text), COLUMN(struct edf_event, channel));

enum eeg_status store_add_dataset(struct txn *txn, const char *name, int64_t *id)
{
    return sql_insert(txn, id, "INSERT INTO datasets (name, created_at) VALUES (?, ?)",
                      ARGS(TEXT(name), INT(clock_now_us())));
}

enum eeg_status store_get_dataset(struct txn *txn, int64_t id, struct dataset *dataset)
{
    return sql_row(txn, &dataset_shape, dataset, "dataset",
                   SELECT_DATASET " WHERE d.id = ? GROUP BY d.id", ARGS(INT(id)));
}

enum eeg_status store_rename_dataset(struct txn *txn, int64_t id, const char *name)
{
    return sql_run(txn, "UPDATE datasets SET name = ? WHERE id = ?", ARGS(TEXT(name), INT(id)));
}

enum eeg_status store_list_datasets(struct txn *txn, struct page page, struct dataset_list *list)
{
    return sql_rows(txn, &dataset_shape, &list->items, &list->count,
                    SELECT_DATASET " GROUP BY d.id ORDER BY d.id LIMIT ? OFFSET ?",
                    ARGS(PAGE(page)));
}

enum eeg_status store_log_dataset_action(struct txn *txn, int64_t user_id, const char *action,
                                         int64_t dataset_id, int64_t recording_id)
{
    return sql_run(
        txn,
        "INSERT INTO audit_log (user_id, action, dataset_id, recording_id, logged_at)"
        " VALUES (?, ?, ?, ?, ?)",
        ARGS(INT(user_id), TEXT(action), ID(dataset_id), ID(recording_id), INT(clock_now_us())));
}

static enum eeg_status find_or_add(struct txn *txn, struct recording *recording, bool *created)
{
    struct id_list same;
    EEG_TRY(sql_ids(txn, &same, "SELECT id FROM recordings WHERE content_hash = ?",
                    ARGS(TEXT(recording->content_hash))));
    *created = same.count == 0;
    if (!*created) {
        recording->id = same.ids[0];
        return sql_run(txn,
                       "UPDATE recordings SET age_months = coalesce(age_months, ?) WHERE id = ?",
                       ARGS(INT_UNLESS_NEGATIVE(recording->age_months), INT(recording->id)));
    }
    return sql_insert(txn, &recording->id,
                      "INSERT INTO recordings (content_hash, bytes, duration_us, simulated,"
                      " age_months, created_at) VALUES (?, ?, ?, ?, ?, ?)",
                      ARGS(TEXT(recording->content_hash), INT(recording->bytes),
                           INT(recording->duration_us), INT(recording->simulated),
                           INT_UNLESS_NEGATIVE(recording->age_months), INT(clock_now_us())));
}

/* A clip of the whole of a recording may be that recording again, which must not descend from
 * itself. */
static enum eeg_status link_to_parent(struct txn *txn, const struct recording *clip)
{
    struct recording parent;
    EEG_TRY(store_get_recording(txn, clip->parent_id, &parent));
    if (parent.family_id == clip->id) return EEG_OK;
    EEG_TRY(sql_run(txn,
                    "UPDATE recordings AS c SET parent_id = p.id, parent_offset_us = ?,"
                    " patient_id = coalesce(c.patient_id, p.patient_id),"
                    " age_months = coalesce(c.age_months, p.age_months),"
                    " state = coalesce(c.state, p.state)"
                    " FROM recordings p WHERE p.id = ? AND c.id = ? AND c.parent_id IS NULL",
                    ARGS(INT(clip->parent_offset_us), INT(parent.id), INT(clip->id))));
    if (sql_changes(txn) == 0) return EEG_OK;
    return sql_run(txn,
                   "INSERT OR IGNORE INTO recording_labels"
                   " SELECT ?, name, value FROM recording_labels WHERE recording_id = ?",
                   ARGS(INT(clip->id), INT(parent.id)));
}

enum eeg_status store_add_recording(struct txn *txn, struct recording *recording, bool *created)
{
    EEG_TRY(find_or_add(txn, recording, created));
    return recording->parent_id ? link_to_parent(txn, recording) : EEG_OK;
}

enum eeg_status store_add_file_notes(struct txn *txn, int64_t recording_id,
                                     const struct edf_warnings *warnings,
                                     const struct edf_events *events)
{
    for (size_t i = 0; warnings && i < warnings->count; i++)
        EEG_TRY(sql_run(txn, "INSERT OR IGNORE INTO recording_warnings VALUES (?, ?)",
                        ARGS(INT(recording_id), TEXT(warnings->items[i]))));
    /* Only earlier uploads count as having an event: one file may well hold it twice. */
    int64_t earlier;
    EEG_TRY(sql_int(txn, &earlier, "SELECT max(id) FROM recording_events", NULL));
    for (size_t i = 0; i < events->count; i++) {
        const struct edf_event *event = &events->items[i];
        EEG_TRY(sql_run(txn,
                        "INSERT INTO recording_events (recording_id, start_us, duration_us, text,"
                        " channel) SELECT ?1, ?2, ?3, ?4, ?6"
                        " WHERE NOT EXISTS (SELECT 1 FROM recording_events"
                        " WHERE recording_id = ?1 AND start_us = ?2 AND duration_us = ?3"
                        " AND text = ?4 AND channel IS ?6 AND id <= ?5)",
                        ARGS(INT(recording_id), INT(event->start_us), INT(event->duration_us),
                             TEXT(event->text), INT(earlier), TEXT(event->channel))));
    }
    return EEG_OK;
}

enum eeg_status store_add_to_dataset(struct txn *txn, int64_t dataset_id,
                                     const struct recording *recording)
{
    EEG_TRY(sql_run(txn,
                    "INSERT OR IGNORE INTO dataset_recordings (dataset_id, recording_id, name)"
                    " VALUES (?, ?, ?)",
                    ARGS(INT(dataset_id), INT(recording->id), TEXT(recording->name))));
    return sql_run(txn,
                   "INSERT OR IGNORE INTO trial_recordings SELECT t.id, ? FROM trials t"
                   " JOIN trial_datasets td ON td.trial_id = t.id"
                   " WHERE td.dataset_id = ? AND t.state = 'draft'",
                   ARGS(INT(recording->id), INT(dataset_id)));
}

static enum eeg_status read_labels(struct txn *txn, struct recording *recordings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct label_list *labels = &recordings[i].labels;
        EEG_TRY(sql_rows(txn, &label_shape, &labels->items, &labels->count,
                         "SELECT name, value FROM recording_labels WHERE recording_id = ?"
                         " ORDER BY name",
                         ARGS(INT(recordings[i].id))));
    }
    return EEG_OK;
}

enum eeg_status store_get_recording(struct txn *txn, int64_t id, struct recording *recording)
{
    EEG_TRY(sql_row(txn, &recording_shape, recording, "recording",
                    SELECT_RECORDING(FIRST_NAME) " WHERE r.id = ?", ARGS(INT(id))));
    return read_labels(txn, recording, 1);
}

enum eeg_status store_dataset_recordings(struct txn *txn, int64_t dataset_id, struct page page,
                                         struct recording_list *list)
{
    EEG_TRY(
        sql_rows(txn, &recording_shape, &list->items, &list->count,
                 SELECT_RECORDING("dr.name") " JOIN dataset_recordings dr"
                                             " ON dr.recording_id = r.id WHERE dr.dataset_id = ?"
                                             " ORDER BY dr.id LIMIT ? OFFSET ?",
                 ARGS(INT(dataset_id), PAGE(page))));
    return read_labels(txn, list->items, list->count);
}

enum eeg_status store_trial_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       struct page page, struct recording_list *list)
{
    static const char sql[] = SELECT_RECORDING(
        FIRST_NAME) " JOIN trial_recordings tr ON tr.recording_id = r.id"
                    " LEFT JOIN readings g ON g.trial_id = ?1 AND g.scorer_id = ?2 AND "
                    "g.recording_id = r.id"
                    " WHERE tr.trial_id = ?1 ORDER BY g.position, r.id LIMIT ?3 OFFSET ?4";
    EEG_TRY(sql_rows(txn, &recording_shape, &list->items, &list->count, sql,
                     ARGS(INT(trial_id), INT(scorer_id), PAGE(page))));
    return read_labels(txn, list->items, list->count);
}

enum eeg_status store_patient_recordings(struct txn *txn, struct recording_list *list)
{
    return sql_rows(txn, &recording_shape, &list->items, &list->count,
                    SELECT_RECORDING("NULL") " WHERE p.code IS NOT NULL ORDER BY p.code", NULL);
}

enum eeg_status store_recording_warnings(struct txn *txn, int64_t id, struct text_list *warnings)
{
    return sql_texts(txn, warnings,
                     "SELECT text FROM recording_warnings WHERE recording_id = ? ORDER BY rowid",
                     ARGS(INT(id)));
}

enum eeg_status store_count_events(struct txn *txn, int64_t id, int64_t *count)
{
    return sql_int(txn, count, "SELECT count(*) FROM recording_events WHERE recording_id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_recording_events(struct txn *txn, int64_t id, struct page page,
                                       struct edf_events *events)
{
    return sql_rows(txn, &event_shape, &events->items, &events->count,
                    "SELECT start_us, duration_us, text, channel FROM recording_events"
                    " WHERE recording_id = ? ORDER BY start_us, id LIMIT ? OFFSET ?",
                    ARGS(INT(id), PAGE(page)));
}
