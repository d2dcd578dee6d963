#include "signal/filter.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2] */
struct biquad {
    double b0, b1, b2, a1, a2;
};

struct cascade {
    struct biquad sections[3];
    size_t count;
    bool both_ways;
};

static const double NOTCH_WIDTH_HZ = 3;

static bool is_possible(double hz, double rate)
{
    return hz > 0 && hz < 0.99 * rate / 2;
}

/* A Butterworth section by the bilinear transform; `k` is tan(pi cutoff / rate). */
static struct biquad butterworth(double k, bool high_pass)
{
    double scale = 1 / (1 + M_SQRT2 * k + k * k);
    double b0 = high_pass ? scale : k * k * scale;
    return (struct biquad){.b0 = b0,
                           .b1 = high_pass ? -2 * b0 : 2 * b0,
                           .b2 = b0,
                           .a1 = 2 * (k * k - 1) * scale,
                           .a2 = (1 - M_SQRT2 * k + k * k) * scale};
}

/* One pass has the power gain 1 / (1 + r^4) at r times its cutoff; two passes are 3 dB down where
 * that is 1 / sqrt(2), so the cutoff is moved out by the r that solves this. */
static struct biquad two_pass_edge(double edge_hz, double rate, bool high_pass)
{
    double ratio = pow(M_SQRT2 - 1, 0.25);
    return butterworth(tan(M_PI * edge_hz / rate) * (high_pass ? ratio : 1 / ratio), high_pass);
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
        if (cascade->both_ways) run_section(cascade->sections[i], work, count + 2 * pad, true);
    }
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)work[pad + i];
}

static enum eeg_status filter_runs(const struct cascade *cascade, float *samples, size_t count,
                                   size_t pad, struct eeg_error *err)
{
    if (cascade->count == 0 || count == 0) return EEG_OK;
    double *work = calloc(count + 2 * pad, sizeof *work);
    if (!work) return EEG_FAIL_MEMORY(err);
    for (size_t start = 0; start < count;) {
        size_t end = start;
        while (end < count && !isnan(samples[end]))
            end++;
        if (end > start) filter_run(cascade, samples + start, end - start, pad, work);
        start = end + 1;
    }
    free(work);
    return EEG_OK;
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
    struct cascade cascade = {.both_ways = true};
    if (low_hz > 0)
        cascade.sections[cascade.count++] =
            is_possible(low_hz, rate) ? two_pass_edge(low_hz, rate, true) : (struct biquad){0};
    if (is_possible(high_hz, rate))
        cascade.sections[cascade.count++] = two_pass_edge(high_hz, rate, false);
    return filter_runs(&cascade, samples, count, (size_t)ceil(filter_reach(low_hz, high_hz) * rate),
                       err);
}

double filter_lead_in(struct display_filters filters)
{
    /* After twelve time constants, a disturbance of 1 mV is under 0.01 uV. */
    double slowest = NOTCH_WIDTH_HZ / 2;
    if (filters.lff > 0) slowest = fmin(slowest, filters.lff);
    if (filters.hff > 0) slowest = fmin(slowest, filters.hff * M_SQRT1_2);
    return 12 / (2 * M_PI * slowest);
}

enum eeg_status filter_for_display(float *samples, size_t count, double rate,
                                   struct display_filters filters, struct eeg_error *err)
{
    struct cascade cascade = {0};
    if (is_possible(filters.lff, rate)) {
        double k = tan(M_PI * filters.lff / rate);
        cascade.sections[cascade.count++] =
            (struct biquad){.b0 = 1 / (1 + k), .b1 = -1 / (1 + k), .a1 = (k - 1) / (1 + k)};
    }
    if (is_possible(filters.hff, rate))
        cascade.sections[cascade.count++] = butterworth(tan(M_PI * filters.hff / rate), false);
    if (is_possible(filters.notch, rate)) {
        double gain = 1 / (1 + tan(M_PI * NOTCH_WIDTH_HZ / rate));
        double middle = -2 * gain * cos(2 * M_PI * filters.notch / rate);
        cascade.sections[cascade.count++] =
            (struct biquad){gain, middle, gain, middle, 2 * gain - 1};
    }
    return filter_runs(&cascade, samples, count, 0, err);
}
