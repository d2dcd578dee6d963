#include "ica/cpu_passes.h"

#include <math.h>
#include <stdint.h>

#include "ica/histogram.h"

/* The bodies are inlined into one entry point for each instruction set, and vectorised there. */
#define INLINE static inline __attribute__((always_inline))

enum { BLOCK = 512 }; /* Samples summed as floats before the sum goes into a double. */

union float_bits {
    float value;
    int32_t bits;
};

INLINE size_t block_length(size_t first, size_t samples)
{
    return samples - first < BLOCK ? samples - first : BLOCK;
}

/* Limit x to [0, high]. Floats that are not negative sort as their bits do, and GCC vectorises
 * these integer comparisons where it would not those of floats, which may trap. */
INLINE float clamp_from_zero(float x, float high)
{
    int32_t bits = (union float_bits){x}.bits, top = (union float_bits){high}.bits;
    bits = bits < 0 ? 0 : bits;
    return (union float_bits){.bits = bits > top ? top : bits}.value;
}

/* exp(-x) for x >= 0, to 3e-7. The C library's does not vectorise. */
INLINE float decay(float x)
{
    float halvings = clamp_from_zero(x * (float)M_LOG2E, 60);
    float raised = halvings + 0.5F;
    int32_t whole = (int32_t)raised;
    float r = ((float)whole - halvings) * (float)M_LN2;
    float tail = 1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720)));
    float series = 1 + r * (1 + r * (0.5F + r * tail));
    return series * (union float_bits){.bits = (127 - whole) << 23}.value;
}

INLINE double fourth_moment(const float *y, size_t samples)
{
    double total = 0;
    for (size_t first = 0; first < samples; first += BLOCK) {
        size_t end = first + block_length(first, samples);
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t t = first; t < end; t++)
            sum += y[t] * y[t] * (y[t] * y[t]);
        total += sum;
    }
    return total / (double)samples;
}

INLINE void fill_histogram(const float *y, size_t samples, int64_t histogram[ICA_BINS])
{
    int32_t bins[BLOCK], lower[BLOCK], upper[BLOCK];
    for (size_t first = 0; first < samples; first += BLOCK) {
        size_t length = block_length(first, samples);
#pragma omp simd
        for (size_t t = 0; t < length; t++) {
            float x =
                clamp_from_zero(y[first + t] * ICA_BINS_PER_UNIT + ICA_GRID_CENTRE, ICA_GRID_END);
            bins[t] = (int32_t)x;
            float past = x - (float)bins[t];
            lower[t] = (int32_t)((1 - past) * (1 - past) * (0.5F * ICA_SAMPLE_WEIGHT));
            upper[t] = (int32_t)(past * past * (0.5F * ICA_SAMPLE_WEIGHT));
        }
        for (size_t t = 0; t < length; t++) {
            int64_t *bin = histogram + bins[t];
            bin[0] += lower[t];
            bin[1] += ICA_SAMPLE_WEIGHT - lower[t] - upper[t];
            bin[2] += upper[t];
        }
    }
}

/* slopes[b] is the score of a sample at x = b. */
INLINE void smooth_histogram(const int64_t histogram[ICA_BINS], size_t samples, const float *taps,
                             float slopes[ICA_BINS], struct ica_row *row)
{
    double padded[ICA_BINS + ICA_SMOOTHING_TAPS] = {0};
    double unit = 1 / ((double)samples * ICA_SAMPLE_WEIGHT);
    for (size_t b = 0; b < ICA_BINS; b++) {
        if (histogram[b] == 0) continue;
        double share = (double)histogram[b] * unit;
#pragma omp simd
        for (size_t k = 0; k < ICA_SMOOTHING_TAPS; k++)
            padded[b + k] += share * taps[k];
    }
    const double *smooth = padded + ICA_SMOOTHING_RADIUS;
    double potential = 0, bend = 0;
    for (ptrdiff_t b = 0; b < ICA_BINS; b++) {
        potential += (double)histogram[b] * smooth[b];
        bend += (double)histogram[b] * (smooth[b - 1] - 2 * smooth[b] + smooth[b + 1]);
        slopes[b] = (float)((smooth[b + 1] - smooth[b]) * 2 * ICA_BINS_PER_UNIT / (double)samples);
    }
    row->potential = potential * unit;
    row->bend = bend * unit * 2 * ICA_BINS_PER_UNIT * ICA_BINS_PER_UNIT;
}

