/* jobs.h: starting, watching and stopping jobs of any kind. Staff see them all. An administrator
 * may stop, retry or delete any, and an analyst their own. */
#pragma once

#include "store/jobs.h"
#include "store/recordings.h"
#include "study/call.h"

struct job_status {
    struct job job;
    struct recording recording; /* Through hide_file_names; all zero for a job without one. */
    double progress;            /* From 0 to 1, which only a job that is done reaches. */
    double seconds_left;        /* At its recent pace. Negative while that is unknown. */
};

enum eeg_status study_get_job(struct call *call, int64_t id, struct job_status *status);

enum eeg_status study_list_jobs(struct call *call, struct job_filter filter, struct page page,
                                struct job_status **statuses, size_t *count);

/* Queue all or none as the caller's, and set their ids. Commits, so it must hold the outermost
 * write. EEG_UNAVAILABLE ("queue_full") where they would pass the limit. */
enum eeg_status queue_jobs(struct call *call, struct job *jobs, size_t count);

/* Cancelling twice is harmless; a job that ended otherwise is EEG_CONFLICT ("job_ended"). */
enum eeg_status study_cancel_job(struct call *call, int64_t id);
enum eeg_status study_cancel_own_jobs(struct call *call, size_t *cancelled);

/* A failed or cancelled job goes on from its finished parts. Harmless for an active one. */
enum eeg_status study_retry_job(struct call *call, int64_t id);

/* With its result. One that is active stops. */
enum eeg_status study_delete_job(struct call *call, int64_t id);
