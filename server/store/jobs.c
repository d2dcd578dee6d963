#include "store/jobs.h"

#include "base/clock.h"
#include "store/sql.h"

const char *const job_state_names[JOB_STATE_COUNT] = {"queued", "running", "done", "failed",
                                                      "cancelled"};

#define OF(member) COLUMN(struct job, member)
static const struct sql_shape job_shape =
    SHAPE(struct job, OF(id), OF(kind), OF(input), OF(recording_id), OF(recording_version),
          OF(part_count), OF(created_by), ENUM_COLUMN(struct job, state, job_state_names),
          OF(stale), OF(parts_done), OF(events), OF(pace_since), OF(pace_parts), OF(failure_code),
          OF(failure_message), OF(creator), OF(created_at), OF(started_at), OF(ended_at));

#define SELECT_JOBS                                                                           \
    "SELECT id, kind, input, recording_id, recording_version, part_count, created_by, state," \
    " EXISTS (SELECT 1 FROM corrections c WHERE c.recording_id = j.recording_id"              \
    " AND c.id > j.recording_version), parts_done, events, pace_since, pace_parts,"           \
    " failure_code, failure_message, (SELECT name FROM scorers s WHERE s.id = j.created_by)," \
    " created_at, started_at, ended_at FROM jobs j"

enum eeg_status store_add_job(struct txn *txn, struct job *job)
{
    return sql_insert(txn, &job->id,
                      "INSERT INTO jobs (kind, input, recording_id, recording_version, state,"
                      " part_count, created_by, created_at) VALUES (?, ?, ?, ?, 'queued', ?, ?, ?)",
                      ARGS(TEXT(job->kind), TEXT(job->input), ID(job->recording_id),
                           INT(job->recording_version), INT(job->part_count), INT(job->created_by),
                           INT(clock_now_us())));
}

enum eeg_status store_get_job(struct txn *txn, int64_t id, struct job *job)
{
    return sql_row(txn, &job_shape, job, "job", SELECT_JOBS " WHERE id = ?", ARGS(INT(id)));
}

enum eeg_status store_list_jobs(struct txn *txn, struct job_filter filter, struct page page,
                                struct job_list *list)
{
    if (!filter.ended)
        return sql_rows(txn, &job_shape, &list->items, &list->count,
                        SELECT_JOBS " WHERE " JOB_IS_ACTIVE " AND ? IN (0, recording_id)"
                                    " ORDER BY state = 'queued', id LIMIT ? OFFSET ?",
                        ARGS(INT(filter.recording_id), PAGE(page)));
    return sql_rows(txn, &job_shape, &list->items, &list->count,
                    SELECT_JOBS " WHERE (? OR NOT " JOB_IS_ACTIVE ") AND ? IN (0, recording_id)"
                                " ORDER BY id DESC LIMIT ? OFFSET ?",
                    ARGS(INT(filter.active), INT(filter.recording_id), PAGE(page)));
}

enum eeg_status store_count_active_jobs(struct txn *txn, int64_t *count)
{
    return sql_int(txn, count, "SELECT count(*) FROM jobs WHERE " JOB_IS_ACTIVE, NULL);
}

enum eeg_status store_active_jobs_of(struct txn *txn, int64_t user_id, struct id_list *ids)
{
    return sql_ids(txn, ids, "SELECT id FROM jobs WHERE " JOB_IS_ACTIVE " AND created_by = ?",
                   ARGS(INT(user_id)));
}

enum eeg_status store_find_like_job(struct txn *txn, const struct job *job, int64_t *id)
{
    return sql_int(txn, id,
                   "SELECT max(id) FROM jobs WHERE recording_id = ? AND recording_version = ?"
                   " AND kind = ? AND input = ? AND state NOT IN ('failed', 'cancelled')",
                   ARGS(INT(job->recording_id), INT(job->recording_version), TEXT(job->kind),
                        TEXT(job->input)));
}

enum eeg_status store_newest_done_job(struct txn *txn, const char *kind, int64_t recording_id,
                                      int64_t *id)
{
    return sql_int(txn, id,
                   "SELECT max(id) FROM jobs WHERE recording_id = ? AND kind = ?"
                   " AND state = 'done'",
                   ARGS(INT(recording_id), TEXT(kind)));
}

#define FREE_PARTS "UPDATE job_parts SET state = 'waiting', failures = 0 WHERE state != 'done'"

enum eeg_status store_end_job(struct txn *txn, int64_t id, enum job_state state,
                              const char *failure_code, const char *failure_message)
{
    EEG_TRY(sql_run(txn, FREE_PARTS " AND job_id = ?", ARGS(INT(id))));
    return sql_run(txn,
                   "UPDATE jobs SET state = ?, failure_code = ?, failure_message = ?, ended_at = ?"
                   " WHERE id = ?",
                   ARGS(TEXT(job_state_names[state]), TEXT(failure_code), TEXT(failure_message),
                        INT(clock_now_us()), INT(id)));
}

enum eeg_status store_requeue_job(struct txn *txn, int64_t id)
{
    return sql_run(txn,
                   "UPDATE jobs SET state = 'queued', failure_code = NULL, failure_message = NULL,"
                   " ended_at = NULL WHERE id = ?",
                   ARGS(INT(id)));
}

enum eeg_status store_requeue_running_jobs(struct txn *txn)
{
    EEG_TRY(sql_run(txn, FREE_PARTS, NULL));
    return sql_run(txn, "UPDATE jobs SET state = 'queued' WHERE state = 'running'", NULL);
}

enum eeg_status store_delete_job(struct txn *txn, int64_t id)
{
    return sql_run(txn, "DELETE FROM jobs WHERE id = ?", ARGS(INT(id)));
}
