/* users.h: adding, inviting and managing users. accounts.h has their own signing in. */
#pragma once

#include "store/accounts.h"
#include "study/call.h"

enum { MAX_YEARS = 80 };

/* Trims the name, and refuses one that no user may have. */
enum eeg_status check_username(struct call *call, const char **name);

/* Trims the texts; an empty one becomes NULL. */
enum eeg_status check_profile(struct call *call, struct profile *profile);

/* Sets `user->id`. */
enum eeg_status study_add_user(struct call *call, struct user *user, const char *password);

/* Add `account->user`, with its profile and no password, and fill in the rest of `account`.
 * `secret` is that of their one-time link, and cannot be had again. */
enum eeg_status study_invite_user(struct call *call, struct account *account, const char **secret);

/* End another user's password, sign-ins and tokens, and give them a new link. */
enum eeg_status study_reset_user(struct call *call, int64_t id, struct account *account,
                                 const char **secret);

/* The way back in for whoever has the data folder. Also reactivates the user. */
enum eeg_status study_force_password(struct call *call, const char *name, const char *password);

enum eeg_status study_list_users(struct call *call, struct page page, struct account_list *list);
enum eeg_status study_get_user(struct call *call, int64_t id, struct account *account);

struct user_change {
    int role;   /* Negative to keep it. */
    int active; /* 0 or 1; negative to keep it. */
    struct profile profile;
    bool set_group, set_affiliation, set_certification, set_years;
};

/* A deactivated user's answers stay. Some administrator must remain. */
enum eeg_status study_change_user(struct call *call, int64_t id, const struct user_change *change);

/* Imported and simulated readers cannot sign in, but have profiles too. */
enum eeg_status study_list_other_readers(struct call *call, struct page page,
                                         struct account_list *list);
enum eeg_status study_change_other_reader(struct call *call, int64_t id,
                                          const struct user_change *change,
                                          struct account *account);

/* Whose link it is. An unknown, used or expired one is EEG_NOT_FOUND ("bad_link"). */
enum eeg_status study_check_link(struct call *call, const char *secret, struct account *account);

/* Use the link up to set that user's password, and make the call theirs. */
enum eeg_status study_follow_link(struct call *call, const char *secret, const char *password);
