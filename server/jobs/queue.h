/* queue.h: handing out the parts of jobs and taking back their outcomes, whatever carries them to
 * the workers. All state is in the database. An outcome whose ticket has lapsed is dropped, so one
 * that comes late or twice does no harm.
 *
 * A task is {"kind", "input", "part", "part_count", "recording": {"hash", "corrections"} or null},
 * and an outcome {"result": {}} or {"failure": {"code", "message", "final"}}.
 * A function that writes has committed when it succeeds. */
#pragma once

#include <jansson.h>

#include "store/job_parts.h"

/* Whose turn it is. Starts as {0}; the database's write lock guards it.
 * Users take turns. A user's turns go by halves to their oldest job and to that with the least left
 * to do, so a short job passes a long one, which still cannot starve. */
struct queue_turn {
    int64_t user_id;
    bool shortest;
};

/* Let whatever was running wait again. For a server that is starting. */
enum eeg_status queue_resume(struct txn *txn);

/* `*task` is a new reference, or NULL where no part waits. */
enum eeg_status queue_take(struct txn *txn, struct queue_turn *turn, struct part_ticket *ticket,
                           json_t **task);

/* Store a result, or count a failure: the job fails at a part's final or `tries`-th one. An outcome
 * of the wrong form is a failure too. Fails only where the database does. */
enum eeg_status queue_settle(struct txn *txn, struct part_ticket ticket, json_t *outcome,
                             int64_t tries);

/* An outcome for `err`, as a new reference; NULL without memory. */
json_t *queue_failure(const struct eeg_error *err);
