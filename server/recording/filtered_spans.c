/* The filter is linear, so a channel can be derived after its signals have been filtered. */
#include "recording/filtered_spans.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "signal/filter.h"

enum { STRETCH_SAMPLES = 1 << 21, SUMMED_AT_ONCE = 256 };

/* Neighbouring spans, and the stored signals that they need. */
struct stretch {
    const struct edf_reader *reader;
    int64_t start_us, end_us;
    size_t longest; /* Of its spans, at most, in samples. */
    size_t *signals, signal_count;
    size_t *slots; /* For each of the file's signals, 1 + its place in `signals`; else 0. */
    double rates;  /* Of `signals`, summed. */
};

/* False where the span is better read apart: it is far off, or the stretch would grow too large. */
static bool take_span(struct stretch *stretch, const struct channel_span *span)
{
    const struct derivation *derivation = span->derivation;
    double rate = edf_reader_info(stretch->reader)->signals[derivation->terms[0].signal].rate;
    double context = 2 * filter_reach(ANALYSIS_LOW_HZ, ANALYSIS_HIGH_HZ), rates = stretch->rates;
    int64_t start_us = span->start_us, end_us = start_us + span->duration_us;
    for (size_t i = 0; i < derivation->count; i++)
        if (!stretch->slots[derivation->terms[i].signal]) rates += rate;
    if (stretch->signal_count > 0) {
        if (us_to_seconds(start_us - stretch->end_us) > context) return false;
        if (stretch->start_us < start_us) start_us = stretch->start_us;
        if (stretch->end_us > end_us) end_us = stretch->end_us;
        if ((us_to_seconds(end_us - start_us) + context) * rates > STRETCH_SAMPLES) return false;
    }
    for (size_t i = 0; i < derivation->count; i++) {
        size_t signal = derivation->terms[i].signal;
        if (stretch->slots[signal]) continue;
        stretch->signals[stretch->signal_count++] = signal;
        stretch->slots[signal] = stretch->signal_count;
    }
    size_t samples = (size_t)(us_to_seconds(span->duration_us) * rate) + 2;
    if (samples > stretch->longest) stretch->longest = samples;
    stretch->start_us = start_us;
    stretch->end_us = end_us;
    stretch->rates = rates;
    return true;
}

#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
derive(const struct derivation *derivation, const float *const *terms, size_t count, float *out)
{
    for (size_t first = 0; first < count; first += SUMMED_AT_ONCE) {
        size_t length = count - first < SUMMED_AT_ONCE ? count - first : SUMMED_AT_ONCE;
        double sums[SUMMED_AT_ONCE];
        memset(sums, 0, length * sizeof *sums);
        for (size_t i = 0; i < derivation->count; i++) {
            const double weight = derivation->terms[i].weight;
            const float *term = terms[i] + first;
#pragma omp simd
            for (size_t k = 0; k < length; k++)
                sums[k] += weight * term[k];
        }
#pragma omp simd
        for (size_t k = 0; k < length; k++)
            out[first + k] = (float)sums[k];
    }
}

static enum eeg_status visit_stretch(struct arena *arena, const struct stretch *stretch,
                                     const struct channel_span *spans, size_t count,
                                     span_visitor *visit, void *context, struct eeg_error *err)
{
    struct edf_trace *filtered = ARENA_NEW(arena, struct edf_trace, stretch->signal_count);
    float *samples = ARENA_NEW(arena, float, stretch->longest);
    if (!filtered || !samples) return EEG_FAIL_MEMORY(err);
    EEG_TRY(signals_read_filtered(stretch->reader, stretch->signals, stretch->signal_count,
                                  stretch->start_us, stretch->end_us - stretch->start_us, arena,
                                  filtered, err));
    for (const struct channel_span *span = spans; span < spans + count; span++) {
        const struct derivation *derivation = span->derivation;
        const float *terms[DERIVATION_MAX_TERMS];
        struct edf_trace trace = edf_reader_locate(stretch->reader, derivation->terms[0].signal,
                                                   span->start_us, span->duration_us);
        for (size_t i = 0; i < derivation->count; i++) {
            const struct edf_trace *term =
                &filtered[stretch->slots[derivation->terms[i].signal] - 1];
            terms[i] = term->samples + (trace.first - term->first);
        }
        trace.samples = samples;
        derive(derivation, terms, trace.count, samples);
        EEG_TRY(visit(context, span, &trace));
    }
    return EEG_OK;
}

enum eeg_status visit_filtered_spans(const struct edf_reader *reader,
                                     const struct channel_span *spans, size_t count,
                                     span_visitor *visit, void *context, struct eeg_error *err)
{
    if (count == 0) return EEG_OK;
    size_t signal_count = edf_reader_info(reader)->signal_count;
    size_t *room = calloc(2 * signal_count, sizeof *room);
    if (!room) return EEG_FAIL_MEMORY(err);
    enum eeg_status status = EEG_OK;
    for (size_t first = 0, end = 0; first < count && status == EEG_OK; first = end) {
        struct stretch stretch = {.reader = reader, .signals = room, .slots = room + signal_count};
        struct arena arena = {0};
        while (end < count && take_span(&stretch, &spans[end]))
            end++;
        status = visit_stretch(&arena, &stretch, spans + first, end - first, visit, context, err);
        arena_free(&arena);
        for (size_t i = 0; i < stretch.signal_count; i++)
            stretch.slots[stretch.signals[i]] = 0;
    }
    free(room);
    return status;
}
