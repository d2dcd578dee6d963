#include "study/users.h"

#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "study/secrets.h"

enum { MAX_USERNAME = 64 };

enum eeg_status check_username(struct call *call, const char **name)
{
    /* ASCII, so that no two names look alike; no colon, which HTTP Basic cannot carry. */
    static const char allowed[] = LETTERS_AND_DIGITS "._-@+";
    EEG_TRY(check_name(call, "username", name, MAX_USERNAME));
    if (strspn(*name, allowed) == strlen(*name)) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "bad_name",
                     "A username may hold only the letters A to Z, digits and . _ - @ +");
}

static enum eeg_status check_optional(struct call *call, const char *what, const char **text)
{
    if (*text && (*text)[strspn(*text, " \t\r\n")] == '\0') *text = NULL;
    return *text ? check_name(call, what, text, MAX_NAME_LENGTH) : EEG_OK;
}

enum eeg_status check_profile(struct call *call, struct profile *profile)
{
    EEG_TRY(check_optional(call, "group", &profile->group));
    EEG_TRY(check_optional(call, "affiliation", &profile->affiliation));
    EEG_TRY(check_optional(call, "certification", &profile->certification));
    if (profile->years <= MAX_YEARS) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "bad_field",
                     "The years of experience must be from 0 to %d.", MAX_YEARS);
}

/* Inside the caller's write. */
static enum eeg_status add_user(struct call *call, struct user *user, const char *password_hash,
                                struct profile profile)
{
    EEG_TRY(check_username(call, &user->name));
    EEG_TRY(check_profile(call, &profile));
    EEG_TRY(store_add_user(&call->txn, user, password_hash));
    profile.scorer_id = user->id;
    EEG_TRY(store_set_profile(&call->txn, &profile));
    return store_log_user_action(&call->txn, call->user.id, "add_user", user->id);
}

enum eeg_status study_add_user(struct call *call, struct user *user, const char *password)
{
    struct password_hash hash;
    EEG_TRY(check_username(call, &user->name));
    EEG_TRY(hash_new_password(call, password, &hash));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(add_user(call, user, hash.text, (struct profile){.years = -1}));
    return txn_commit(&call->txn);
}

static enum eeg_status give_link(struct call *call, struct account *account, const char **secret)
{
    int64_t id = account->user.id;
    int64_t lasts_us = call->study->config->link_days * 86400 * US_PER_SECOND;
    EEG_TRY(make_secret(call, secret));
    EEG_TRY(store_add_link(&call->txn, id, hash_secret(*secret).text, clock_now_us() + lasts_us));
    return store_get_account(&call->txn, id, account);
}

enum eeg_status study_invite_user(struct call *call, struct account *account, const char **secret)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(add_user(call, &account->user, "", account->profile));
    EEG_TRY(give_link(call, account, secret));
    return txn_commit(&call->txn);
}

static enum eeg_status keep_an_administrator(struct call *call)
{
    bool remains;
    EEG_TRY(store_has_administrator(&call->txn, &remains));
    if (remains) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "last_administrator",
                     "That would leave no administrator who can sign in.");
}

enum eeg_status study_reset_user(struct call *call, int64_t id, struct account *account,
                                 const char **secret)
{
    struct txn *txn = &call->txn;
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_get_account(txn, id, account));
    if (id == call->user.id)
        return CALL_FAIL(call, EEG_CONFLICT, "own_account",
                         "Change your own password on your account's page.");
    if (account->state == ACCOUNT_DEACTIVATED)
        return CALL_FAIL(call, EEG_CONFLICT, "deactivated",
                         "%s is deactivated. Reactivate them first.", account->user.name);
    EEG_TRY(store_set_password(txn, id, "", 0));
    EEG_TRY(store_end_access(txn, id));
    EEG_TRY(keep_an_administrator(call));
    EEG_TRY(give_link(call, account, secret));
    EEG_TRY(store_log_user_action(txn, call->user.id, "reset_user", id));
    return txn_commit(txn);
}

