/* findings.h: one reader's marks on a recording, set against a reference's events.
 *
 * They are paired as MATCH_TIME pairs them: one to one, by time alone, as many as can be. Marks of
 * an event's own class have the first claim on it, and unresolved events take only what is left. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

enum finding_outcome {
    FINDING_FOUND,
    FINDING_MISSED,
    FINDING_EXTRA,
    FINDING_WRONG_CLASS,
    FINDING_UNRESOLVED, /* An unresolved event, or a mark on one: neither a hit nor a miss. */
};

/* As the API spells them, in the order of the enum. */
extern const char *const finding_outcome_names[5];

struct classed_span {
    int64_t start_us, duration_us;
    int64_t class; /* Give all the same one where classes do not matter. */
    bool unresolved;
};

struct span_list {
    struct classed_span *items;
    size_t count;
};

#define NO_SPAN SIZE_MAX

struct finding {
    enum finding_outcome outcome;
    size_t event, mark; /* Indices; one of them may be NO_SPAN. */
};

/* Each event and each mark is in exactly one finding. `tolerance_us` is the widest gap in a pair.
 */
enum eeg_status find_against(struct arena *arena, struct span_list events, struct span_list marks,
                             int64_t tolerance_us, struct finding **findings, size_t *count,
                             struct eeg_error *err);
