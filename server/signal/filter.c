#include "signal/filter.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/text.h"

/* y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2] */
struct biquad {
    double b0, b1, b2, a1, a2;
};

struct cascade {
    struct biquad sections[3];
    size_t count;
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

/* The state of a section in transposed direct form II. */
struct memory {
    double first, second;
};

/* As if `value` had always stood at the input, so that an offset causes no transient. Gives the
 * output. */
static double settle(const struct biquad *f, double value, struct memory *memory)
{
    double out = value * (f->b0 + f->b1 + f->b2) / (1 + f->a1 + f->a2);
    *memory = (struct memory){out - f->b0 * value, f->b2 * value - f->a2 * out};
    return out;
}

/* Where the run of numbers that begins at `start` ends. */
static size_t run_end(const float *samples, size_t start, size_t count)
{
    while (start < count && !isnan(samples[start]))
        start++;
    return start;
}

/* The sample that stands `distance` from one end, in a run mirrored at its ends again and again. */
static size_t mirrored(size_t distance, size_t count)
{
    if (count == 1) return 0;
    size_t period = 2 * (count - 1), phase = distance % period;
    return phase < count ? phase : period - phase;
}

/* Each output waits for the one before, so one signal leaves most of the processor idle. Eight go
 * through together, in two vectors. */
enum { WIDTH = 4, VECTORS = 2, LANES = WIDTH * VECTORS, EDGES = 2 };
typedef double lanes __attribute__((vector_size(WIDTH * sizeof(double))));

struct bank {
    struct biquad edges[EDGES];
    struct memory memory[EDGES][LANES];
};

static void settle_bank(struct bank *bank, float *const signals[LANES], size_t at)
{
    for (size_t lane = 0; lane < LANES; lane++) {
        double value = signals[lane][at];
        for (size_t edge = 0; edge < EDGES; edge++)
            value = settle(&bank->edges[edge], value, &bank->memory[edge][lane]);
    }
}

/* Filter samples [0, count) of each signal in place. Several lanes may share a signal. */
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
run_bank(struct bank *bank, float *const signals[LANES], size_t count, bool backward)
{
    lanes first[EDGES][VECTORS], second[EDGES][VECTORS];
    for (size_t edge = 0; edge < EDGES; edge++) {
        for (size_t v = 0; v < VECTORS; v++) {
            const struct memory *m = &bank->memory[edge][v * WIDTH];
            first[edge][v] = (lanes){m[0].first, m[1].first, m[2].first, m[3].first};
            second[edge][v] = (lanes){m[0].second, m[1].second, m[2].second, m[3].second};
        }
    }
    for (size_t i = 0; i < count; i++) {
        size_t at = backward ? count - 1 - i : i;
        float in[LANES]; /* All are read before any is written, since lanes may share a signal. */
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++)
            in[lane] = signals[lane][at];
#pragma GCC unroll 2
        for (size_t v = 0; v < VECTORS; v++) {
            float *const *own = signals + v * WIDTH;
            lanes x = {in[v * WIDTH], in[v * WIDTH + 1], in[v * WIDTH + 2], in[v * WIDTH + 3]};
#pragma GCC unroll 2
            for (size_t edge = 0; edge < EDGES; edge++) {
                const struct biquad *f = &bank->edges[edge];
                lanes y = f->b0 * x + first[edge][v];
                first[edge][v] = (f->b1 * x + second[edge][v]) - f->a1 * y;
                second[edge][v] = f->b2 * x - f->a2 * y;
                x = y;
            }
#pragma GCC unroll 4
            for (size_t lane = 0; lane < WIDTH; lane++)
                own[lane][at] = (float)x[lane];
        }
    }
    for (size_t edge = 0; edge < EDGES; edge++)
        for (size_t lane = 0; lane < LANES; lane++)
            bank->memory[edge][lane] = (struct memory){first[edge][lane / WIDTH][lane % WIDTH],
                                                       second[edge][lane / WIDTH][lane % WIDTH]};
}

