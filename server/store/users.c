#include "store/users.h"

#include "base/clock.h"
#include "store/sql.h"

const char *const role_names[4] = {"admin", "analyst", "scorer", "worker"};
static const char *const credential_kind_names[] = {"session", "token"};

#define SELECT_CREDENTIAL                                                           \
    "SELECT c.id, c.kind, c.name, c.created_at, c.expires_at, u.id, s.name, u.role" \
    " FROM credentials c JOIN users u ON u.id = c.user_id JOIN scorers s ON s.id = u.id"

static const struct sql_shape profile_shape =
    SHAPE(struct profile, COLUMN(struct profile, scorer_id), COLUMN(struct profile, group),
          COLUMN(struct profile, affiliation), COLUMN(struct profile, certification),
          COLUMN(struct profile, years));

static const struct sql_shape login_shape =
    SHAPE(struct login, COLUMN(struct login, user.id), COLUMN(struct login, user.name),
          ENUM_COLUMN(struct login, user.role, role_names), COLUMN(struct login, password_hash));

static const struct sql_shape credential_shape = SHAPE(
    struct credential, COLUMN(struct credential, id),
    ENUM_COLUMN(struct credential, kind, credential_kind_names), COLUMN(struct credential, name),
    COLUMN(struct credential, created_at), COLUMN(struct credential, expires_at),
    COLUMN(struct credential, user.id), COLUMN(struct credential, user.name),
    ENUM_COLUMN(struct credential, user.role, role_names));

enum eeg_status store_add_scorer(struct txn *txn, const char *name, const char *kind, int64_t *id)
{
    bool taken;
    EEG_TRY(sql_exists(txn, &taken, "SELECT 1 FROM scorers WHERE name = ?", ARGS(TEXT(name))));
    if (taken)
        return EEG_FAIL(txn->err, EEG_CONFLICT, "name_taken", "The name '%s' is taken.", name);
    return sql_insert(txn, id, "INSERT INTO scorers (name, kind) VALUES (?, ?)",
                      ARGS(TEXT(name), TEXT(kind)));
}

enum eeg_status store_add_user(struct txn *txn, struct user *user, const char *password_hash)
{
    EEG_TRY(sql_run(txn,
                    "UPDATE OR IGNORE scorers SET name = name || '" IMPORTED_SUFFIX "'"
                    " WHERE name = ? AND kind IN ('imported', 'machine')",
                    ARGS(TEXT(user->name))));
    EEG_TRY(store_add_scorer(txn, user->name, "human", &user->id));
    return sql_run(txn,
                   "INSERT INTO users (id, role, password_hash, created_at) VALUES (?, ?, ?, ?)",
                   ARGS(INT(user->id), TEXT(role_names[user->role]), TEXT(password_hash),
                        INT(clock_now_us())));
}

enum eeg_status store_scorer_profiles(struct txn *txn, struct profile_list *list)
{
    return sql_rows(txn, &profile_shape, &list->items, &list->count,
                    "SELECT id, group_name, affiliation, certification, coalesce(years, -1)"
                    " FROM scorers ORDER BY id",
                    NULL);
}

enum eeg_status store_set_profile(struct txn *txn, const struct profile *profile)
{
    return sql_run(txn,
                   "UPDATE scorers SET group_name = ?, affiliation = ?, certification = ?,"
                   " years = ? WHERE id = ?",
                   ARGS(TEXT(profile->group), TEXT(profile->affiliation),
                        TEXT(profile->certification), INT_UNLESS_NEGATIVE(profile->years),
                        INT(profile->scorer_id)));
}

enum eeg_status store_can_score(struct txn *txn, int64_t id, bool *can_score)
{
    return sql_exists(txn, can_score,
                      "SELECT 1 FROM scorers LEFT JOIN users USING (id)"
                      " WHERE id = ? AND role IS NOT 'worker' AND kind IN ('human', 'simulated')"
                      " AND deactivated_at IS NULL",
                      ARGS(INT(id)));
}

enum eeg_status store_find_login(struct txn *txn, const char *name, struct login *login)
{
    return sql_row(txn, &login_shape, login, "user",
                   "SELECT id, name, role, password_hash FROM users JOIN scorers USING (id)"
                   " WHERE name = ? AND deactivated_at IS NULL AND password_hash != ''",
                   ARGS(TEXT(name)));
}

enum eeg_status store_set_password(struct txn *txn, int64_t user_id, const char *password_hash,
                                   int64_t kept_id)
{
    EEG_TRY(sql_run(txn, "UPDATE users SET password_hash = ? WHERE id = ?",
                    ARGS(TEXT(password_hash), INT(user_id))));
    EEG_TRY(sql_run(txn, "DELETE FROM password_links WHERE user_id = ?", ARGS(INT(user_id))));
    return sql_run(txn,
                   "DELETE FROM credentials WHERE user_id = ? AND kind = 'session' AND id != ?",
                   ARGS(INT(user_id), INT(kept_id)));
}

enum eeg_status store_add_credential(struct txn *txn, struct credential *credential,
                                     const char *secret_hash)
{
    EEG_TRY(sql_run(txn, "DELETE FROM credentials WHERE expires_at <= ?",
                    ARGS(INT(credential->created_at))));
    return sql_insert(txn, &credential->id,
                      "INSERT INTO credentials (user_id, kind, name, secret_hash, created_at,"
                      " expires_at) VALUES (?, ?, ?, ?, ?, ?)",
                      ARGS(INT(credential->user.id), TEXT(credential_kind_names[credential->kind]),
                           TEXT(credential->name), TEXT(secret_hash), INT(credential->created_at),
                           ID(credential->expires_at)));
}

enum eeg_status store_find_credential(struct txn *txn, enum credential_kind kind,
                                      const char *secret_hash, struct credential *credential)
{
    return sql_row(txn, &credential_shape, credential, "sign-in",
                   SELECT_CREDENTIAL " WHERE secret_hash = ? AND c.kind = ?"
                                     " AND u.deactivated_at IS NULL"
                                     " AND (expires_at IS NULL OR expires_at > ?)",
                   ARGS(TEXT(secret_hash), TEXT(credential_kind_names[kind]), INT(clock_now_us())));
}

enum eeg_status store_list_tokens(struct txn *txn, int64_t user_id, struct page page,
                                  struct credential_list *list)
{
    return sql_rows(txn, &credential_shape, &list->items, &list->count,
                    SELECT_CREDENTIAL " WHERE user_id = ? AND c.kind = 'token'"
                                      " ORDER BY c.id LIMIT ? OFFSET ?",
                    ARGS(INT(user_id), PAGE(page)));
}

enum eeg_status store_delete_credential(struct txn *txn, int64_t user_id, enum credential_kind kind,
                                        int64_t id)
{
    const char *kind_name = credential_kind_names[kind];
    EEG_TRY(sql_run(txn, "DELETE FROM credentials WHERE id = ? AND user_id = ? AND kind = ?",
                    ARGS(INT(id), INT(user_id), TEXT(kind_name))));
    if (sql_changes(txn) > 0) return EEG_OK;
    return EEG_FAIL(txn->err, EEG_NOT_FOUND, "not_found", "There is no such %s.", kind_name);
}

enum eeg_status store_log_action(struct txn *txn, int64_t user_id, const char *action,
                                 int64_t trial_id, int64_t recording_id)
{
    return sql_run(
        txn,
        "INSERT INTO audit_log (user_id, action, trial_id, recording_id, logged_at)"
        " VALUES (?, ?, ?, ?, ?)",
        ARGS(INT(user_id), TEXT(action), ID(trial_id), ID(recording_id), INT(clock_now_us())));
}
