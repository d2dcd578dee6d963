#include "store/details.h"

#include "store/families.h"
#include "store/sql.h"

static const struct sql_shape name_shape =
    SHAPE(struct recording_name, COLUMN(struct recording_name, recording_id),
          COLUMN(struct recording_name, name), COLUMN(struct recording_name, content_hash));

enum eeg_status store_set_patient(struct txn *txn, int64_t recording_id, const char *code)
{
    int64_t former;
    EEG_TRY(sql_int(txn, &former, "SELECT patient_id FROM recordings WHERE id = ?",
                    ARGS(INT(recording_id))));
    if (code)
        EEG_TRY(sql_run(txn, "INSERT OR IGNORE INTO patients (code) VALUES (?)", ARGS(TEXT(code))));
    EEG_TRY(sql_run(txn,
                    "UPDATE recordings SET patient_id = (SELECT id FROM patients WHERE code = ?)"
                    " WHERE id = ?",
                    ARGS(TEXT(code), INT(recording_id))));
    return sql_run(txn,
                   "DELETE FROM patients WHERE id = ?1"
                   " AND NOT EXISTS (SELECT 1 FROM recordings WHERE patient_id = ?1)",
                   ARGS(INT(former)));
}

enum eeg_status store_set_age(struct txn *txn, int64_t recording_id, int64_t months)
{
    return sql_run(txn, "UPDATE recordings SET age_months = ? WHERE id = ?",
                   ARGS(INT_UNLESS_NEGATIVE(months), INT(recording_id)));
}

enum eeg_status store_set_state(struct txn *txn, int64_t recording_id, const char *state)
{
    return sql_run(txn, "UPDATE recordings SET state = ? WHERE id = ?",
                   ARGS(TEXT(state), INT(recording_id)));
}

enum eeg_status store_set_label(struct txn *txn, int64_t recording_id, const char *name,
                                const char *value)
{
    if (!value)
        return sql_run(txn, "DELETE FROM recording_labels WHERE recording_id = ? AND name = ?",
                       ARGS(INT(recording_id), TEXT(name)));
    return sql_run(txn, "INSERT OR REPLACE INTO recording_labels VALUES (?, ?, ?)",
                   ARGS(INT(recording_id), TEXT(name), TEXT(value)));
}

enum eeg_status store_set_file_name(struct txn *txn, int64_t recording_id, const char *name)
{
    return sql_run(txn,
                   "UPDATE dataset_recordings SET name = ?1 WHERE recording_id = ?2"
                   " AND name IS NOT ?1",
                   ARGS(TEXT(name), INT(recording_id)));
}

enum eeg_status store_patient_elsewhere(struct txn *txn, const char *code, int64_t dataset_id,
                                        const char **dataset_name)
{
    struct text_list names;
    EEG_TRY(sql_texts(txn, &names,
                      "WITH theirs AS MATERIALIZED (SELECT dataset_id, " FAMILY_OF_R " AS family"
                      " FROM patients p JOIN recordings r ON r.patient_id = p.id"
                      " JOIN dataset_recordings ON recording_id = r.id WHERE p.code = ?)"
                      " SELECT name FROM theirs JOIN datasets ON id = dataset_id WHERE family"
                      " NOT IN (SELECT family FROM theirs WHERE dataset_id = ?) LIMIT 1",
                      ARGS(TEXT(code), INT(dataset_id))));
    *dataset_name = names.count ? names.texts[0] : NULL;
    return EEG_OK;
}

enum eeg_status store_patient_has_name_twice(struct txn *txn, int64_t dataset_id,
                                             int64_t recording_id, bool *twice)
{
    return sql_exists(txn, twice,
                      "SELECT 1 FROM recordings r JOIN dataset_recordings d ON recording_id = r.id"
                      " WHERE dataset_id = ?1 AND r.id != ?2"
                      " AND patient_id = (SELECT patient_id FROM recordings WHERE id = ?2)"
                      " AND d.name = (SELECT name FROM dataset_recordings"
                      " WHERE dataset_id = ?1 AND recording_id = ?2)",
                      ARGS(INT(dataset_id), INT(recording_id)));
}

enum eeg_status store_trial_names(struct txn *txn, int64_t trial_id, struct name_list *list)
{
    return sql_rows(txn, &name_shape, &list->items, &list->count,
                    "SELECT DISTINCT recording_id, name, content_hash FROM trial_recordings"
                    " JOIN recordings r ON r.id = trial_recordings.recording_id"
                    " LEFT JOIN dataset_recordings USING (recording_id) WHERE trial_id = ?",
                    ARGS(INT(trial_id)));
}
