#include "study/accounts.h"

#include <sodium.h>
#include <string.h>

#include "base/clock.h"
#include "study/secrets.h"

enum eeg_status study_check_password(struct call *call, const char *name, const char *password)
{
    struct login login;
    enum eeg_status found = store_find_login(&call->txn, name, &login);
    if (found == EEG_NOT_FOUND) {
        struct password_hash unused;
        EEG_TRY(hash_password(call, password, &unused));
    } else if (found != EEG_OK) {
        return found;
    } else if (crypto_pwhash_str_verify(login.password_hash, password, strlen(password)) == 0) {
        call->user = login.user;
        return EEG_OK;
    }
    return CALL_FAIL(call, EEG_UNAUTHENTICATED, "wrong_password",
                     "The username or the password is wrong.");
}

enum eeg_status study_set_password(struct call *call, const char *password, int64_t kept_id)
{
    struct password_hash hash;
    EEG_TRY(hash_new_password(call, password, &hash));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_set_password(&call->txn, call->user.id, hash.text, kept_id));
    return txn_commit(&call->txn);
}

enum eeg_status study_issue_credential(struct call *call, struct credential *credential,
                                       const char **secret)
{
    credential->user = call->user;
    credential->created_at = clock_now_us();
    if (credential->kind == CREDENTIAL_TOKEN)
        EEG_TRY(check_name(call, "token's name", &credential->name, MAX_NAME_LENGTH));
    else
        credential->expires_at =
            credential->created_at + call->study->config->sign_in_hours * 3600 * US_PER_SECOND;

    EEG_TRY(make_secret(call, secret));
    struct secret_hash hash = hash_secret(*secret);
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_add_credential(&call->txn, credential, hash.text));
    return txn_commit(&call->txn);
}

enum eeg_status study_authenticate(struct call *call, enum credential_kind kind, const char *secret,
                                   struct credential *credential)
{
    struct secret_hash hash = hash_secret(secret);
    enum eeg_status status = store_find_credential(&call->txn, kind, hash.text, credential);
    if (status == EEG_OK) call->user = credential->user;
    if (status != EEG_NOT_FOUND) return status;
    return CALL_FAIL(call, EEG_UNAUTHENTICATED, "not_signed_in", "%s",
                     kind == CREDENTIAL_TOKEN ? "The token is unknown or has been revoked."
                                              : "The sign-in has ended. Sign in again.");
}

enum eeg_status study_list_tokens(struct call *call, struct page page, struct credential_list *list)
{
    return store_list_tokens(&call->txn, call->user.id, page, list);
}

enum eeg_status study_revoke_credential(struct call *call, enum credential_kind kind, int64_t id)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_delete_credential(&call->txn, call->user.id, kind, id));
    return txn_commit(&call->txn);
}
