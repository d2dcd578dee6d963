#include "store/exports.h"

#include <unistd.h>

#include "store/files.h"
#include "store/sql.h"

static const struct sql_shape coverage_shape =
    SHAPE(struct coverage, COLUMN(struct coverage, scorer_id),
          COLUMN(struct coverage, recording_id), COLUMN(struct coverage, done),
          COLUMN(struct coverage, items), COLUMN(struct coverage, reading_ms));

enum eeg_status store_trial_coverage(struct txn *txn, const struct trial *trial,
                                     struct coverage_list *list)
{
    const char *sql =
        trial_takes_marks(trial)
            ? "SELECT scorer_id, recording_id, done_at IS NOT NULL, -1, coalesce(reading_ms, -1)"
              " FROM readings WHERE trial_id = ?"
            : "SELECT scorer_id, recording_id, min(class_id IS NOT NULL OR cannot_read IS TRUE),"
              " count(*), coalesce(sum(reading_ms), -1) FROM showings s"
              " JOIN items i ON i.id = item_id LEFT JOIN classifications ON showing_id = s.id"
              " WHERE s.trial_id = ? AND repeat_of IS NULL AND NOT practice"
              " AND s.round = 1 AND withdrawn_at IS NULL"
              " GROUP BY scorer_id, recording_id";
    return sql_rows(txn, &coverage_shape, &list->items, &list->count, sql, ARGS(INT(trial->id)));
}

enum eeg_status store_scratch_file(struct txn *txn, int *fd)
{
    struct incoming_file file = {0};
    EEG_TRY(store_begin_file(txn, &file));
    unlink(file.path); /* Where this fails, the next start clears it. */
    *fd = file.fd;
    return EEG_OK;
}
