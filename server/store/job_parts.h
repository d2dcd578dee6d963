/* job_parts.h: who holds which part of a job. A part has a row from when it is first taken. */
#pragma once

#include "store/store.h"

/* One taking of a part. It lapses when the part is done or given back, or its job ends or goes. */
struct part_ticket {
    int64_t job_id, part, taking;
};

/* Of the users with a part waiting, the next by id after `after`, going round; or 0. */
enum eeg_status store_next_waiting_user(struct txn *txn, int64_t after, int64_t *user_id);

/* Of that user's jobs with a part waiting, the oldest, or that with the fewest parts left. */
enum eeg_status store_choose_waiting_job(struct txn *txn, int64_t user_id, bool shortest,
                                         int64_t *job_id);

/* Take the job's first waiting part. The job is then running. */
enum eeg_status store_take_part(struct txn *txn, int64_t job_id, struct part_ticket *ticket);

enum eeg_status store_ticket_holds(struct txn *txn, struct part_ticket ticket, bool *holds);

/* The ticket must hold, here and below. `result` is JSON. */
enum eeg_status store_finish_part(struct txn *txn, struct part_ticket ticket, const char *result,
                                  size_t events);

/* Let the part wait again, and give how often it has now failed. */
enum eeg_status store_fail_part(struct txn *txn, struct part_ticket ticket, int64_t *failures);
