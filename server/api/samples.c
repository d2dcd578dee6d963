#include "study/samples.h"

#include <math.h>
#include <string.h>

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/binary_answer.h"

static enum eeg_status read_signal_request(struct request *req, struct signal_request *request)
{
    struct argument *arguments;
    size_t count;
    double start = 0, duration = MAX_SECONDS;
    EEG_TRY(read_query(req, FIELDS({"start", .seconds = &start}, {"duration", .seconds = &duration},
                                   {"version", .whole = &req->call.recording_version})));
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

static enum eeg_status read_filters(struct request *req, struct display_filters *filters)
{
    EEG_TRY(read_query(req, FIELDS({"lff", .real = &filters->lff}, {"hff", .real = &filters->hff},
                                   {"notch", .real = &filters->notch})));
    if ((filters->lff == 0 || filters->lff >= 0.01) && (filters->hff == 0 || filters->hff >= 1) &&
        (filters->notch == 0 || filters->notch >= 10))
        return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                        "'lff' must be at least 0.01 Hz, 'hff' 1 Hz and 'notch' 10 Hz.");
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
        if (i) buffer_text(out, ",");
        json_open_to_buffer(channel_to_json(channels, i), "samples", out);
        json_floats_to_buffer(channels[i].trace.samples, channels[i].trace.count, out);
        buffer_text(out, "}");
    }
    buffer_text(out, "]}");
}

static void write_binary_signal(const struct channel_samples *channels, size_t count,
                                struct buffer *out)
{
    json_t *head = json_put(json_object(), "channels", json_rows(channels, count, channel_to_json));
    binary_answer_begin(out);
    json_to_buffer(head, out);
    json_decref(head);
    binary_answer_end_head(out);
    for (size_t i = 0; i < count; i++)
        buffer_append(out, channels[i].trace.samples, channels[i].trace.count * sizeof(float));
}

enum eeg_status get_signal(struct request *req)
{
    struct signal_request request;
    struct channel_samples *channels;
    size_t count;
    EEG_TRY(read_signal_request(req, &request));
    EEG_TRY(read_filters(req, &request.filters));
    EEG_TRY(study_read_signal(&req->call, req->ids[0], &request, &channels, &count));
    bool binary = wants_binary(req);
    (binary ? write_binary_signal : write_json_signal)(channels, count, &req->reply.body);
    return reply_body(req, binary ? BINARY_ANSWER_TYPE : "application/json");
}

static void write_decibels(const double *power, size_t bins, struct buffer *out)
{
    const double floor_power = 1e-6; /* A flat channel has no logarithm. */
    for (size_t k = 0; k < bins; k++)
        buffer_format(out, "%c%.1f", k ? ',' : '[', 10 * log10(fmax(power[k], floor_power)));
    buffer_text(out, "]");
}

enum eeg_status get_spectrogram(struct request *req)
{
    struct signal_request request;
    struct spectrogram spectrogram;
    double start, step = SPECTROGRAM_WINDOW_SECONDS;
    EEG_TRY(read_signal_request(req, &request));
    EEG_TRY(read_query(req, FIELDS({"step", .seconds = &step})));
    EEG_TRY(study_spectrogram(&req->call, req->ids[0], &request, step, &start, &spectrogram));
    struct buffer *out = &req->reply.body;
    buffer_format(out, "{\"start\":%.15g,\"step\":%.15g,\"frequency_step\":%.15g,\"columns\":[",
                  start, step, spectrogram.bin_hz);
    for (size_t column = 0; column < spectrogram.columns; column++) {
        const double *power = spectrogram.power + column * spectrogram.bins;
        if (column) buffer_text(out, ",");
        if (isfinite(power[0]))
            write_decibels(power, spectrogram.bins, out);
        else
            buffer_text(out, "null");
    }
    buffer_text(out, "]}");
    return reply_body(req, "application/json");
}
