#include "store/removal.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "store/details.h"
#include "store/files.h"
#include "store/sql.h"

/* For the trial `t`, and the recording ?2. */
#define HAS_IT_FROM_A_DATASET                                                         \
    "EXISTS (SELECT 1 FROM trial_datasets JOIN dataset_recordings USING (dataset_id)" \
    " WHERE trial_id = t.id AND recording_id = ?2)"
#define USES_DATASET "t.id IN (SELECT trial_id FROM trial_datasets WHERE dataset_id = ?1)"

enum eeg_status store_is_in_dataset(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                    bool *is_in)
{
    return sql_exists(txn, is_in,
                      "SELECT 1 FROM dataset_recordings WHERE dataset_id = ? AND recording_id = ?",
                      ARGS(INT(dataset_id), INT(recording_id)));
}

enum eeg_status store_trials_of_dataset(struct txn *txn, int64_t dataset_id,
                                        struct text_list *names)
{
    return sql_texts(txn, names, "SELECT name FROM trials t WHERE " USES_DATASET " ORDER BY id",
                     ARGS(INT(dataset_id)));
}

enum eeg_status store_take_from_dataset(struct txn *txn, int64_t dataset_id, int64_t recording_id)
{
    EEG_TRY(sql_run(txn, "DELETE FROM dataset_recordings WHERE dataset_id = ? AND recording_id = ?",
                    ARGS(INT(dataset_id), INT(recording_id))));
    return sql_run(txn,
                   "DELETE FROM trial_recordings WHERE recording_id = ?2 AND trial_id IN"
                   " (SELECT id FROM trials t WHERE state = 'draft' AND " USES_DATASET
                   " AND NOT " HAS_IT_FROM_A_DATASET " AND NOT EXISTS"
                   " (SELECT 1 FROM readings WHERE trial_id = t.id AND recording_id = ?2))",
                   ARGS(INT(dataset_id), INT(recording_id)));
}

enum eeg_status store_trials_needing(struct txn *txn, int64_t dataset_id, int64_t recording_id,
                                     struct text_list *names)
{
    return sql_texts(txn, names,
                     "SELECT name FROM trials t JOIN trial_recordings tr ON tr.trial_id = t.id"
                     " WHERE tr.recording_id = ?2 AND ((" USES_DATASET
                     " AND NOT " HAS_IT_FROM_A_DATASET ") OR NOT EXISTS"
                     " (SELECT 1 FROM dataset_recordings WHERE recording_id = ?2)) ORDER BY t.id",
                     ARGS(INT(dataset_id), INT(recording_id)));
}

enum eeg_status store_is_in_any_dataset(struct txn *txn, int64_t recording_id, bool *is_in)
{
    return sql_exists(txn, is_in, "SELECT 1 FROM dataset_recordings WHERE recording_id = ?",
                      ARGS(INT(recording_id)));
}

enum eeg_status store_gold_holding(struct txn *txn, int64_t recording_id, struct text_list *names)
{
    return sql_texts(txn, names,
                     "SELECT name FROM gold_standards WHERE id IN"
                     " (SELECT gold_id FROM gold_recordings WHERE recording_id = ?1"
                     " UNION SELECT gold_id FROM gold_items WHERE recording_id = ?1)",
                     ARGS(INT(recording_id)));
}

enum eeg_status store_datasets_of_clips(struct txn *txn, int64_t recording_id,
                                        struct text_list *names)
{
    return sql_texts(txn, names,
                     "SELECT name FROM datasets WHERE id IN (SELECT dataset_id FROM recordings r"
                     " JOIN dataset_recordings ON recording_id = r.id WHERE parent_id = ?)"
                     " ORDER BY id",
                     ARGS(INT(recording_id)));
}

enum eeg_status store_delete_recording(struct txn *txn, int64_t recording_id)
{
    static const char *const statements[] = {
        "DELETE FROM recording_labels WHERE recording_id = ?",
        "DELETE FROM recording_events WHERE recording_id = ?",
        "DELETE FROM recording_warnings WHERE recording_id = ?",
        "UPDATE recordings SET parent_id = NULL WHERE parent_id = ?",
        "DELETE FROM recordings WHERE id = ?",
    };
    EEG_TRY(store_set_patient(txn, recording_id, NULL));
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        EEG_TRY(sql_run(txn, statements[i], ARGS(INT(recording_id))));
    return EEG_OK;
}

enum eeg_status store_delete_unused_file(struct txn *txn, const char *content_hash)
{
    const char *path;
    bool used;
    EEG_TRY(sql_exists(txn, &used, "SELECT 1 FROM recordings WHERE content_hash = ?",
                       ARGS(TEXT(content_hash))));
    EEG_TRY(store_file_path(txn, content_hash, &path));
    if (used || unlink(path) == 0 || errno == ENOENT) return EEG_OK;
    return EEG_FAIL(txn->err, EEG_IO, "io", "The recording is gone, but its file %s is not: %s.",
                    path, strerror(errno));
}

enum eeg_status store_delete_dataset(struct txn *txn, int64_t dataset_id)
{
    return sql_run(txn, "DELETE FROM datasets WHERE id = ?", ARGS(INT(dataset_id)));
}
