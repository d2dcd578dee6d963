#include "study/recordings.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/ica_json.h"
#include "formats/recording_json.h"

enum eeg_status get_recording(struct request *req)
{
    return reply_recording(req, 200, req->ids[0]);
}

static json_t *event_to_json(const void *events, size_t index)
{
    return recording_event_to_json((const struct edf_event *)events + index);
}

enum eeg_status list_events(struct request *req)
{
    struct page page;
    struct edf_events events;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_recording_events(&req->call, req->ids[0], page, &events));
    return reply_page(req, page, events.items, events.count, event_to_json);
}

enum eeg_status post_ica(struct request *req)
{
    struct ica_request request = {.filter = true};
    double start = 0, duration = 0;
    int estimator = ICA_ALL_PAIRS, backend = (int)req->call.study->ica_backend;
    EEG_TRY(read_body(req, FIELDS({"start", REQUIRED, .seconds = &start},
                                  {"duration", REQUIRED, .seconds = &duration},
                                  {"estimator", CHOICE(&estimator, ica_estimator_names)},
                                  {"backend", CHOICE(&backend, ica_backend_choice_names)},
                                  {"filter", .flag = &request.filter})));
    request.start_us = seconds_to_us(start);
    request.duration_us = span_to_us(start, duration);
    request.estimator = (enum ica_estimator)estimator;
    request.backend = (enum ica_backend_choice)backend;
    struct ica_window window;
    struct ica_result result;
    EEG_TRY(study_split_components(&req->call, req->ids[0], &request, &window, &result));
    ica_to_json(&window, &result, &req->reply.body);
    return reply_body(req, "application/json");
}
