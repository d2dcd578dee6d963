#include "signal/spectrogram.h"

#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>

/* FFTW's planner is not thread-safe; running a plan is. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

struct transform {
    size_t length;
    double *taper, *in;
    fftw_complex *out;
    double density; /* Turns a squared magnitude into a two-sided density. */
    fftw_plan plan;
};

static bool transform_make(struct transform *t, size_t length, double rate, struct arena *arena)
{
    *t = (struct transform){.length = length,
                            .taper = ARENA_NEW(arena, double, length),
                            .in = ARENA_NEW(arena, double, length),
                            .out = ARENA_NEW(arena, fftw_complex, length / 2 + 1)};
    if (!t->taper || !t->in || !t->out) return false;
    double energy = 0;
    for (size_t i = 0; i < length; i++) {
        t->taper[i] = 0.5 - 0.5 * cos(2 * M_PI * (double)i / (double)length);
        energy += t->taper[i] * t->taper[i];
    }
    t->density = 1 / (rate * energy);
    pthread_mutex_lock(&planner_lock);
    t->plan = fftw_plan_dft_r2c_1d((int)length, t->in, t->out, FFTW_ESTIMATE);
    pthread_mutex_unlock(&planner_lock);
    return t->plan != NULL;
}

/* False, adding nothing, for a window that touches a gap. */
static bool add_window(const struct transform *t, const float *samples, double *power, size_t bins)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < t->length; i++)
        sum += samples[i];
    if (isnan(sum)) return false;
    double mean = sum / (double)t->length;
#pragma omp simd
    for (size_t i = 0; i < t->length; i++)
        t->in[i] = (samples[i] - mean) * t->taper[i];
    fftw_execute(t->plan);
    for (size_t k = 0; k < bins; k++)
        power[k] += t->out[k][0] * t->out[k][0] + t->out[k][1] * t->out[k][1];
    return true;
}

/* Of samples [first, end). */
static void fill_column(const struct transform *t, const float *const *channels,
                        size_t channel_count, size_t first, size_t end, double *power, size_t bins)
{
    size_t windows = 0;
    if (end - first >= t->length) {
        size_t slack = end - first - t->length, hop = t->length / 2;
        size_t hops = (slack + hop - 1) / hop;
        for (size_t c = 0; c < channel_count; c++)
            for (size_t w = 0; w <= hops; w++)
                windows +=
                    add_window(t, channels[c] + first + (hops ? slack * w / hops : 0), power, bins);
    }
    for (size_t k = 0; k < bins; k++) {
        double sides = k == 0 || 2 * k == t->length ? 1 : 2;
        power[k] = windows ? power[k] * sides * t->density / (double)windows : NAN;
    }
}

enum eeg_status spectrogram_compute(const float *const *channels, size_t channel_count,
                                    size_t count, double rate, double step, struct arena *arena,
                                    struct spectrogram *out, struct eeg_error *err)
{
    const double rounding = 1e-6;
    if (!(step >= SPECTROGRAM_WINDOW_SECONDS))
        return EEG_FAIL(err, EEG_INVALID, "bad_field", "'step' must be %g s or more.",
                        SPECTROGRAM_WINDOW_SECONDS);
    size_t length = (size_t)(SPECTROGRAM_WINDOW_SECONDS * rate + rounding);
    if (length < 4)
        return EEG_FAIL(err, EEG_INVALID, "rate_too_low",
                        "A spectrum needs a rate of 2 Hz or more.");
    double per_column = step * rate, bin_hz = rate / (double)length;
    *out = (struct spectrogram){
        .columns = (size_t)ceil((double)count / per_column),
        .bins = (size_t)(fmin(SPECTROGRAM_TOP_HZ, rate / 2) / bin_hz + rounding) + 1,
        .bin_hz = bin_hz,
    };
    out->power = ARENA_NEW(arena, double, out->columns * out->bins);
    struct transform transform;
    if (!out->power || !transform_make(&transform, length, rate, arena))
        return EEG_FAIL_MEMORY(err);
    for (size_t column = 0, first = 0; column < out->columns; column++) {
        size_t end =
            (size_t)fmin(ceil((double)(column + 1) * per_column - rounding), (double)count);
        fill_column(&transform, channels, channel_count, first, end,
                    out->power + column * out->bins, out->bins);
        first = end;
    }
    pthread_mutex_lock(&planner_lock);
    fftw_destroy_plan(transform.plan);
    pthread_mutex_unlock(&planner_lock);
    return EEG_OK;
}
