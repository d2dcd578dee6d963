/* accounts.h: passwords, browser sign-ins and tokens. */
#pragma once

#include "study/users.h"

/* Anything that takes a password runs Argon2id: about a tenth of a second and 64 MiB. */

/* Make the call that user's. A wrong name and a wrong password fail alike, and take as long. */
enum eeg_status study_check_password(struct call *call, const char *name, const char *password);

/* Of the call's user. Ends their browser sign-ins, except the credential `kept_id`. */
enum eeg_status study_set_password(struct call *call, const char *password, int64_t kept_id);

/* A new sign-in or token for the call's user. `secret` cannot be had again. */
enum eeg_status study_issue_credential(struct call *call, struct credential *credential,
                                       const char **secret);

/* Make the call that of the secret's owner. */
enum eeg_status study_authenticate(struct call *call, enum credential_kind kind, const char *secret,
                                   struct credential *credential);

enum eeg_status study_list_tokens(struct call *call, struct page page,
                                  struct credential_list *list);

enum eeg_status study_revoke_credential(struct call *call, enum credential_kind kind, int64_t id);
