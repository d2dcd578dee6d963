#include "study/jobs.h"

#include <inttypes.h>
#include <math.h>

#include "base/clock.h"
#include "jobs/workers.h"
#include "study/blinding.h"

/* A pace judged from less than this would be mostly the worker's start. */
enum { LEAST_PACE_US = 500000 };

/* The list is read before the rows, so that a part that ends meanwhile is counted just once. */
static enum eeg_status look_at_workers(struct call *call, struct parts_under_way *parts)
{
    txn_end(&call->txn);
    return workers_under_way(call->study->workers, &call->arena, parts, &call->err);
}

static enum eeg_status judge_progress(struct call *call, const struct parts_under_way *parts,
                                      struct job_status *status)
{
    const struct job *job = &status->job;
    double done = (double)job->parts_done, all = (double)job->part_count;
    for (size_t i = 0; i < parts->count; i++) {
        bool holds;
        if (parts->items[i].ticket.job_id != job->id) continue;
        EEG_TRY(store_ticket_holds(&call->txn, parts->items[i].ticket, &holds));
        if (holds) done += parts->items[i].share;
    }
    status->progress = job->state == JOB_DONE ? 1 : fmin(done / all, 0.9999);
    status->seconds_left = -1;
    int64_t elapsed_us = clock_now_us() - job->pace_since;
    if (job->state == JOB_RUNNING && done > job->pace_parts && elapsed_us >= LEAST_PACE_US)
        status->seconds_left = us_to_seconds(elapsed_us) * (all - done) / (done - job->pace_parts);
    return EEG_OK;
}

static enum eeg_status describe_jobs(struct call *call, const struct parts_under_way *parts,
                                     const struct job_list *list, struct job_status *statuses)
{
    struct recording_list recordings = {.count = list->count};
    CALL_ALLOCATE(call, recordings.items, list->count);
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].recording_id)
            EEG_TRY(
                store_get_recording(&call->txn, list->items[i].recording_id, &recordings.items[i]));
    EEG_TRY(hide_file_names(call, &recordings));
    for (size_t i = 0; i < list->count; i++) {
        statuses[i] = (struct job_status){.job = list->items[i], .recording = recordings.items[i]};
        EEG_TRY(judge_progress(call, parts, &statuses[i]));
    }
    return EEG_OK;
}

enum eeg_status study_get_job(struct call *call, int64_t id, struct job_status *status)
{
    struct parts_under_way parts;
    struct job job;
    EEG_TRY(look_at_workers(call, &parts));
    EEG_TRY(store_get_job(&call->txn, id, &job));
    return describe_jobs(call, &parts, &(struct job_list){&job, 1}, status);
}

enum eeg_status study_list_jobs(struct call *call, struct job_filter filter, struct page page,
                                struct job_status **statuses, size_t *count)
{
    struct parts_under_way parts;
    struct job_list list;
    EEG_TRY(look_at_workers(call, &parts));
    EEG_TRY(store_list_jobs(&call->txn, filter, page, &list));
    CALL_ALLOCATE(call, *statuses, list.count);
    *count = list.count;
    return describe_jobs(call, &parts, &list, *statuses);
}

static enum eeg_status check_room(struct call *call, size_t more)
{
    int64_t active, most = call->study->config->job_queue;
    EEG_TRY(store_count_active_jobs(&call->txn, &active));
    if (more == 0 || active + (int64_t)more <= most) return EEG_OK;
    return CALL_FAIL(call, EEG_UNAVAILABLE, "queue_full",
                     "The queue holds up to %" PRId64 " jobs, and has %" PRId64 ", so there is no "
                     "room for %zu more. Wait for some to end, or cancel some.",
                     most, active, more);
}

static enum eeg_status commit_and_wake(struct call *call)
{
    EEG_TRY(txn_commit(&call->txn));
    workers_wake(call->study->workers);
    return EEG_OK;
}

enum eeg_status queue_jobs(struct call *call, struct job *jobs, size_t count)
{
    EEG_TRY(check_room(call, count));
    for (size_t i = 0; i < count; i++) {
        jobs[i].created_by = call->user.id;
        EEG_TRY(store_add_job(&call->txn, &jobs[i]));
    }
    return commit_and_wake(call);
}

/* Begin a write, and load a job that the caller may change. */
static enum eeg_status begin_change(struct call *call, int64_t id, struct job *job)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_job(&call->txn, id, job));
    if (call->user.role == ROLE_ADMIN || call->user.id == job->created_by) return EEG_OK;
    return CALL_FAIL(call, EEG_FORBIDDEN, "not_your_job",
                     "Only %s, who started this job, or an administrator can change it.",
                     job->creator);
}

static enum eeg_status refuse_ended(struct call *call, const struct job *job)
{
    return CALL_FAIL(call, EEG_CONFLICT, "job_ended", "The job has already %s.",
                     job->state == JOB_DONE ? "finished" : "failed");
}

enum eeg_status study_cancel_job(struct call *call, int64_t id)
{
    struct job job;
    EEG_TRY(begin_change(call, id, &job));
    if (job_is_active(&job))
        EEG_TRY(store_end_job(&call->txn, id, JOB_CANCELLED, NULL, NULL));
    else if (job.state != JOB_CANCELLED)
        return refuse_ended(call, &job);
    return commit_and_wake(call);
}

enum eeg_status study_cancel_own_jobs(struct call *call, size_t *cancelled)
{
    struct id_list own;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_active_jobs_of(&call->txn, call->user.id, &own));
    for (size_t i = 0; i < own.count; i++)
        EEG_TRY(store_end_job(&call->txn, own.ids[i], JOB_CANCELLED, NULL, NULL));
    *cancelled = own.count;
    return commit_and_wake(call);
}

enum eeg_status study_retry_job(struct call *call, int64_t id)
{
    struct job job;
    EEG_TRY(begin_change(call, id, &job));
    if (job.state == JOB_DONE) return refuse_ended(call, &job);
    if (!job_is_active(&job)) {
        EEG_TRY(check_room(call, 1));
        EEG_TRY(store_requeue_job(&call->txn, id));
    }
    return commit_and_wake(call);
}

enum eeg_status study_delete_job(struct call *call, int64_t id)
{
    struct job job;
    EEG_TRY(begin_change(call, id, &job));
    EEG_TRY(store_delete_job(&call->txn, id));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "delete_job", 0, job.recording_id));
    return commit_and_wake(call);
}
