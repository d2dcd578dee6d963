/* error.h: how every fallible function reports: it returns a status and fills an eeg_error. */
#pragma once

enum eeg_status {
    EEG_OK = 0,
    EEG_INVALID,         /* The input is wrong; the message says how. */
    EEG_UNAUTHENTICATED, /* No valid sign-in. */
    EEG_FORBIDDEN,       /* Known to the user, but not theirs to do. */
    EEG_NOT_FOUND,       /* Absent, or not for this user to know of. */
    EEG_CONFLICT,        /* At odds with the stored state. */
    EEG_TOO_LARGE,       /* Past a stated limit. */
    EEG_UNAVAILABLE,     /* May work later or elsewhere: a full queue, no device. */
    EEG_IO,
    EEG_NO_MEMORY,
};

struct eeg_error {
    enum eeg_status status;
    const char *code;  /* A string literal in snake_case. Programs rely on it: never rename one. */
    char message[512]; /* A sentence for the user that names the cause. Always valid UTF-8. */
};

void eeg_error_set(struct eeg_error *err, enum eeg_status status, const char *code,
                   const char *format, ...) __attribute__((format(printf, 4, 5)));

/* Fill `err` and yield `status`: `return EEG_FAIL(err, EEG_INVALID, "bad_rate", "...", x);` */
#define EEG_FAIL(err, status, ...) (eeg_error_set(err, status, __VA_ARGS__), (status))

#define EEG_FAIL_MEMORY(err) EEG_FAIL(err, EEG_NO_MEMORY, "no_memory", "Out of memory.")

/* Return a failure at once. Only for functions that hold nothing but arena memory. */
#define EEG_TRY(call)                      \
    do {                                   \
        enum eeg_status tried = (call);    \
        if (tried != EEG_OK) return tried; \
    } while (0)
