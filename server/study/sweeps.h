/* sweeps.h: starting sweeps, and reading what they found. That says what is on a recording, so it
 * is hidden like the file's own annotations. */
#pragma once

#include "formats/marks.h"
#include "jobs/sweep_job.h"
#include "store/job_results.h"
#include "store/jobs.h"
#include "study/call.h"

enum eeg_status study_start_sweep(struct call *call, int64_t recording_id,
                                  const struct sweep_order *order, int64_t *job_id);

struct sweep_refusal {
    int64_t recording_id;
    const char *message;
};

struct dataset_sweeps {
    struct id_list started, existing; /* Jobs. The latter are the same sweep, active or done. */
    struct sweep_refusal *refused;    /* Recordings that cannot be swept. */
    size_t refused_count;
};

enum eeg_status study_sweep_dataset(struct call *call, int64_t dataset_id,
                                    const struct sweep_order *order, struct dataset_sweeps *sweeps);

/* EEG_CONFLICT unless the job is a sweep and is done. */
enum eeg_status check_sweep_done(struct call *call, const struct job *job);

/* Load such a sweep, if the caller may see its events, and log the look. */
enum eeg_status reach_sweep(struct call *call, int64_t job_id, struct job *job);

/* The functions below check nothing about the caller. Channels have today's names. */

enum eeg_status sweep_events_of(struct call *call, const struct job *job, double min_score,
                                struct job_event_list *events);
enum eeg_status sweep_event_of(struct call *call, const struct job *job, int64_t id,
                               struct job_event *event);

/* The same events, as BIDS marks. */
enum eeg_status sweep_marks_of(struct call *call, const struct job *job, double min_score,
                               struct mark_file *marks);

struct sweep_summary {
    const char *first_part; /* Its result, as JSON: what holds for all parts is there too. */
    int64_t windows;
    struct text_list backends;
};

enum eeg_status sweep_summary_of(struct call *call, const struct job *job,
                                 struct sweep_summary *summary);
