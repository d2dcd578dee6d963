#include "study/recordings.h"

#include <inttypes.h>

#include "base/clock.h"
#include "base/log.h"
#include "recording/derivation.h"
#include "store/files.h"
#include "study/blinding.h"

enum eeg_status open_recording_file(struct call *call, const struct recording *recording,
                                    struct edf_reader **reader)
{
    const char *path;
    struct eeg_error cause;
    EEG_TRY(store_file_path(&call->txn, recording->content_hash, &path));
    enum eeg_status status = edf_reader_open(path, reader, &cause);
    if (status == EEG_OK && edf_reader_info(*reader)->duration_us == recording->duration_us)
        return EEG_OK;
    if (status == EEG_OK) edf_reader_close(*reader);
    log_line(LOG_ERROR, "%s: %s", path, status == EEG_OK ? "Its length changed." : cause.message);
    return CALL_FAIL(call, EEG_IO, "recording_unreadable",
                     "The file of recording %" PRId64 " cannot be read; the server's log says why.",
                     recording->id);
}

static enum eeg_status reach_file(struct call *call, int64_t id, struct edf_reader **reader)
{
    struct recording recording;
    EEG_TRY(reach_recording(call, id, &recording));
    return open_recording_file(call, &recording, reader);
}

enum eeg_status study_open_recording(struct call *call, int64_t id,
                                     struct opened_recording *recording)
{
    EEG_TRY(reach_recording(call, id, &recording->row));
    EEG_TRY(store_recording_warnings(&call->txn, id, &recording->warnings));
    return open_recording_file(call, &recording->row, &recording->reader);
}

enum eeg_status study_recording_events(struct call *call, int64_t id, struct page page,
                                       struct edf_events *events)
{
    EEG_TRY(reach_file_events(call, id));
    return store_recording_events(&call->txn, id, page, events);
}

static enum eeg_status resolve_choice(struct call *call, const struct edf_info *info,
                                      struct signal_choice choice, struct derivation *derivation,
                                      const char **label)
{
    *label = choice.name;
    if (choice.name) return derivation_resolve(info, choice.name, derivation, &call->err);
    if (choice.index < 0 || (uint64_t)choice.index >= info->signal_count)
        return CALL_FAIL(call, EEG_INVALID, "unknown_channel",
                         "There is no channel with index %" PRId64 "; the recording has %zu.",
                         choice.index, info->signal_count);
    *derivation = (struct derivation){1, {{.signal = (size_t)choice.index, .weight = 1}}};
    *label = arena_format(&call->arena, "%s", info->signals[choice.index].label);
    return *label ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static bool is_stored_signal(const struct derivation *derivation)
{
    return derivation->count == 1 && derivation->terms[0].weight == 1;
}

/* Stored signals are read together, in one pass over the file's records. */
static enum eeg_status read_channels(struct call *call, const struct edf_reader *reader,
                                     const struct signal_request *request,
                                     const struct derivation *derivations,
                                     struct channel_samples *channels, size_t count)
{
    struct edf_trace *stored;
    size_t stored_count = 0;
    CALL_ALLOCATE(call, stored, count);
    for (size_t i = 0; i < count; i++) {
        struct edf_trace *trace = &channels[i].trace;
        if (is_stored_signal(&derivations[i])) {
            CALL_ALLOCATE(call, trace->samples, trace->count);
            stored[stored_count++] = *trace;
        } else {
            EEG_TRY(derivation_read(reader, &derivations[i], request->start_us,
                                    request->duration_us, &call->arena, trace, &call->err));
        }
    }
    return edf_reader_fill(reader, stored, stored_count, &call->err);
}

static enum eeg_status read_signal(struct call *call, const struct edf_reader *reader,
                                   const struct signal_request *request,
                                   struct channel_samples **channels, size_t *count)
{
    const struct edf_info *info = edf_reader_info(reader);
    if (request->start_us > info->duration_us)
        return CALL_FAIL(call, EEG_INVALID, "outside_recording",
                         "The start, %.10g s, is past the recording's end at %.10g s.",
                         us_to_seconds(request->start_us), us_to_seconds(info->duration_us));
    struct derivation *derivations;
    *count = request->count ? request->count : info->signal_count;
    CALL_ALLOCATE(call, *channels, *count);
    CALL_ALLOCATE(call, derivations, *count);

    uint64_t samples = 0;
    for (size_t i = 0; i < *count; i++) {
        struct channel_samples *channel = &(*channels)[i];
        struct signal_choice choice = {.index = (int64_t)i};
        if (request->count) choice = request->choices[i];
        EEG_TRY(resolve_choice(call, info, choice, &derivations[i], &channel->label));
        size_t signal = derivations[i].terms[0].signal;
        channel->rate = info->signals[signal].rate;
        channel->trace = edf_reader_locate(reader, signal, request->start_us, request->duration_us);
        channel->start = (double)channel->trace.first / channel->rate;
        samples += channel->trace.count * derivations[i].count;
    }
    int64_t limit = call->study->config->signal_samples;
    if (samples > (uint64_t)limit)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_samples",
                         "That would read %" PRIu64 " samples, and the limit is %" PRId64
                         ". Ask for a shorter duration or fewer channels.",
                         samples, limit);
    return read_channels(call, reader, request, derivations, *channels, *count);
}

enum eeg_status study_read_signal(struct call *call, int64_t id,
                                  const struct signal_request *request,
                                  struct channel_samples **channels, size_t *count)
{
    struct edf_reader *reader;
    EEG_TRY(reach_file(call, id, &reader));
    enum eeg_status status = read_signal(call, reader, request, channels, count);
    edf_reader_close(reader);
    return status;
}

enum eeg_status study_split_components(struct call *call, int64_t id,
                                       const struct ica_request *request, struct ica_window *window,
                                       struct ica_result *result)
{
    struct ica_span span = {
        .start_us = request->start_us,
        .duration_us = request->duration_us,
        .unfiltered = !request->filter,
        .max_duration_us = call->study->config->ica_max_seconds * US_PER_SECOND,
    };
    struct edf_reader *reader;
    EEG_TRY(reach_file(call, id, &reader));
    txn_end(&call->txn); /* A snapshot held while solving would keep the WAL from being reused. */
    enum eeg_status status = ica_window_read(reader, &span, &call->arena, window, &call->err);
    edf_reader_close(reader);
    if (status != EEG_OK) return status;
    return ica_runner_run(call->study->ica, &window->input, request->estimator, request->backend,
                          &call->arena, result, &call->err);
}
