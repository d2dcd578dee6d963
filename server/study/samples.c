#include "study/samples.h"

#include <inttypes.h>
#include <string.h>

#include "base/clock.h"
#include "recording/derivation.h"
#include "study/recordings.h"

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

static struct signal_request with_lead_in(const struct signal_request *request)
{
    struct signal_request wide = *request;
    struct display_filters filters = request->filters;
    if (filters.lff > 0 || filters.hff > 0 || filters.notch > 0) {
        int64_t lead_us = seconds_to_us(filter_lead_in(filters));
        wide.start_us -= lead_us;
        wide.duration_us += lead_us;
    }
    return wide;
}

static enum eeg_status filter_and_trim(struct call *call, const struct edf_reader *reader,
                                       const struct signal_request *request,
                                       struct channel_samples *channel)
{
    struct edf_trace read = channel->trace;
    if (strcmp(edf_reader_info(reader)->signals[read.signal].unit, "uV") == 0)
        EEG_TRY(filter_for_display(read.samples, read.count, channel->rate, request->filters,
                                   &call->err));
    channel->trace =
        edf_reader_locate(reader, read.signal, request->start_us, request->duration_us);
    channel->trace.samples = read.samples + (channel->trace.first - read.first);
    channel->start = (double)channel->trace.first / channel->rate;
    return EEG_OK;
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

    struct signal_request wide = with_lead_in(request);
    uint64_t samples = 0;
    for (size_t i = 0; i < *count; i++) {
        struct channel_samples *channel = &(*channels)[i];
        struct signal_choice choice = {.index = (int64_t)i};
        if (request->count) choice = request->choices[i];
        EEG_TRY(resolve_choice(call, info, choice, &derivations[i], &channel->label));
        size_t signal = derivations[i].terms[0].signal;
        channel->rate = info->signals[signal].rate;
        channel->trace = edf_reader_locate(reader, signal, wide.start_us, wide.duration_us);
        samples += channel->trace.count * derivations[i].count;
    }
    int64_t limit = call->study->config->signal_samples;
    if (samples > (uint64_t)limit)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_samples",
                         "That would read %" PRIu64 " samples, and the limit is %" PRId64
                         ". Ask for a shorter duration or fewer channels.",
                         samples, limit);
    EEG_TRY(read_channels(call, reader, &wide, derivations, *channels, *count));
    for (size_t i = 0; i < *count; i++)
        EEG_TRY(filter_and_trim(call, reader, request, &(*channels)[i]));
    return EEG_OK;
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

enum eeg_status study_spectrogram(struct call *call, int64_t id,
                                  const struct signal_request *request, double step, double *start,
                                  struct spectrogram *spectrogram)
{
    struct channel_samples *channels;
    const float **samples;
    size_t count;
    if (request->count == 0)
        return CALL_FAIL(call, EEG_INVALID, "missing_field", "'channel' is missing.");
    EEG_TRY(study_read_signal(call, id, request, &channels, &count));
    CALL_ALLOCATE(call, samples, count);
    for (size_t i = 0; i < count; i++) {
        samples[i] = channels[i].trace.samples;
        if (channels[i].rate != channels[0].rate)
            return CALL_FAIL(call, EEG_INVALID, "mixed_rates", "'%s' and '%s' differ in rate.",
                             channels[0].label, channels[i].label);
    }
    *start = channels[0].start;
    return spectrogram_compute(samples, count, channels[0].trace.count, channels[0].rate, step,
                               &call->arena, spectrogram, &call->err);
}
