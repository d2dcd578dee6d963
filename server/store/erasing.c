#include "store/erasing.h"

#include "store/families.h"
#include "store/sql.h"

/* `kin` is every recording that descends from those which `firsts` selects. */
#define WITH_KIN(firsts)                                                                  \
    "WITH RECURSIVE kin (id) AS (" firsts " UNION SELECT c.id FROM recordings c JOIN kin" \
    " ON c.parent_id = kin.id) "

#define WITH_LISTED_KIN WITH_KIN("SELECT value FROM json_each(?1)")
#define WITH_DATASET_KIN                                                        \
    WITH_KIN("SELECT " FAMILY_OF_R " FROM dataset_recordings JOIN recordings r" \
             " ON r.id = recording_id WHERE dataset_id = ?")

static const struct sql_shape use_shape =
    SHAPE(struct text_use, COLUMN(struct text_use, text), COLUMN(struct text_use, count),
          COLUMN(struct text_use, recordings), COLUMN(struct text_use, recording_id),
          COLUMN(struct text_use, start_us));

enum eeg_status store_dataset_texts(struct txn *txn, int64_t dataset_id, struct page page,
                                    struct text_uses *uses)
{
    /* With min(), SQLite takes start_us from a row that has the minimum. */
    return sql_rows(txn, &use_shape, &uses->items, &uses->count,
                    WITH_DATASET_KIN
                    "SELECT text, count(*), count(DISTINCT recording_id), min(recording_id),"
                    " start_us FROM recording_events WHERE recording_id IN kin"
                    " GROUP BY text ORDER BY 3, 2, 1 LIMIT ? OFFSET ?",
                    ARGS(INT(dataset_id), PAGE(page)));
}

enum eeg_status store_erase_events(struct txn *txn, const char *families, const char *texts,
                                   int64_t *erased)
{
    EEG_TRY(sql_run(txn,
                    WITH_LISTED_KIN
                    "DELETE FROM recording_events WHERE recording_id IN kin"
                    " AND (?2 IS NULL OR text IN (SELECT value FROM json_each(?2)))",
                    ARGS(TEXT(families), TEXT(texts))));
    *erased = sql_changes(txn);
    return EEG_OK;
}

enum eeg_status store_erase_file_names(struct txn *txn, const char *families, int64_t *erased)
{
    EEG_TRY(sql_run(txn,
                    WITH_LISTED_KIN "UPDATE dataset_recordings SET name = NULL"
                                    " WHERE recording_id IN kin AND name IS NOT NULL",
                    ARGS(TEXT(families))));
    *erased = sql_changes(txn);
    return EEG_OK;
}
