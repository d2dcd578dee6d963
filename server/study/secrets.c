#include "study/secrets.h"

#include <string.h>

#include "base/text.h"

enum { MIN_PASSWORD = 8, MAX_PASSWORD = 1024, SECRET_BYTES = 32 };

enum eeg_status hash_password(struct call *call, const char *password, struct password_hash *hash)
{
    if (crypto_pwhash_str_alg(
            hash->text, password, strlen(password), crypto_pwhash_OPSLIMIT_INTERACTIVE,
            crypto_pwhash_MEMLIMIT_INTERACTIVE, crypto_pwhash_ALG_ARGON2ID13) != 0)
        return EEG_FAIL_MEMORY(&call->err);
    return EEG_OK;
}

enum eeg_status hash_new_password(struct call *call, const char *password,
                                  struct password_hash *hash)
{
    if (text_characters(password) < MIN_PASSWORD)
        return CALL_FAIL(call, EEG_INVALID, "weak_password",
                         "The password needs at least %d characters.", MIN_PASSWORD);
    EEG_TRY(check_length(call, "password", password, MAX_PASSWORD));
    return hash_password(call, password, hash);
}

struct secret_hash hash_secret(const char *secret)
{
    unsigned char digest[crypto_generichash_BYTES];
    struct secret_hash hash;
    crypto_generichash(digest, sizeof digest, (const unsigned char *)secret, strlen(secret), NULL,
                       0);
    sodium_bin2hex(hash.text, sizeof hash.text, digest, sizeof digest);
    return hash;
}

enum eeg_status make_secret(struct call *call, const char **secret)
{
    unsigned char random[SECRET_BYTES];
    char *text;
    CALL_ALLOCATE(call, text, SECRET_BYTES * 2 + 1);
    randombytes_buf(random, sizeof random);
    *secret = sodium_bin2hex(text, SECRET_BYTES * 2 + 1, random, sizeof random);

    return EEG_OK;
}
