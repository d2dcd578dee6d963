/* derivation_read.c: the half of derivation.h that reads samples. */
#include "base/clock.h"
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

/* Filter a trace that was read with context, and narrow it to the span asked for. */
static enum eeg_status filter_and_narrow(const struct edf_reader *reader, struct edf_trace *trace,
                                         int64_t start_us, int64_t duration_us,
                                         struct eeg_error *err)
{
    double rate = edf_reader_info(reader)->signals[trace->signal].rate;
    EEG_TRY(filter_band_pass(trace->samples, trace->count, rate, ANALYSIS_LOW_HZ, ANALYSIS_HIGH_HZ,
                             err));
    struct edf_trace wanted = edf_reader_locate(reader, trace->signal, start_us, duration_us);
    wanted.samples = trace->samples + (wanted.first - trace->first);
    *trace = wanted;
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
    return filter_and_narrow(reader, trace, start_us, duration_us, err);
}

enum eeg_status signals_read_filtered(const struct edf_reader *reader, const size_t *signals,
                                      size_t count, int64_t start_us, int64_t duration_us,
                                      struct arena *arena, struct edf_trace *traces,
                                      struct eeg_error *err)
{
    struct span wide = with_context(start_us, duration_us);
    EEG_TRY(edf_reader_read(reader, signals, count, wide.start_us, wide.duration_us, arena, traces,
                            err));
    for (size_t i = 0; i < count; i++)
        EEG_TRY(filter_and_narrow(reader, &traces[i], start_us, duration_us, err));
    return EEG_OK;
}
