#include "jobs/queue.h"

#include <inttypes.h>

#include "base/log.h"
#include "formats/json.h"
#include "store/corrections.h"
#include "store/job_results.h"
#include "store/jobs.h"

enum eeg_status queue_resume(struct txn *txn)
{
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_requeue_running_jobs(txn));
    return txn_commit(txn);
}

static json_t *correction_to_json(const void *corrections, size_t index)
{
    const struct correction *row = (const struct correction *)corrections + index;
    return json_pack("{s:I, s:s*, s:s*, s:b, s:b}", "signal", (json_int_t)row->signal, "label",
                     row->label, "unit", row->unit, "inverted", row->inverted, "bad", row->bad);
}

static enum eeg_status describe_recording(struct txn *txn, const struct job *job, json_t **json)
{
    struct recording recording;
    struct correction_list list;
    EEG_TRY(store_get_recording(txn, job->recording_id, &recording));
    EEG_TRY(store_corrections(txn, recording.id, job->recording_version, &list));
    *json = json_pack("{s:s, s:o}", "hash", recording.content_hash, "corrections",
                      json_rows(list.items, list.count, correction_to_json));
    return EEG_OK;
}

static enum eeg_status describe_task(struct txn *txn, struct part_ticket ticket, json_t **task)
{
    struct job job;
    json_t *recording = json_null();
    EEG_TRY(store_get_job(txn, ticket.job_id, &job));
    if (job.recording_id) EEG_TRY(describe_recording(txn, &job, &recording));
    *task = json_pack("{s:s, s:o, s:I, s:I, s:o}", "kind", job.kind, "input",
                      json_loads(job.input, 0, NULL), "part", (json_int_t)ticket.part, "part_count",
                      (json_int_t)job.part_count, "recording", recording);
    return *task ? EEG_OK : EEG_FAIL_MEMORY(txn->err);
}

enum eeg_status queue_take(struct txn *txn, struct queue_turn *turn, struct part_ticket *ticket,
                           json_t **task)
{
    int64_t user_id, job_id;
    *task = NULL;
    /* Idle workers look without holding up a writer. */
    EEG_TRY(store_next_waiting_user(txn, 0, &user_id));
    if (!user_id) return EEG_OK;
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_next_waiting_user(txn, turn->user_id, &user_id));
    if (!user_id) return txn_commit(txn);
    if (user_id <= turn->user_id) turn->shortest = !turn->shortest;
    turn->user_id = user_id;
    EEG_TRY(store_choose_waiting_job(txn, user_id, turn->shortest, &job_id));
    EEG_TRY(store_take_part(txn, job_id, ticket));
    EEG_TRY(describe_task(txn, *ticket, task));
    enum eeg_status status = txn_commit(txn);
    if (status != EEG_OK) {
        json_decref(*task);
        *task = NULL;
    }
    return status;
}

json_t *queue_failure(const struct eeg_error *err)
{
    return json_pack("{s:{s:s, s:s, s:b}}", "failure", "code", err->code, "message", err->message,
                     "final", err->status == EEG_INVALID || err->status == EEG_TOO_LARGE);
}

/* An outcome, ready for the database. Its texts live in the JSON and in the txn's arena. */
struct outcome {
    const char *result; /* NULL for a failure. */
    struct job_event_list events;
    const char *code, *message;
    int is_final;
};

static bool read_event(json_t *json, struct job_event *event, json_t **detail)
{
    json_int_t start, duration, peak;
    if (json_unpack(json, "{s:I, s:I, s:I, s:s, s:F, s:F, s:o}", "start_us", &start, "duration_us",
                    &duration, "peak_us", &peak, "channel", &event->channel, "score", &event->score,
                    "share", &event->share, "detail", detail) != 0)
        return false;
    event->start_us = start;
    event->duration_us = duration;
    event->peak_us = peak;
    return json_is_object(*detail);
}

/* Leaves `outcome->result` NULL where the result is of the wrong form. */
static enum eeg_status read_result(struct txn *txn, json_t *result, struct outcome *outcome)
{
    json_t *events = json_object_get(result, "events"), *detail;
    struct job_event_list *list = &outcome->events;
    if (!json_is_object(result) || (events && !json_is_array(events))) return EEG_OK;
    list->count = json_array_size(events);
    list->items = ARENA_NEW(txn->arena, struct job_event, list->count);
    if (!list->items) return EEG_FAIL_MEMORY(txn->err);
    for (size_t i = 0; i < list->count; i++) {
        if (!read_event(json_array_get(events, i), &list->items[i], &detail)) return EEG_OK;
        list->items[i].detail = json_to_text(detail, txn->arena);
        if (!list->items[i].detail) return EEG_FAIL_MEMORY(txn->err);
    }
    json_t *rest = json_copy(result);
    (void)json_object_del(rest, "events");
    outcome->result = json_to_text(rest, txn->arena);
    json_decref(rest);
    return outcome->result ? EEG_OK : EEG_FAIL_MEMORY(txn->err);
}

static enum eeg_status read_outcome(struct txn *txn, json_t *json, struct outcome *outcome)
{
    *outcome = (struct outcome){0};
    if (json_unpack(json, "{s:{s:s, s:s, s:b}}", "failure", "code", &outcome->code, "message",
                    &outcome->message, "final", &outcome->is_final) == 0)
        return EEG_OK;
    *outcome = (struct outcome){.code = "worker_confused",
                                .message = "The worker's answer made no sense."};
    return read_result(txn, json_object_get(json, "result"), outcome);
}

static enum eeg_status keep_result(struct txn *txn, const struct job *job,
                                   struct part_ticket ticket, const struct outcome *outcome)
{
    for (size_t i = 0; i < outcome->events.count; i++)
        EEG_TRY(store_add_job_event(txn, job->id, &outcome->events.items[i]));
    EEG_TRY(store_finish_part(txn, ticket, outcome->result, outcome->events.count));
    if (job->parts_done + 1 < job->part_count) return EEG_OK;
    return store_end_job(txn, job->id, JOB_DONE, NULL, NULL);
}

static enum eeg_status count_failure(struct txn *txn, const struct job *job,
                                     struct part_ticket ticket, const struct outcome *outcome,
                                     int64_t tries)
{
    int64_t failures;
    EEG_TRY(store_fail_part(txn, ticket, &failures));
    log_line(LOG_WARNING, "Part %" PRId64 " of job %" PRId64 " failed. %s", ticket.part + 1,
             job->id, outcome->message);
    if (failures < tries && !outcome->is_final) return EEG_OK;
    const char *message = outcome->message;
    if (failures > 1)
        message = arena_format(txn->arena,
                               "%s Part %" PRId64 " of %" PRId64 " was tried %" PRId64 " times.",
                               message, ticket.part + 1, job->part_count, failures);
    if (!message) return EEG_FAIL_MEMORY(txn->err);
    return store_end_job(txn, job->id, JOB_FAILED, outcome->code, message);
}

enum eeg_status queue_settle(struct txn *txn, struct part_ticket ticket, json_t *outcome,
                             int64_t tries)
{
    struct outcome read;
    struct job job;
    bool holds;
    EEG_TRY(read_outcome(txn, outcome, &read));
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_ticket_holds(txn, ticket, &holds));
    if (!holds) return txn_commit(txn);
    EEG_TRY(store_get_job(txn, ticket.job_id, &job));
    EEG_TRY(read.result ? keep_result(txn, &job, ticket, &read)
                        : count_failure(txn, &job, ticket, &read, tries));
    return txn_commit(txn);
}