enum eeg_status study_force_password(struct call *call, const char *name, const char *password)
{
    struct txn *txn = &call->txn;
    struct password_hash hash;
    struct account account;
    EEG_TRY(hash_new_password(call, password, &hash));
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_find_account(txn, name, &account));
    EEG_TRY(store_set_password(txn, account.user.id, hash.text, 0));
    EEG_TRY(store_end_access(txn, account.user.id));
    EEG_TRY(store_set_deactivated(txn, account.user.id, false));
    EEG_TRY(store_log_user_action(txn, call->user.id, "reset_user", account.user.id));
    return txn_commit(txn);
}

enum eeg_status study_list_users(struct call *call, struct page page, struct account_list *list)
{
    return store_list_accounts(&call->txn, page, list);
}

enum eeg_status study_get_user(struct call *call, int64_t id, struct account *account)
{
    return store_get_account(&call->txn, id, account);
}

static enum eeg_status change_role(struct call *call, const struct account *account, enum role role)
{
    if (role == account->user.role) return EEG_OK;
    if (role == ROLE_WORKER && account->trials > 0)
        return CALL_FAIL(call, EEG_CONFLICT, "scores_in_trials",
                         "%s scores in a trial, which a worker cannot.", account->user.name);
    EEG_TRY(store_set_role(&call->txn, account->user.id, role));
    return store_log_user_action(&call->txn, call->user.id, "change_role", account->user.id);
}

static enum eeg_status change_activity(struct call *call, const struct account *account,
                                       bool active)
{
    int64_t id = account->user.id;
    if (active == (account->state != ACCOUNT_DEACTIVATED)) return EEG_OK;
    EEG_TRY(store_set_deactivated(&call->txn, id, !active));
    EEG_TRY(store_end_access(&call->txn, id));
    return store_log_user_action(&call->txn, call->user.id,
                                 active ? "reactivate_user" : "deactivate_user", id);
}

static enum eeg_status change_profile(struct call *call, const struct user_change *change,
                                      struct profile *profile)
{
    if (change->set_group) profile->group = change->profile.group;
    if (change->set_affiliation) profile->affiliation = change->profile.affiliation;
    if (change->set_certification) profile->certification = change->profile.certification;
    if (change->set_years) profile->years = change->profile.years;
    EEG_TRY(check_profile(call, profile));
    return store_set_profile(&call->txn, profile);
}

enum eeg_status study_list_other_readers(struct call *call, struct page page,
                                         struct account_list *list)
{
    return store_list_other_readers(&call->txn, page, list);
}

enum eeg_status study_change_other_reader(struct call *call, int64_t id,
                                          const struct user_change *change, struct account *account)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_other_reader(&call->txn, id, account));
    EEG_TRY(change_profile(call, change, &account->profile));
    return txn_commit(&call->txn);
}

enum eeg_status study_change_user(struct call *call, int64_t id, const struct user_change *change)
{
    struct account account;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_account(&call->txn, id, &account));
    EEG_TRY(change_profile(call, change, &account.profile));
    if (change->role >= 0) EEG_TRY(change_role(call, &account, (enum role)change->role));
    if (change->active >= 0) EEG_TRY(change_activity(call, &account, change->active));
    EEG_TRY(keep_an_administrator(call));
    return txn_commit(&call->txn);
}

enum eeg_status study_check_link(struct call *call, const char *secret, struct account *account)
{
    enum eeg_status status = store_find_link(&call->txn, hash_secret(secret).text, account);
    if (status != EEG_NOT_FOUND) return status;
    return CALL_FAIL(call, EEG_NOT_FOUND, "bad_link",
                     "This link has been used, has expired or is incomplete. If you have chosen a "
                     "password, sign in; else ask your administrator for a new link.");
}

enum eeg_status study_follow_link(struct call *call, const char *secret, const char *password)
{
    struct account account;
    struct password_hash hash;
    /* Looked at twice, so that a stranger's request costs no hash and the hash holds no lock. */
    EEG_TRY(study_check_link(call, secret, &account));
    EEG_TRY(hash_new_password(call, password, &hash));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(study_check_link(call, secret, &account));
    EEG_TRY(store_set_password(&call->txn, account.user.id, hash.text, 0));
    EEG_TRY(store_log_user_action(&call->txn, account.user.id, "follow_link", account.user.id));
    call->user = account.user;
    return txn_commit(&call->txn);
}
