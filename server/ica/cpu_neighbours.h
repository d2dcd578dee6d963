/* cpu_neighbours.h: the published potential of one row, for cpu_kernel_body.h. The compiler
 * vectorises it. */
#pragma once

#include <math.h>

#include "ica/cpu_kernel.h"
#include "ica/cpu_vectors.h"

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

/* Describe `y` in `row`, and set score[t] to the derivative of V by y[t]. */
TARGET static void neighbours(const float *y, size_t samples, double sigma, float *score,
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