/* Forward and backward over a run, with `pad` mirrored samples at each end. `room` holds those. */
static void filter_run(struct bank *bank, float *const run[LANES], size_t count, size_t pad,
                       float *room)
{
    float *before[LANES], *after[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        before[lane] = room + 2 * lane * pad;
        after[lane] = before[lane] + pad;
    }
    for (size_t distance = 1; distance <= pad; distance++) {
        size_t inward = mirrored(distance, count);
        for (size_t lane = 0; lane < LANES; lane++) {
            before[lane][pad - distance] = run[lane][inward];
            after[lane][distance - 1] = run[lane][count - 1 - inward];
        }
    }
    settle_bank(bank, before, 0);
    run_bank(bank, before, pad, false);
    run_bank(bank, run, count, false);
    run_bank(bank, after, pad, false);
    settle_bank(bank, after, pad - 1);
    run_bank(bank, after, pad, true);
    run_bank(bank, run, count, true);
}

double filter_reach(double low_hz, double high_hz)
{
    /* The slowest poles die away by exp(-3.56 f t), for an edge at f Hz. */
    double slowest = low_hz > 0 ? low_hz : high_hz;
    return slowest > 0 ? 4.5 / slowest : 0;
}

enum eeg_status filter_band_pass_all(float *const *signals, size_t signal_count, size_t count,
                                     double rate, double low_hz, double high_hz,
                                     struct eeg_error *err)
{
    struct bank bank = {.edges = {{.b0 = 1}, {.b0 = 1}}};
    if (low_hz > 0)
        bank.edges[0] =
            is_possible(low_hz, rate) ? two_pass_edge(low_hz, rate, true) : (struct biquad){0};
    if (is_possible(high_hz, rate)) bank.edges[1] = two_pass_edge(high_hz, rate, false);
    size_t pad = (size_t)fmax(ceil(filter_reach(low_hz, high_hz) * rate), 1);
    float *room = calloc(2 * pad, LANES * sizeof *room);
    if (!room) return EEG_FAIL_MEMORY(err);
    for (size_t start = 0; signal_count > 0 && start < count;) {
        size_t end = run_end(signals[0], start, count);
        for (size_t first = 0; end > start && first < signal_count; first += LANES) {
            float *run[LANES];
            for (size_t lane = 0; lane < LANES; lane++)
                run[lane] = signals[first + lane < signal_count ? first + lane : first] + start;
            filter_run(&bank, run, end - start, pad, room);
        }
        start = end + 1;
    }
    free(room);
    return EEG_OK;
}

enum eeg_status filter_band_pass(float *samples, size_t count, double rate, double low_hz,
                                 double high_hz, struct eeg_error *err)
{
    return filter_band_pass_all(&samples, 1, count, rate, low_hz, high_hz, err);
}

static void filter_causally(const struct cascade *cascade, float *samples, size_t count)
{
    struct memory memory[COUNT_OF(cascade->sections)];
    double value = samples[0];
    for (size_t s = 0; s < cascade->count; s++)
        value = settle(&cascade->sections[s], value, &memory[s]);
    for (size_t i = 0; i < count; i++) {
        double x = samples[i];
        for (size_t s = 0; s < cascade->count; s++) {
            const struct biquad *f = &cascade->sections[s];
            double y = f->b0 * x + memory[s].first;
            memory[s].first = f->b1 * x - f->a1 * y + memory[s].second;
            memory[s].second = f->b2 * x - f->a2 * y;
            x = y;
        }
        samples[i] = (float)x;
    }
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
    for (size_t start = 0; start < count;) {
        size_t end = run_end(samples, start, count);
        if (end > start) filter_causally(&cascade, samples + start, end - start);
        start = end + 1;
    }
    (void)err;
    return EEG_OK;
}
