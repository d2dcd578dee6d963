#include "signal/filter.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2] */
struct biquad {
    double b0, b1, b2, a1, a2;
};

struct cascade {
    struct biquad sections[2];
    size_t count;
};

/* A Butterworth section by the bilinear transform. One pass has the power gain 1 / (1 + r^4) at r
 * times its cutoff; two passes are 3 dB down where that is 1 / sqrt(2), so the cutoff is moved out
 * by the r that solves this. */
static struct biquad butterworth(double edge_hz, double rate, bool high_pass)
{
    double ratio = pow(M_SQRT2 - 1, 0.25);
    double k = tan(M_PI * edge_hz / rate) * (high_pass ? ratio : 1 / ratio);
    double scale = 1 / (1 + M_SQRT2 * k + k * k);
    double b0 = high_pass ? scale : k * k * scale;
    return (struct biquad){.b0 = b0,
                           .b1 = high_pass ? -2 * b0 : 2 * b0,
                           .b2 = b0,
                           .a1 = 2 * (k * k - 1) * scale,
                           .a2 = (1 - M_SQRT2 * k + k * k) * scale};
}

/* Starts as if the first value had always stood there, so that an offset causes no transient. */
static void run_section(struct biquad f, double *values, size_t count, bool backward)
{
    double first = values[backward ? count - 1 : 0];
    double settled = first * (f.b0 + f.b1 + f.b2) / (1 + f.a1 + f.a2);
    double state1 = settled - f.b0 * first, state2 = f.b2 * first - f.a2 * settled;
    for (size_t i = 0; i < count; i++) {
        double *value = &values[backward ? count - 1 - i : i];
        double x = *value, y = f.b0 * x + state1;
        state1 = f.b1 * x - f.a1 * y + state2;
        state2 = f.b2 * x - f.a2 * y;
        *value = y;
    }
}

/* The sample that stands `distance` from one end, in a run mirrored at its ends again and again. */
static size_t mirrored(size_t distance, size_t count)
{
    if (count == 1) return 0;
    size_t period = 2 * (count - 1), phase = distance % period;
    return phase < count ? phase : period - phase;
}

/* `work` has room for count + 2 * pad values. */
static void filter_run(const struct cascade *cascade, float *samples, size_t count, size_t pad,
                       double *work)
{
    for (size_t i = 0; i < count; i++)
        work[pad + i] = samples[i];
    for (size_t distance = 1; distance <= pad; distance++) {
        size_t inward = mirrored(distance, count);
        work[pad - distance] = samples[inward];
        work[pad + count - 1 + distance] = samples[count - 1 - inward];
    }
    for (size_t i = 0; i < cascade->count; i++) {
        run_section(cascade->sections[i], work, count + 2 * pad, false);
        run_section(cascade->sections[i], work, count + 2 * pad, true);
    }
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)work[pad + i];
}

double filter_reach(double low_hz, double high_hz)
{
    /* The slowest poles die away by exp(-3.56 f t), for an edge at f Hz. */
    double slowest = low_hz > 0 ? low_hz : high_hz;
    return slowest > 0 ? 4.5 / slowest : 0;
}

enum eeg_status filter_band_pass(float *samples, size_t count, double rate, double low_hz,
                                 double high_hz, struct eeg_error *err)
{
    const double highest_edge = 0.99 * rate / 2;
    struct cascade cascade = {0};
    if (low_hz >= highest_edge)
        cascade.sections[cascade.count++] = (struct biquad){0};
    else if (low_hz > 0)
        cascade.sections[cascade.count++] = butterworth(low_hz, rate, true);
    if (high_hz > 0 && high_hz < highest_edge)
        cascade.sections[cascade.count++] = butterworth(high_hz, rate, false);
    if (cascade.count == 0 || count == 0) return EEG_OK;

    size_t pad = (size_t)ceil(filter_reach(low_hz, high_hz) * rate);
    double *work = calloc(count + 2 * pad, sizeof *work);
    if (!work) return EEG_FAIL_MEMORY(err);
    for (size_t start = 0; start < count;) {
        size_t end = start;
        while (end < count && !isnan(samples[end]))
            end++;
        if (end > start) filter_run(&cascade, samples + start, end - start, pad, work);
        start = end + 1;
    }
    free(work);
    return EEG_OK;
}
