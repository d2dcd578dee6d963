#include "study/recordings.h"

#include <string.h>

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/ica_json.h"
#include "formats/recording_json.h"

#define BINARY "application/octet-stream"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary samples go out as they lie");

enum eeg_status get_recording(struct request *req)
{
    return reply_recording(req, 200, req->ids[0]);
}

static enum eeg_status read_signal_request(struct request *req, struct signal_request *request)
{
    struct argument *arguments;
    size_t count;
    double start = 0, duration = MAX_SECONDS;
    EEG_TRY(
        read_query(req, FIELDS({"start", .seconds = &start}, {"duration", .seconds = &duration})));
    *request = (struct signal_request){.start_us = seconds_to_us(start),
                                       .duration_us = span_to_us(start, duration)};
    if (request->start_us < 0 || request->duration_us <= 0)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'start' must be 0 or more, and 'duration' above 0.");
    EEG_TRY(request_arguments(req, &arguments, &count));
    CALL_ALLOCATE(&req->call, request->choices, count);
    for (size_t i = 0; i < count; i++) {
        struct signal_choice *choice = &request->choices[request->count];
        struct field field = {.name = arguments[i].name};
        if (strcmp(field.name, "index") == 0)
            field.whole = &choice->index;
        else if (strcmp(field.name, "channel") == 0)
            field.text = &choice->name;
        else
            continue;
        EEG_TRY(read_argument(req, &field, arguments[i].value));
        request->count++;
    }
    return EEG_OK;
}

static json_t *channel_to_json(const void *channels, size_t index)
{
    const struct channel_samples *channel = (const struct channel_samples *)channels + index;
    return json_pack("{s:s, s:f, s:f, s:I}", "label", channel->label, "rate", channel->rate,
                     "start", channel->start, "count", JSON_INT(channel->trace.count));
}

static void write_json_signal(const struct channel_samples *channels, size_t count,
                              struct buffer *out)
{
    buffer_text(out, "{\"channels\":[");
    for (size_t i = 0; i < count; i++) {
        json_t *head = channel_to_json(channels, i);
        if (i) buffer_text(out, ",");
        json_to_buffer(head, out);
        json_decref(head);
        if (out->failed) return;
        out->length--; /* Reopen the object, to add the samples as text. */
        buffer_text(out, ",\"samples\":");
        json_floats_to_buffer(channels[i].trace.samples, channels[i].trace.count, out);
        buffer_text(out, "}");
    }
    buffer_text(out, "]}");
}

static void write_binary_signal(const struct channel_samples *channels, size_t count,
                                struct buffer *out)
{
    uint32_t head_size = 0;
    json_t *head = json_put(json_object(), "channels", json_rows(channels, count, channel_to_json));
    buffer_append(out, &head_size, sizeof head_size);
    json_to_buffer(head, out);
    json_decref(head);
    buffer_append(out, "   ", (4 - out->length % 4) % 4); /* Aligns the floats. */
    if (out->failed) return;
    head_size = (uint32_t)(out->length - sizeof head_size);
    memcpy(out->bytes, &head_size, sizeof head_size);
    for (size_t i = 0; i < count; i++)
        buffer_append(out, channels[i].trace.samples, channels[i].trace.count * sizeof(float));
}

enum eeg_status get_signal(struct request *req)
{
    struct signal_request request;
    struct channel_samples *channels;
    size_t count;
    EEG_TRY(read_signal_request(req, &request));
    EEG_TRY(study_read_signal(&req->call, req->ids[0], &request, &channels, &count));
    bool binary = request_accepts(req, BINARY) && !request_accepts(req, "application/json");
    (binary ? write_binary_signal : write_json_signal)(channels, count, &req->reply.body);
    return reply_body(req, binary ? BINARY : "application/json");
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
