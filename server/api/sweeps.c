#include "study/sweeps.h"

#include <inttypes.h>
#include <math.h>

#include "api/common.h"
#include "api/handlers.h"
#include "api/jobs.h"
#include "base/clock.h"

static enum eeg_status read_order(struct request *req, struct sweep_order *order)
{
    int preset = SWEEP_PUBLISHED, backend = (int)req->call.study->ica_backend;
    EEG_TRY(read_body(req, FIELDS({"preset", CHOICE(&preset, sweep_preset_names)},
                                  {"backend", CHOICE(&backend, ica_backend_choice_names)})));
    *order = (struct sweep_order){sweep_presets[preset], (enum ica_backend_choice)backend};
    struct sweep_settings *settings = &order->settings;
    return read_body(req, FIELDS({"min_window", .real = &settings->min_window},
                                 {"max_window", .real = &settings->max_window},
                                 {"growth", .real = &settings->growth},
                                 {"overlap", .real = &settings->overlap},
                                 {"min_score", .real = &settings->min_score}));
}

static json_t *preset_to_json(const void *presets, size_t index)
{
    return json_put(sweep_settings_to_json((const struct sweep_settings *)presets + index), "name",
                    json_string(sweep_preset_names[index]));
}

enum eeg_status list_sweep_presets(struct request *req)
{
    return reply_list(req, sweep_presets, SWEEP_PRESET_COUNT, preset_to_json, NULL);
}

enum eeg_status post_sweep(struct request *req)
{
    struct sweep_order order;
    int64_t id;
    EEG_TRY(read_order(req, &order));
    EEG_TRY(study_start_sweep(&req->call, req->ids[0], &order, &id));
    return reply_job(req, 201, id);
}

static json_t *job_id_to_json(const void *ids, size_t index)
{
    return json_integer(((const int64_t *)ids)[index]);
}

static json_t *refusal_to_json(const void *refusals, size_t index)
{
    const struct sweep_refusal *refusal = (const struct sweep_refusal *)refusals + index;
    return json_pack("{s:I, s:s}", "recording_id", JSON_INT(refusal->recording_id), "message",
                     refusal->message);
}

enum eeg_status post_dataset_sweeps(struct request *req)
{
    struct sweep_order order;
    struct dataset_sweeps sweeps;
    EEG_TRY(read_order(req, &order));
    EEG_TRY(study_sweep_dataset(&req->call, req->ids[0], &order, &sweeps));
    json_t *json =
        json_pack("{s:o, s:o, s:o}", "started",
                  json_rows(sweeps.started.ids, sweeps.started.count, job_id_to_json), "existing",
                  json_rows(sweeps.existing.ids, sweeps.existing.count, job_id_to_json), "refused",
                  json_rows(sweeps.refused, sweeps.refused_count, refusal_to_json));
    return reply_json(req, sweeps.started.count ? 201 : 200, json);
}

static json_t *event_to_json(const void *events, size_t index)
{
    const struct job_event *event = (const struct job_event *)events + index;
    return json_pack("{s:I, s:f, s:f, s:s, s:f, s:f, s:f}", "id", JSON_INT(event->id), "start",
                     us_to_seconds(event->start_us), "duration", us_to_seconds(event->duration_us),
                     "channel", event->channel, "peak", us_to_seconds(event->peak_us), "score",
                     event->score, "share", event->share);
}

/* An event at a time, since a day's would take ten times the memory as one json_t. */
enum eeg_status write_sweep_result(struct request *req, int64_t job_id, struct buffer *out)
{
    struct job job;
    struct sweep_summary summary;
    struct job_event_list events;
    EEG_TRY(reach_sweep(&req->call, job_id, &job));
    EEG_TRY(sweep_summary_of(&req->call, &job, &summary));
    EEG_TRY(sweep_events_of(&req->call, &job, -INFINITY, &events));
    json_t *first = stored_to_json(summary.first_part);
    json_t *head =
        json_pack("{s:O, s:O, s:I, s:o}", "channels", json_object_get(first, "channels"), "rate",
                  json_object_get(first, "rate"), "windows", JSON_INT(summary.windows), "backends",
                  json_texts(summary.backends.texts, summary.backends.count));
    json_decref(first);
    json_open_to_buffer(head, "events", out);
    buffer_text(out, "[");
    for (size_t i = 0; i < events.count; i++) {
        json_t *event = event_to_json(events.items, i);
        if (i) buffer_text(out, ",");
        json_to_buffer(event, out);
        json_decref(event);
    }
    buffer_text(out, "]}");
    return EEG_OK;
}

static enum eeg_status reply_marks(struct request *req, const struct job *job,
                                   const struct mark_file *marks)
{
    struct call *call = &req->call;
    struct mark_output output = {0};
    const struct mark_format_info *format = &mark_formats[marks->format];
    const char *name = arena_format(&call->arena, "recording-%" PRId64 "_sweep-%" PRId64 "%s",
                                    job->recording_id, job->id, format->suffix);
    if (!name) return EEG_FAIL_MEMORY(&call->err);
    enum eeg_status status = marks_write(&call->arena, marks, &output, &call->err);
    if (status == EEG_OK) buffer_append(&req->reply.body, output.bytes.bytes, output.bytes.length);
    mark_output_free(&output);
    EEG_TRY(status);
    EEG_TRY(reply_attachment(req, name));
    return reply_body(req, format->content_type);
}

enum eeg_status export_job_events(struct request *req)
{
    struct job job;
    struct mark_file marks;
    double min_score = -INFINITY;
    EEG_TRY(read_query(req, FIELDS({"min_score", .real = &min_score})));
    EEG_TRY(reach_sweep(&req->call, req->ids[0], &job));
    EEG_TRY(sweep_marks_of(&req->call, &job, min_score, &marks));
    return reply_marks(req, &job, &marks);
}

enum eeg_status get_job_event(struct request *req)
{
    struct job job;
    struct job_event event;
    EEG_TRY(reach_sweep(&req->call, req->ids[0], &job));
    EEG_TRY(sweep_event_of(&req->call, &job, req->ids[1], &event));
    json_t *json = event_to_json(&event, 0);
    if (json_object_update_new(json, stored_to_json(event.detail)) == 0)
        return reply_json(req, 200, json);
    json_decref(json);
    return EEG_FAIL_MEMORY(&req->call.err);
}
