/* users.h: scorers, users, their sign-ins and tokens, and the log of what they looked at. */
#pragma once

#include "store/store.h"

enum role { ROLE_ADMIN, ROLE_ANALYST, ROLE_SCORER, ROLE_WORKER };
extern const char *const role_names[4];

/* `id` and `name` are also those of the user's scorer. */
struct user {
    int64_t id;
    const char *name;
    enum role role;
};

/* Names are unique whatever their case; a taken one is EEG_CONFLICT. */
enum eeg_status store_add_scorer(struct txn *txn, const char *name, const char *kind, int64_t *id);

/* Tells an imported scorer from the user of the same name. No username can end in it. */
#define IMPORTED_SUFFIX " (imported)"

/* Adds the user's scorer too, and sets `user->id`. An imported namesake gets the suffix. */
enum eeg_status store_add_user(struct txn *txn, struct user *user, const char *password_hash);

/* What reports can split readers by. Each text may be NULL. */
struct profile {
    int64_t scorer_id;
    const char *group, *affiliation, *certification;
    int64_t years; /* Of experience; negative where unknown. */
};

struct profile_list {
    struct profile *items;
    size_t count;
};

/* Of every scorer, users or not, in order of id. */
enum eeg_status store_scorer_profiles(struct txn *txn, struct profile_list *list);
enum eeg_status store_set_profile(struct txn *txn, const struct profile *profile);

/* Whether trials can be given to this id: a person but no worker, unless deactivated, or a
 * simulated one. */
enum eeg_status store_can_score(struct txn *txn, int64_t id, bool *can_score);

struct login {
    struct user user;
    const char *password_hash;
};

/* Finds nobody who is deactivated or has no password. */
enum eeg_status store_find_login(struct txn *txn, const char *name, struct login *login);

/* Also ends the user's link, and their browser sign-ins except the credential `kept_id`. */
enum eeg_status store_set_password(struct txn *txn, int64_t user_id, const char *password_hash,
                                   int64_t kept_id);

enum credential_kind { CREDENTIAL_SESSION, CREDENTIAL_TOKEN };

struct credential {
    int64_t id;
    enum credential_kind kind;
    const char *name;
    int64_t created_at;
    int64_t expires_at; /* 0 for never. */
    struct user user;
};

struct credential_list {
    struct credential *items;
    size_t count;
};

/* Sets `credential->id`, and clears away any that have expired. */
enum eeg_status store_add_credential(struct txn *txn, struct credential *credential,
                                     const char *secret_hash);

/* Finds none that has expired. */
enum eeg_status store_find_credential(struct txn *txn, enum credential_kind kind,
                                      const char *secret_hash, struct credential *credential);

enum eeg_status store_list_tokens(struct txn *txn, int64_t user_id, struct page page,
                                  struct credential_list *list);

enum eeg_status store_delete_credential(struct txn *txn, int64_t user_id, enum credential_kind kind,
                                        int64_t id);

enum eeg_status store_log_action(struct txn *txn, int64_t user_id, const char *action,
                                 int64_t trial_id, int64_t recording_id);
