#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "base/log.h"
#include "formats/binary_answer.h"
#include "formats/ica_json.h"
#include "study/split.h"

static bool is_awaited(void *req)
{
    return !request_is_abandoned(req);
}

static enum eeg_status read_split_request(struct request *req, struct split_request *request)
{
    double start = 0, duration = 0;
    bool filter = true;
    int estimator = ICA_ALL_PAIRS, backend = (int)req->call.study->ica_backend;
    EEG_TRY(read_body(req, FIELDS({"start", REQUIRED, .seconds = &start},
                                  {"duration", REQUIRED, .seconds = &duration},
                                  {"estimator", CHOICE(&estimator, ica_estimator_names)},
                                  {"backend", CHOICE(&backend, ica_backend_choice_names)},
                                  {"filter", .flag = &filter},
                                  {"version", .whole = &req->call.recording_version})));
    *request = (struct split_request){.start_us = seconds_to_us(start),
                                      .duration_us = span_to_us(start, duration),
                                      .filter = filter,
                                      .estimator = (enum ica_estimator)estimator,
                                      .backend = (enum ica_backend_choice)backend,
                                      .watcher = {.goes_on = is_awaited, .context = req}};
    return EEG_OK;
}

static enum eeg_status drop(struct request *req, const char *outcome)
{
    log_line(LOG_INFO, "ICA was %s: its client has left.", outcome);
    return REQUEST_FAIL(req, EEG_CONFLICT, "cancelled", "The connection was closed.");
}

enum eeg_status post_ica(struct request *req)
{
    struct split_request request;
    struct split split;
    if (request_is_abandoned(req)) return drop(req, "not begun");
    EEG_TRY(read_split_request(req, &request));
    enum eeg_status status = study_split_components(&req->call, req->ids[0], &request, &split);
    if (status == EEG_CONFLICT && request_is_abandoned(req)) return drop(req, "stopped");
    if (status != EEG_OK) return status;
    bool binary = wants_binary(req);
    (binary ? ica_to_binary : ica_to_json)(&split.window, &split.result, &req->reply.body);
    reply_header(req, "Eegnet-Cache", split.was_cached ? "hit" : "miss");
    return reply_body(req, binary ? BINARY_ANSWER_TYPE : "application/json");
}
