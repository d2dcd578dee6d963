#include "store/job_parts.h"

#include "base/clock.h"
#include "store/jobs.h"
#include "store/sql.h"

/* The first test is spelt out for the index. */
#define WAITING_PARTS "job_parts p WHERE p.state != 'done' AND p.state = 'waiting'"
#define JOBS_WITH_WORK                                                                 \
    "jobs j WHERE " JOB_IS_ACTIVE " AND (parts_begun < part_count OR EXISTS (SELECT 1" \
    " FROM " WAITING_PARTS " AND p.job_id = j.id))"
#define FIRST_USER_ABOVE(id) \
    "(SELECT created_by FROM " JOBS_WITH_WORK " AND created_by > " id " ORDER BY 1 LIMIT 1)"

enum eeg_status store_next_waiting_user(struct txn *txn, int64_t after, int64_t *user_id)
{
    return sql_int(txn, user_id,
                   "SELECT coalesce(" FIRST_USER_ABOVE("?") ", " FIRST_USER_ABOVE("0") ")",
                   ARGS(INT(after)));
}

enum eeg_status store_choose_waiting_job(struct txn *txn, int64_t user_id, bool shortest,
                                         int64_t *job_id)
{
    return sql_int(txn, job_id,
                   "SELECT id FROM " JOBS_WITH_WORK " AND created_by = ?"
                   " ORDER BY ? * (part_count - parts_done), id LIMIT 1",
                   ARGS(INT(user_id), INT(shortest)));
}

enum eeg_status store_take_part(struct txn *txn, int64_t job_id, struct part_ticket *ticket)
{
    *ticket = (struct part_ticket){.job_id = job_id};
    EEG_TRY(sql_int(txn, &ticket->part,
                    "SELECT coalesce((SELECT min(part) FROM " WAITING_PARTS " AND job_id = ?1),"
                    " parts_begun) FROM jobs WHERE id = ?1",
                    ARGS(INT(job_id))));
    EEG_TRY(sql_int(txn, &ticket->taking,
                    "INSERT INTO job_parts (job_id, part, state, takings, failures)"
                    " VALUES (?, ?, 'taken', 1, 0) ON CONFLICT DO UPDATE"
                    " SET state = 'taken', takings = takings + 1 RETURNING takings",
                    ARGS(INT(job_id), INT(ticket->part))));
    return sql_run(txn,
                   "UPDATE jobs SET parts_begun = max(parts_begun, ?2 + 1), state = 'running',"
                   " started_at = coalesce(started_at, ?3),"
                   " pace_since = iif(state = 'queued', ?3, pace_since),"
                   " pace_parts = iif(state = 'queued', parts_done, pace_parts) WHERE id = ?1",
                   ARGS(INT(job_id), INT(ticket->part), INT(clock_now_us())));
}

enum eeg_status store_ticket_holds(struct txn *txn, struct part_ticket ticket, bool *holds)
{
    return sql_exists(txn, holds,
                      "SELECT 1 FROM job_parts WHERE job_id = ? AND part = ? AND takings = ?"
                      " AND state = 'taken'",
                      ARGS(INT(ticket.job_id), INT(ticket.part), INT(ticket.taking)));
}

/* The pace is that of about this many parts, so that the time left follows a change of load. */
enum { PACE_PARTS = 64 };

enum eeg_status store_finish_part(struct txn *txn, struct part_ticket ticket, const char *result,
                                  size_t events)
{
    EEG_TRY(sql_run(txn,
                    "UPDATE job_parts SET state = 'done', result = ? WHERE job_id = ? AND part = ?",
                    ARGS(TEXT(result), INT(ticket.job_id), INT(ticket.part))));
    EEG_TRY(sql_run(txn,
                    "UPDATE jobs SET parts_done = parts_done + 1, events = events + ? WHERE id = ?",
                    ARGS(INT(events), INT(ticket.job_id))));
    return sql_run(txn,
                   "UPDATE jobs SET pace_since = (pace_since + ?) / 2,"
                   " pace_parts = (pace_parts + parts_done) / 2"
                   " WHERE id = ? AND parts_done - pace_parts >= ?",
                   ARGS(INT(clock_now_us()), INT(ticket.job_id), INT(PACE_PARTS)));
}

enum eeg_status store_fail_part(struct txn *txn, struct part_ticket ticket, int64_t *failures)
{
    return sql_int(txn, failures,
                   "UPDATE job_parts SET state = 'waiting', failures = failures + 1"
                   " WHERE job_id = ? AND part = ? RETURNING failures",
                   ARGS(INT(ticket.job_id), INT(ticket.part)));
}
