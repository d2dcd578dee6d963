/* call.h: one user's one request to the study.
 *
 * Every function of study/ takes a call. Results live in its arena and a failure in its error. A
 * function that writes has committed when it succeeds; call_end rolls back after one that fails.
 * Which roles may make a call at all is for the route table to say. */
#pragma once

#include "base/config.h"
#include "jobs/ica_runner.h"
#include "store/users.h"

/* Shared by all calls. */
struct study {
    const struct config *config;
    struct store *store;
    struct ica_runner *ica; /* NULL outside the server. */
    enum ica_backend_choice ica_backend;
    struct ica_cache *ica_cache; /* NULL outside the server. */
    struct workers *workers;     /* NULL outside the server. */
};

/* Points into itself, so it must not be copied. */
struct call {
    const struct study *study;
    struct user user; /* Its id is 0 for nobody. */
    /* Later corrections of channels are not applied, so that an open page never mixes two states.
     */
    int64_t recording_version;
    struct arena arena;
    struct eeg_error err;
    struct txn txn;
};

void call_begin(struct call *call, const struct study *study);
void call_end(struct call *call);

/* Administrators and analysts, who know of every trial and recording. */
static inline bool call_is_staff(const struct call *call)
{
    return call->user.role == ROLE_ADMIN || call->user.role == ROLE_ANALYST;
}

#define CALL_FAIL(call, ...) EEG_FAIL(&(call)->err, __VA_ARGS__)

/* Point `pointer` at `count` zeroed elements, or return the failure. */
#define CALL_ALLOCATE(call, pointer, count)                                \
    do {                                                                   \
        (pointer) = arena_array(&(call)->arena, count, sizeof *(pointer)); \
        if (!(pointer)) return EEG_FAIL_MEMORY(&(call)->err);              \
    } while (0)

/* Refuses more than `most` characters; NULL passes. `what` names the text in the message. */
enum eeg_status check_length(struct call *call, const char *what, const char *text, size_t most);

/* Trims `*name`, and refuses one that is empty, too long, or not one line of UTF-8. */
enum eeg_status check_name(struct call *call, const char *what, const char **name, size_t most);

enum { MAX_NAME_LENGTH = 200 };