INLINE void all_pairs(const float *y, size_t samples, const float *taps, float *score,
                      struct ica_row *row)
{
    int64_t histogram[ICA_BINS] = {0};
    float slopes[ICA_BINS];
    fill_histogram(y, samples, histogram);
    smooth_histogram(histogram, samples, taps, slopes, row);
#pragma omp simd
    for (size_t t = 0; t < samples; t++) {
        float place = y[t] * ICA_BINS_PER_UNIT + ICA_GRID_CENTRE;
        float x = clamp_from_zero(place, ICA_GRID_END);
        int32_t bin = (int32_t)x;
        float slope = slopes[bin] + (x - (float)bin) * (slopes[bin + 1] - slopes[bin]);
        int32_t on_grid = -(int32_t)(x == place);
        score[t] = (union float_bits){.bits = (union float_bits){slope}.bits & on_grid}.value;
    }
    row->spread = 1;
    row->fourth_moment = fourth_moment(y, samples);
}

INLINE void neighbours(const float *y, size_t samples, double sigma, float *score,
                       struct ica_row *row)
{
    double pairs = (double)(samples - 1), shortfall = 0, bend = 0, spread = 0;
    float sharpness = (float)(1 / (4 * sigma * sigma)), gain = (float)(-2 * sharpness / pairs);
    score[0] = 0;
    for (size_t first = 1; first < samples; first += BLOCK) {
        size_t end = first + block_length(first, samples);
        /* In EEG nearly every pair's term is close to 1, so what it lacks sums more exactly. */
        float shortfalls = 0, bends = 0, squares = 0;
#pragma omp simd reduction(+ : shortfalls, bends, squares)
        for (size_t t = first; t < end; t++) {
            float step = y[t] - y[t - 1], exponent = sharpness * step * step;
            float term = decay(exponent);
            shortfalls += 1 - term;
            bends += (2 * exponent - 1) * term;
            squares += step * step;
            score[t] = gain * step * term;
        }
        shortfall += shortfalls;
        bend += bends;
        spread += squares;
    }
    /* A sample ends one pair and begins the next. */
#pragma omp simd
    for (size_t t = 0; t < samples - 1; t++)
        score[t] -= score[t + 1];
    *row = (struct ica_row){.potential = 1 - shortfall / pairs,
                            .bend = 2 * sharpness * bend / pairs,
                            .spread = spread / pairs,
                            .fourth_moment = fourth_moment(y, samples)};
}

#define DEFINE_PASSES(name, ...)                                                              \
    __attribute__((__VA_ARGS__)) static void name##_all_pairs(                                \
        const float *y, size_t samples, const float *taps, float *score, struct ica_row *row) \
    {                                                                                         \
        all_pairs(y, samples, taps, score, row);                                              \
    }                                                                                         \
    __attribute__((__VA_ARGS__)) static void name##_neighbours(                               \
        const float *y, size_t samples, double sigma, float *score, struct ica_row *row)      \
    {                                                                                         \
        neighbours(y, samples, sigma, score, row);                                            \
    }                                                                                         \
    static const struct ica_passes name = {name##_all_pairs, name##_neighbours}

DEFINE_PASSES(portable, hot);
#ifdef __x86_64__
DEFINE_PASSES(avx2, hot, target("avx2"));
DEFINE_PASSES(avx512, hot, target("avx512f,avx512dq,avx512vl"));
#endif

const struct ica_passes *ica_passes_for(enum ica_isa isa)
{
#ifdef __x86_64__
    if (isa == ICA_ISA_AVX2 && __builtin_cpu_supports("avx2")) return &avx2;
    if (isa == ICA_ISA_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return &avx512;
#endif
    return isa == ICA_ISA_PORTABLE ? &portable : NULL;
}
