/* derivation_read.c: the half of derivation.h that reads samples. */
#include "base/clock.h"
#include "base/text.h"
#include "recording/derivation.h"
#include "signal/filter.h"

enum eeg_status derivation_read(const struct edf_reader *reader,
                                const struct derivation *derivation, int64_t start_us,
                                int64_t duration_us, struct arena *arena, struct edf_trace *trace,
                                struct eeg_error *err)
{
    size_t signals[DERIVATION_MAX_TERMS] = {0};
    struct edf_trace terms[DERIVATION_MAX_TERMS];
    struct arena scratch = {0};
    for (size_t i = 0; i < derivation->count; i++)
        signals[i] = derivation->terms[i].signal;
    enum eeg_status status = edf_reader_read(reader, signals, derivation->count, start_us,
                                             duration_us, &scratch, terms, err);
    if (status == EEG_OK) {
        *trace = terms[0];
        trace->samples = ARENA_NEW(arena, float, trace->count);
        if (!trace->samples) status = EEG_FAIL_MEMORY(err);
    }
    for (size_t k = 0; status == EEG_OK && k < trace->count; k++) {
        double sum = 0;
        for (size_t i = 0; i < derivation->count; i++)
            sum += derivation->terms[i].weight * terms[i].samples[k];
        trace->samples[k] = (float)sum;
    }
    arena_free(&scratch);
    return status;
}

struct span {
    int64_t start_us, duration_us;
};

/* The span with the filter's reach added on both sides. */
static struct span with_context(int64_t start_us, int64_t duration_us)
{
    int64_t reach = seconds_to_us(filter_reach(ANALYSIS_LOW_HZ, ANALYSIS_HIGH_HZ));
    int64_t start = start_us > 0 ? start_us : 0, end;
    if (__builtin_add_overflow(start_us, duration_us > 0 ? duration_us : 0, &end) ||
        end > INT64_MAX / 2)
        end = INT64_MAX / 2;
    return (struct span){start - reach, (end > start ? end - start : 0) + 2 * reach};
}

/* Narrow a trace that was read with context to the span asked for. */
static void narrow(const struct edf_reader *reader, struct edf_trace *trace, int64_t start_us,
                   int64_t duration_us)
{
    struct edf_trace wanted = edf_reader_locate(reader, trace->signal, start_us, duration_us);
    wanted.samples = trace->samples + (wanted.first - trace->first);
    *trace = wanted;
}

/* Traces of one span. Neighbours of one rate go through the filter together. */
static enum eeg_status filter_traces(const struct edf_reader *reader,
                                     const struct edf_trace *traces, size_t count,
                                     struct eeg_error *err)
{
    const struct edf_signal *signals = edf_reader_info(reader)->signals;
    for (size_t first = 0, taken; first < count; first += taken) {
        float *samples[32];
        double rate = signals[traces[first].signal].rate;
        for (taken = 0; taken < COUNT_OF(samples) && first + taken < count; taken++) {
            if (signals[traces[first + taken].signal].rate != rate) break;
            samples[taken] = traces[first + taken].samples;
        }
        EEG_TRY(filter_band_pass_all(samples, taken, traces[first].count, rate, ANALYSIS_LOW_HZ,
                                     ANALYSIS_HIGH_HZ, err));
    }
    return EEG_OK;
}

enum eeg_status derivation_read_filtered(const struct edf_reader *reader,
                                         const struct derivation *derivation, int64_t start_us,
                                         int64_t duration_us, struct arena *arena,
                                         struct edf_trace *trace, struct eeg_error *err)
{
    struct span wide = with_context(start_us, duration_us);
    EEG_TRY(
        derivation_read(reader, derivation, wide.start_us, wide.duration_us, arena, trace, err));
    EEG_TRY(filter_traces(reader, trace, 1, err));
    narrow(reader, trace, start_us, duration_us);
    return EEG_OK;
}

enum eeg_status signals_read_filtered(const struct edf_reader *reader, const size_t *signals,
                                      size_t count, int64_t start_us, int64_t duration_us,
                                      struct arena *arena, struct edf_trace *traces,
                                      struct eeg_error *err)
{
    struct span wide = with_context(start_us, duration_us);
    EEG_TRY(edf_reader_read(reader, signals, count, wide.start_us, wide.duration_us, arena, traces,
                            err));
    EEG_TRY(filter_traces(reader, traces, count, err));
    for (size_t i = 0; i < count; i++)
        narrow(reader, &traces[i], start_us, duration_us);
    return EEG_OK;
}
