#include "study/recordings.h"
#include "api/common.h"
#include "api/handlers.h"
#include "exchange/file_events.h"
#include "formats/recording_json.h"

enum eeg_status get_recording(struct request *req)
{
    return reply_recording(req, 200, req->ids[0]);
}

static json_t *event_to_json(const void *events, size_t index)
{
    const struct edf_event *event = (const struct edf_event *)events + index;
    json_t *json = recording_event_to_json(event);
    return event->channel ? json_put(json, "channel", json_string(event->channel)) : json;
}

enum eeg_status list_events(struct request *req)
{
    struct page page;
    struct edf_events events;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_recording_events(&req->call, req->ids[0], page, &events));
    return reply_page(req, page, events.items, events.count, event_to_json);
}

enum eeg_status post_events(struct request *req)
{
    bool preview = false;
    struct added_events outcome;
    struct faults faults = {.arena = &req->call.arena};
    const struct mark_source source = {
        .bytes = request_bytes(req), .length = req->body.length, .config = req->call.study->config};
    EEG_TRY(read_query(req, FIELDS({"preview", .flag = &preview})));
    enum eeg_status status =
        study_add_events(&req->call, req->ids[0], &source, preview, &faults, &outcome);
    if (status != EEG_OK) return refuse_with_faults(req, status, &faults);
    json_t *json = json_pack("{s:b, s:s, s:I, s:I}", "preview", preview, "format",
                             mark_formats[outcome.format].name, "found", JSON_INT(outcome.found),
                             "added", JSON_INT(outcome.added));
    return reply_json(req, outcome.added ? 201 : 200, faults_put(json, &faults));
}
