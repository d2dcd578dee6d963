/* jobs.h: the rows of jobs. job_parts.h hands out their work, and job_results.h holds its fruit. */
#pragma once

#include "store/store.h"

enum job_state { JOB_QUEUED, JOB_RUNNING, JOB_DONE, JOB_FAILED, JOB_CANCELLED, JOB_STATE_COUNT };
extern const char *const job_state_names[JOB_STATE_COUNT];

struct job {
    int64_t id;
    const char *kind;
    const char *input;         /* JSON. */
    int64_t recording_id;      /* 0 for a job that is not of one recording. */
    int64_t recording_version; /* The last correction that it sees. */
    int64_t part_count;
    int64_t created_by;

    /* The rest is ignored by store_add_job. */
    enum job_state state;
    bool stale; /* The recording has been corrected since. */
    int64_t parts_done, events;
    int64_t pace_since; /* While it runs: a time at which `pace_parts` were done. */
    double pace_parts;
    const char *failure_code, *failure_message;
    const char *creator;
    int64_t created_at, started_at, ended_at; /* 0 for not yet. */
};

struct job_list {
    struct job *items;
    size_t count;
};

static inline bool job_is_active(const struct job *job)
{
    return job->state == JOB_QUEUED || job->state == JOB_RUNNING;
}

/* Sets `job->id`. */
enum eeg_status store_add_job(struct txn *txn, struct job *job);
enum eeg_status store_get_job(struct txn *txn, int64_t id, struct job *job);

struct job_filter {
    int64_t recording_id; /* 0 for any. */
    bool active, ended;   /* Which to give. */
};

/* Newest first; but the active ones alone come running first, and then oldest first. */
enum eeg_status store_list_jobs(struct txn *txn, struct job_filter filter, struct page page,
                                struct job_list *list);

enum eeg_status store_count_active_jobs(struct txn *txn, int64_t *count);
enum eeg_status store_active_jobs_of(struct txn *txn, int64_t user_id, struct id_list *ids);

/* The newest job that is active or done and has the same kind, input, recording and version; or 0.
 */
enum eeg_status store_find_like_job(struct txn *txn, const struct job *job, int64_t *id);

/* The newest of its kind that is done; or 0. */
enum eeg_status store_newest_done_job(struct txn *txn, const char *kind, int64_t recording_id,
                                      int64_t *id);

/* Its finished parts stay. The others are taken from their holders, with their failures forgotten.
 * The texts may be NULL. */
enum eeg_status store_end_job(struct txn *txn, int64_t id, enum job_state state,
                              const char *failure_code, const char *failure_message);

/* Queue an ended job, to go on from its finished parts. */
enum eeg_status store_requeue_job(struct txn *txn, int64_t id);

/* The same for every job that was running, when no worker can be left. */
enum eeg_status store_requeue_running_jobs(struct txn *txn);

enum eeg_status store_delete_job(struct txn *txn, int64_t id);

/* For store/ only: SQL that the index of active jobs answers. */
#define JOB_IS_ACTIVE "state IN ('queued', 'running')"
