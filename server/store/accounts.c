#include "store/accounts.h"

#include "base/clock.h"
#include "store/sql.h"

const char *const account_state_names[3] = {"active", "invited", "deactivated"};

#define SELECT_ACCOUNT                                                                          \
    "SELECT id, name, role, id, group_name, affiliation, certification, coalesce(years, -1),"   \
    " CASE WHEN deactivated_at THEN 'deactivated' WHEN password_hash = '' THEN 'invited'"       \
    " ELSE 'active' END, expires_at, (SELECT count(*) FROM trial_scorers WHERE scorer_id = id)" \
    " FROM users JOIN scorers USING (id) LEFT JOIN password_links ON user_id = id"

#define SELECT_OTHER_READER                                                                       \
    "SELECT id, name, 'scorer', id, group_name, affiliation, certification, coalesce(years, -1)," \
    " 'active', NULL, 0 FROM scorers WHERE kind IN ('imported', 'simulated')"                     \
    " AND id IN (SELECT scorer_id FROM trial_scorers)"

static const struct sql_shape account_shape = SHAPE(
    struct account, COLUMN(struct account, user.id), COLUMN(struct account, user.name),
    ENUM_COLUMN(struct account, user.role, role_names), COLUMN(struct account, profile.scorer_id),
    COLUMN(struct account, profile.group), COLUMN(struct account, profile.affiliation),
    COLUMN(struct account, profile.certification), COLUMN(struct account, profile.years),
    ENUM_COLUMN(struct account, state, account_state_names),
    COLUMN(struct account, link_expires_at), COLUMN(struct account, trials));

enum eeg_status store_list_accounts(struct txn *txn, struct page page, struct account_list *list)
{
    return sql_rows(txn, &account_shape, &list->items, &list->count,
                    SELECT_ACCOUNT " ORDER BY id LIMIT ? OFFSET ?", ARGS(PAGE(page)));
}

enum eeg_status store_get_account(struct txn *txn, int64_t id, struct account *account)
{
    return sql_row(txn, &account_shape, account, "user", SELECT_ACCOUNT " WHERE id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_find_account(struct txn *txn, const char *name, struct account *account)
{
    return sql_row(txn, &account_shape, account, "user", SELECT_ACCOUNT " WHERE name = ?",
                   ARGS(TEXT(name)));
}

enum eeg_status store_list_other_readers(struct txn *txn, struct page page,
                                         struct account_list *list)
{
    return sql_rows(txn, &account_shape, &list->items, &list->count,
                    SELECT_OTHER_READER " ORDER BY id LIMIT ? OFFSET ?", ARGS(PAGE(page)));
}

enum eeg_status store_get_other_reader(struct txn *txn, int64_t id, struct account *account)
{
    return sql_row(txn, &account_shape, account, "imported reader",
                   SELECT_OTHER_READER " AND id = ?", ARGS(INT(id)));
}

enum eeg_status store_set_role(struct txn *txn, int64_t id, enum role role)
{
    return sql_run(txn, "UPDATE users SET role = ? WHERE id = ?",
                   ARGS(TEXT(role_names[role]), INT(id)));
}

enum eeg_status store_set_deactivated(struct txn *txn, int64_t id, bool deactivated)
{
    int64_t at = deactivated ? clock_now_us() : 0;
    return sql_run(txn, "UPDATE users SET deactivated_at = ? WHERE id = ?", ARGS(ID(at), INT(id)));
}

enum eeg_status store_has_administrator(struct txn *txn, bool *has)
{
    return sql_exists(txn, has,
                      "SELECT 1 FROM users WHERE role = 'admin' AND deactivated_at IS NULL"
                      " AND password_hash != ''",
                      NULL);
}

enum eeg_status store_end_access(struct txn *txn, int64_t id)
{
    EEG_TRY(sql_run(txn, "DELETE FROM credentials WHERE user_id = ?", ARGS(INT(id))));
    return sql_run(txn, "DELETE FROM password_links WHERE user_id = ?", ARGS(INT(id)));
}

enum eeg_status store_add_link(struct txn *txn, int64_t id, const char *secret_hash,
                               int64_t expires_at)
{
    return sql_run(txn, "REPLACE INTO password_links VALUES (?, ?, ?)",
                   ARGS(INT(id), TEXT(secret_hash), INT(expires_at)));
}

enum eeg_status store_find_link(struct txn *txn, const char *secret_hash, struct account *account)
{
    return sql_row(txn, &account_shape, account, "link",
                   SELECT_ACCOUNT " WHERE secret_hash = ? AND expires_at > ?",
                   ARGS(TEXT(secret_hash), INT(clock_now_us())));
}

enum eeg_status store_log_user_action(struct txn *txn, int64_t user_id, const char *action,
                                      int64_t subject_id)
{
    return sql_run(txn,
                   "INSERT INTO audit_log (user_id, action, subject_id, logged_at)"
                   " VALUES (?, ?, ?, ?)",
                   ARGS(INT(user_id), TEXT(action), INT(subject_id), INT(clock_now_us())));
}
