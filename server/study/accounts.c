#include "study/accounts.h"

#include <sodium.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"

enum { MAX_USERNAME = 64, MIN_PASSWORD = 8, MAX_PASSWORD = 1024, SECRET_BYTES = 32 };

struct password_hash {
    char text[crypto_pwhash_STRBYTES];
};

struct secret_hash {
    char text[crypto_generichash_BYTES * 2 + 1];
};

static enum eeg_status hash_password(struct call *call, const char *password,
                                     struct password_hash *hash)
{
    if (crypto_pwhash_str_alg(
            hash->text, password, strlen(password), crypto_pwhash_OPSLIMIT_INTERACTIVE,
            crypto_pwhash_MEMLIMIT_INTERACTIVE, crypto_pwhash_ALG_ARGON2ID13) != 0)
        return EEG_FAIL_MEMORY(&call->err);
    return EEG_OK;
}

static enum eeg_status hash_new_password(struct call *call, const char *password,
                                         struct password_hash *hash)
{
    if (text_characters(password) < MIN_PASSWORD)
        return CALL_FAIL(call, EEG_INVALID, "weak_password",
                         "The password needs at least %d characters.", MIN_PASSWORD);
    EEG_TRY(check_length(call, "password", password, MAX_PASSWORD));
    return hash_password(call, password, hash);
}

/* A secret is 256 random bits, so a fast hash is enough. */
static struct secret_hash hash_secret(const char *secret)
{
    unsigned char digest[crypto_generichash_BYTES];
    struct secret_hash hash;
    crypto_generichash(digest, sizeof digest, (const unsigned char *)secret, strlen(secret), NULL,
                       0);
    sodium_bin2hex(hash.text, sizeof hash.text, digest, sizeof digest);
    return hash;
}

static enum eeg_status check_username(struct call *call, const char **name)
{
    /* ASCII, so that no two names look alike; no colon, which HTTP Basic cannot carry. */
    static const char allowed[] = LETTERS_AND_DIGITS "._-@+";
    EEG_TRY(check_name(call, "username", name, MAX_USERNAME));
    if (strspn(*name, allowed) == strlen(*name)) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "bad_name",
                     "A username may hold only the letters A to Z, digits and . _ - @ +");
}

enum eeg_status study_add_user(struct call *call, struct user *user, const char *password)
{
    struct password_hash hash;
    EEG_TRY(check_username(call, &user->name));
    EEG_TRY(hash_new_password(call, password, &hash));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_add_user(&call->txn, user, hash.text));
    return txn_commit(&call->txn);
}

enum eeg_status study_list_users(struct call *call, struct page page, struct user_list *list)
{
    return store_list_users(&call->txn, page, list);
}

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

    unsigned char random[SECRET_BYTES];
    char *text;
    CALL_ALLOCATE(call, text, SECRET_BYTES * 2 + 1);
    randombytes_buf(random, sizeof random);
    *secret = sodium_bin2hex(text, SECRET_BYTES * 2 + 1, random, sizeof random);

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
