#include "store/preferences.h"

#include "base/clock.h"
#include "store/sql.h"

static const struct sql_shape preference_shape =
    SHAPE(struct preference, COLUMN(struct preference, name), COLUMN(struct preference, value));

enum eeg_status store_list_preferences(struct txn *txn, int64_t user_id, struct page page,
                                       struct preference_list *list)
{
    return sql_rows(txn, &preference_shape, &list->items, &list->count,
                    "SELECT name, value FROM preferences WHERE user_id = ?"
                    " ORDER BY name LIMIT ? OFFSET ?",
                    ARGS(INT(user_id), PAGE(page)));
}

enum eeg_status store_put_preference(struct txn *txn, int64_t user_id, struct preference preference,
                                     int64_t kept)
{
    if (!preference.value)
        return sql_run(txn, "DELETE FROM preferences WHERE user_id = ? AND name = ?",
                       ARGS(INT(user_id), TEXT(preference.name)));
    EEG_TRY(sql_run(
        txn, "REPLACE INTO preferences (user_id, name, updated_at, value) VALUES (?, ?, ?, ?)",
        ARGS(INT(user_id), TEXT(preference.name), INT(clock_now_us()), TEXT(preference.value))));
    /* Names with a dot are of one trial or recording, and pile up, so they go first. */
    return sql_run(txn,
                   "DELETE FROM preferences WHERE rowid IN (SELECT rowid FROM preferences"
                   " WHERE user_id = ? ORDER BY instr(name, '.') > 0, updated_at DESC"
                   " LIMIT -1 OFFSET ?)",
                   ARGS(INT(user_id), INT(kept)));
}
