/* The database's user_version counts the files of migrations/ that it has been through. */
#include <inttypes.h>
#include <string.h>

#include "base/embedded.h"
#include "store/sql.h"

static enum eeg_status run_script(struct txn *txn, const char *script)
{
    if (!script) return EEG_FAIL_MEMORY(txn->err);
    sqlite3 *db = txn->connection->db;
    if (sqlite3_exec(db, script, NULL, NULL, NULL) != SQLITE_OK) return sql_failure(db, txn->err);
    return EEG_OK;
}

enum eeg_status sql_migrate(struct txn *txn)
{
    static const char folder[] = "migrations/";
    int64_t applied, known = 0;
    EEG_TRY(sql_int(txn, &applied, "PRAGMA user_version", NULL));
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        if (strncmp(file->path, folder, strlen(folder)) != 0 || ++known <= applied) continue;
        EEG_TRY(run_script(txn, file->bytes));
        EEG_TRY(run_script(txn, arena_format(txn->arena, "PRAGMA user_version = %" PRId64, known)));
    }
    if (applied > known)
        return EEG_FAIL(txn->err, EEG_CONFLICT, "newer_database",
                        "The database is of version %" PRId64 ", and this eegnet knows only up to "
                        "%" PRId64 ". Use a newer eegnet.",
                        applied, known);
    return EEG_OK;
}
