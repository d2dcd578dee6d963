/* accounts.h: users as an administrator manages them, and their one-time links. */
#pragma once

#include "store/users.h"

/* An invited user, or one who was reset, has no password until they follow their link. */
enum account_state { ACCOUNT_ACTIVE, ACCOUNT_INVITED, ACCOUNT_DEACTIVATED };
extern const char *const account_state_names[3];

struct account {
    struct user user;
    struct profile profile;
    enum account_state state;
    int64_t link_expires_at; /* 0 where there is no link. */
    int64_t trials;          /* That they score in. */
};

struct account_list {
    struct account *items;
    size_t count;
};

enum eeg_status store_list_accounts(struct txn *txn, struct page page, struct account_list *list);
enum eeg_status store_get_account(struct txn *txn, int64_t id, struct account *account);
enum eeg_status store_find_account(struct txn *txn, const char *name, struct account *account);

/* The imported and simulated readers, who are no users: only the id, name and profile mean
 * anything. */
enum eeg_status store_list_other_readers(struct txn *txn, struct page page,
                                         struct account_list *list);
enum eeg_status store_get_other_reader(struct txn *txn, int64_t id, struct account *account);

enum eeg_status store_set_role(struct txn *txn, int64_t id, enum role role);
enum eeg_status store_set_deactivated(struct txn *txn, int64_t id, bool deactivated);

/* Whether any administrator can sign in. */
enum eeg_status store_has_administrator(struct txn *txn, bool *has);

/* End the user's sign-ins, tokens and link. */
enum eeg_status store_end_access(struct txn *txn, int64_t id);

/* Replaces any earlier link. Setting a password uses it up. */
enum eeg_status store_add_link(struct txn *txn, int64_t id, const char *secret_hash,
                               int64_t expires_at);

/* Finds none that has expired. */
enum eeg_status store_find_link(struct txn *txn, const char *secret_hash, struct account *account);

enum eeg_status store_log_user_action(struct txn *txn, int64_t user_id, const char *action,
                                      int64_t subject_id);
