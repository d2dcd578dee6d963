#include "study/sweeps.h"

#include <inttypes.h>
#include <string.h>

#include "formats/json.h"
#include "jobs/sweep_run.h"
#include "study/blinding.h"
#include "study/corrections.h"
#include "study/jobs.h"
#include "study/recordings.h"

/* All of a job but its recording and parts. */
static enum eeg_status draft_job(struct call *call, const struct sweep_order *order,
                                 struct job *job)
{
    EEG_TRY(sweep_settings_check(&order->settings, &call->err));
    json_t *input = sweep_order_to_json(order);
    *job = (struct job){.kind = sweep_job_kind.name, .input = json_to_text(input, &call->arena)};
    json_decref(input);
    return job->input ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static enum eeg_status count_parts(struct call *call, const struct recording *recording,
                                   struct job *job)
{
    struct edf_reader *reader;
    job->recording_id = recording->id;
    EEG_TRY(store_recording_version(&call->txn, recording->id, &job->recording_version));
    EEG_TRY(open_recording_file(call, recording, &reader));
    enum eeg_status status =
        sweep_job_count_parts(reader, job->input, &job->part_count, &call->err);
    edf_reader_close(reader);
    return status;
}

enum eeg_status study_start_sweep(struct call *call, int64_t recording_id,
                                  const struct sweep_order *order, int64_t *job_id)
{
    struct recording recording;
    struct job job;
    EEG_TRY(reach_samples(call, recording_id, &recording));
    EEG_TRY(draft_job(call, order, &job));
    EEG_TRY(count_parts(call, &recording, &job));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_recording(&call->txn, recording_id, &recording)); /* It may have gone. */
    EEG_TRY(queue_jobs(call, &job, 1));
    *job_id = job.id;
    return EEG_OK;
}

/* Keep, at the front, the jobs whose recordings are still there and have no such sweep yet. */
static enum eeg_status keep_new(struct call *call, struct job_list *jobs, struct id_list *existing)
{
    size_t kept = 0;
    for (size_t i = 0; i < jobs->count; i++) {
        struct recording recording;
        int64_t like;
        enum eeg_status status =
            store_get_recording(&call->txn, jobs->items[i].recording_id, &recording);
        if (status == EEG_NOT_FOUND) continue;
        EEG_TRY(status);
        EEG_TRY(store_find_like_job(&call->txn, &jobs->items[i], &like));
        if (like)
            existing->ids[existing->count++] = like;
        else
            jobs->items[kept++] = jobs->items[i];
    }
    jobs->count = kept;
    return EEG_OK;
}

enum eeg_status study_sweep_dataset(struct call *call, int64_t dataset_id,
                                    const struct sweep_order *order, struct dataset_sweeps *sweeps)
{
    struct dataset dataset;
    struct recording_list list;
    struct job draft;
    struct job_list jobs = {0};
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    EEG_TRY(draft_job(call, order, &draft));
    EEG_TRY(store_dataset_recordings(&call->txn, dataset_id, WHOLE_LIST, &list));
    *sweeps = (struct dataset_sweeps){0};
    CALL_ALLOCATE(call, jobs.items, list.count);
    CALL_ALLOCATE(call, sweeps->started.ids, list.count);
    CALL_ALLOCATE(call, sweeps->existing.ids, list.count);
    CALL_ALLOCATE(call, sweeps->refused, list.count);
    for (size_t i = 0; i < list.count; i++) {
        jobs.items[jobs.count] = draft;
        enum eeg_status status = count_parts(call, &list.items[i], &jobs.items[jobs.count]);
        if (status == EEG_OK) {
            jobs.count++;
            continue;
        }
        const char *message = arena_format(&call->arena, "%s", call->err.message);
        if (status == EEG_NO_MEMORY || !message) return EEG_FAIL_MEMORY(&call->err);
        sweeps->refused[sweeps->refused_count++] =
            (struct sweep_refusal){list.items[i].id, message};
    }
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(keep_new(call, &jobs, &sweeps->existing));
    EEG_TRY(queue_jobs(call, jobs.items, jobs.count));
    for (size_t i = 0; i < jobs.count; i++)
        sweeps->started.ids[sweeps->started.count++] = jobs.items[i].id;
    return EEG_OK;
}

enum eeg_status reach_sweep(struct call *call, int64_t job_id, struct job *job)
{
    EEG_TRY(store_get_job(&call->txn, job_id, job));
    EEG_TRY(check_sweep_done(call, job));
    EEG_TRY(reach_job_result(call, job->recording_id));
    /* The look was logged in a write, so what follows is read in a new snapshot. */
    return store_get_job(&call->txn, job_id, job);
}

enum eeg_status check_sweep_done(struct call *call, const struct job *job)
{
    if (strcmp(job->kind, sweep_job_kind.name) != 0)
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_kind", "Job %" PRId64 " is not a sweep.",
                         job->id);
    if (job->state == JOB_DONE) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "job_not_done",
                     "Job %" PRId64 " has no events yet: its state is '%s'.", job->id,
                     job_state_names[job->state]);
}

/* An event stays on the signals that it was found on, as a mark does. */
static enum eeg_status rename_channels(struct call *call, const struct job *job,
                                       struct job_event *events, size_t count)
{
    struct recording recording;
    struct edf_reader *then, *now;
    if (!job->stale) return EEG_OK;
    EEG_TRY(store_get_recording(&call->txn, job->recording_id, &recording));
    call->recording_version = job->recording_version;
    enum eeg_status status = open_recording_file(call, &recording, &then);
    call->recording_version = LATEST_VERSION;
    EEG_TRY(status);
    status = open_recording_file(call, &recording, &now);
    if (status == EEG_OK) {
        for (size_t i = 0; i < count && status == EEG_OK; i++)
            status = follow_channel(call, edf_reader_info(then), edf_reader_info(now),
                                    &events[i].channel);
        edf_reader_close(now);
    }
    edf_reader_close(then);
    return status;
}

enum eeg_status sweep_events_of(struct call *call, const struct job *job, double min_score,
                                struct job_event_list *events)
{
    EEG_TRY(store_job_events(&call->txn, job->id, min_score, events));
    return rename_channels(call, job, events->items, events->count);
}

enum eeg_status sweep_event_of(struct call *call, const struct job *job, int64_t id,
                               struct job_event *event)
{
    EEG_TRY(store_get_job_event(&call->txn, job->id, id, event));
    return rename_channels(call, job, event, 1);
}

enum eeg_status sweep_marks_of(struct call *call, const struct job *job, double min_score,
                               struct mark_file *marks)
{
    struct job_event_list events;
    EEG_TRY(sweep_events_of(call, job, min_score, &events));
    *marks = (struct mark_file){.format = MARKS_BIDS, .count = events.count};
    CALL_ALLOCATE(call, marks->marks, events.count);
    for (size_t i = 0; i < events.count; i++) {
        const struct job_event *event = &events.items[i];
        marks->marks[i] =
            sweep_mark(event->start_us, event->duration_us, &event->channel, event->score);
    }
    return EEG_OK;
}

enum eeg_status sweep_summary_of(struct call *call, const struct job *job,
                                 struct sweep_summary *summary)
{
    EEG_TRY(store_part_result(&call->txn, job->id, 0, &summary->first_part));
    EEG_TRY(store_sum_over_parts(&call->txn, job->id, "windows", &summary->windows));
    return store_texts_over_parts(&call->txn, job->id, "backend", &summary->backends);
}
