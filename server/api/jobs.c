#include "api/jobs.h"

#include <math.h>
#include <string.h>

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "jobs/sweep_job.h"
#include "study/jobs.h"

static const struct {
    const struct job_kind *kind;
    enum eeg_status (*write)(struct request *req, int64_t job_id, struct buffer *out);
} result_writers[] = {{&sweep_job_kind, write_sweep_result}};

static json_t *time_to_json(int64_t us)
{
    return us ? json_string(clock_timestamp(us).text) : json_null();
}

static json_t *failure_to_json(const struct job *job)
{
    if (job->state != JOB_FAILED) return json_null();
    return json_pack("{s:s, s:s}", "code", job->failure_code, "message", job->failure_message);
}

/* Without its result. */
static json_t *job_to_json(const void *statuses, size_t index)
{
    const struct job_status *status = (const struct job_status *)statuses + index;
    const struct job *job = &status->job;
    bool blind = status->recording.blind;
    json_t *json = json_pack(
        "{s:I, s:s, s:s, s:f, s:o, s:{s:I, s:I}, s:o}", "id", JSON_INT(job->id), "kind", job->kind,
        "state", job_state_names[job->state], "progress", floor(status->progress * 1e4) / 1e4,
        "seconds_left", count_to_json((int64_t)ceil(status->seconds_left)), "parts", "done",
        JSON_INT(job->parts_done), "total", JSON_INT(job->part_count), "settings",
        stored_to_json(job->input));
    json = json_put(json, "recording",
                    job->recording_id ? recording_summary_to_json(&status->recording, 0)
                                      : json_null());
    json = json_put(json, "stale", json_boolean(job->stale));
    json = json_put(json, "blinded", json_boolean(blind));
    json = json_put(json, "event_count",
                    count_to_json(job->state == JOB_DONE && !blind ? job->events : -1));
    json = json_put(json, "failure", failure_to_json(job));
    json = json_put(json, "created_by", json_string(job->creator));
    json = json_put(json, "created_at", time_to_json(job->created_at));
    json = json_put(json, "started_at", time_to_json(job->started_at));
    return json_put(json, "ended_at", time_to_json(job->ended_at));
}

static enum eeg_status write_result(struct request *req, const struct job *job, struct buffer *out)
{
    for (size_t i = 0; i < COUNT_OF(result_writers) && job->state == JOB_DONE; i++)
        if (strcmp(result_writers[i].kind->name, job->kind) == 0)
            return result_writers[i].write(req, job->id, out);
    buffer_text(out, "null");
    return EEG_OK;
}

/* What answers a change must not fail for blinding, so only a GET has a result. */
static enum eeg_status reply_status(struct request *req, unsigned code, int64_t id,
                                    bool with_result)
{
    struct job_status status;
    struct buffer *out = &req->reply.body;
    EEG_TRY(study_get_job(&req->call, id, &status));
    json_t *json = job_to_json(&status, 0);
    if (!with_result) return reply_json(req, code, json_put(json, "result", json_null()));
    json_open_to_buffer(json, "result", out);
    EEG_TRY(write_result(req, &status.job, out));
    buffer_text(out, "}");
    return reply_body(req, "application/json");
}

enum eeg_status reply_job(struct request *req, unsigned status, int64_t id)
{
    return reply_status(req, status, id, false);
}

enum eeg_status get_job(struct request *req)
{
    return reply_status(req, 200, req->ids[0], true);
}

enum eeg_status list_jobs(struct request *req)
{
    struct page page;
    struct job_filter filter = {.active = true, .ended = true};
    struct job_status *statuses;
    size_t count;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(read_query(req, FIELDS({"recording_id", .whole = &filter.recording_id},
                                   {"active", .flag = &filter.active})));
    if (request_argument(req, "active")) filter.ended = !filter.active;
    EEG_TRY(study_list_jobs(&req->call, filter, page, &statuses, &count));
    return reply_page(req, page, statuses, count, job_to_json);
}

enum eeg_status cancel_job(struct request *req)
{
    EEG_TRY(study_cancel_job(&req->call, req->ids[0]));
    return reply_job(req, 200, req->ids[0]);
}

enum eeg_status cancel_own_jobs(struct request *req)
{
    size_t cancelled;
    EEG_TRY(study_cancel_own_jobs(&req->call, &cancelled));
    return reply_json(req, 200, json_pack("{s:I}", "cancelled", JSON_INT(cancelled)));
}

enum eeg_status retry_job(struct request *req)
{
    EEG_TRY(study_retry_job(&req->call, req->ids[0]));
    return reply_job(req, 200, req->ids[0]);
}

enum eeg_status delete_job(struct request *req)
{
    EEG_TRY(study_delete_job(&req->call, req->ids[0]));
    return reply_nothing(req);
}
