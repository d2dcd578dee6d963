/* secrets.h: making and hashing passwords, tokens and links. For study/ only. */
#pragma once

#include <sodium.h>

#include "study/call.h"

struct password_hash {
    char text[crypto_pwhash_STRBYTES];
};

struct secret_hash {
    char text[crypto_generichash_BYTES * 2 + 1];
};

/* Argon2id: about a tenth of a second and 64 MiB. */
enum eeg_status hash_password(struct call *call, const char *password, struct password_hash *hash);

/* The same, but refuses one that is too short or too long. */
enum eeg_status hash_new_password(struct call *call, const char *password,
                                  struct password_hash *hash);

/* 256 random bits in hex, so that a fast hash is enough. */
enum eeg_status make_secret(struct call *call, const char **secret);
struct secret_hash hash_secret(const char *secret);
