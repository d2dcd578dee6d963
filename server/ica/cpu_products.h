/* cpu_products.h: the two matrix products of an evaluation, for cpu_kernel_body.h. They are thin,
 * and BLAS would spend as long on packing them as on multiplying. Each holds up to GROUP rows of
 * its result in registers. */
#pragma once

#include "ica/cpu_kernel.h"
#include "ica/cpu_vectors.h"

enum { GROUP = 6 }; /* Two sums a row, two operands and a factor: 15 of AVX2's 16 registers. */

/* `count` rows of `length` floats, a multiple of CPU_BLOCK. */
struct slab {
    const float *values;
    size_t count, length, stride;
};

INLINE void mix_group(size_t rows, const float *weights, struct slab in, float *out, size_t stride)
{
    for (size_t t = 0; t < in.length; t += 2 * LANES) {
        floats sums[GROUP][2];
        UNROLLED for (size_t r = 0; r < rows; r++) sums[r][0] = sums[r][1] = ALL(0);
        for (size_t k = 0; k < in.count; k++) {
            const float *values = in.values + k * in.stride + t;
            floats left = AT(values), right = AT(values + LANES);
            UNROLLED for (size_t r = 0; r < rows; r++)
            {
                floats weight = ALL(weights[r * in.count + k]);
                sums[r][0] = MULTIPLY_ADD(weight, left, sums[r][0]);
                sums[r][1] = MULTIPLY_ADD(weight, right, sums[r][1]);
            }
        }
        UNROLLED for (size_t r = 0; r < rows; r++)
        {
            AT(out + r * stride + t) = sums[r][0];
            AT(out + r * stride + t + LANES) = sums[r][1];
        }
    }
}

INLINE void correlate_group(size_t rows, const float *scores, size_t stride, struct slab in,
                            float *totals)
{
    size_t across = (in.count + 1) * LANES;
    for (size_t k = 0; k < in.count; k += 2) {
        const float *upper = in.values + k * in.stride;
        const float *lower = k + 1 < in.count ? upper + in.stride : upper;
        floats sums[GROUP][2];
        UNROLLED for (size_t r = 0; r < rows; r++) sums[r][0] = sums[r][1] = ALL(0);
        for (size_t t = 0; t < in.length; t += LANES) {
            floats above = AT(upper + t), below = AT(lower + t);
            UNROLLED for (size_t r = 0; r < rows; r++)
            {
                floats score = AT(scores + r * stride + t);
                KEEP_IN_REGISTER(score);
                sums[r][0] = MULTIPLY_ADD(score, above, sums[r][0]);
                sums[r][1] = MULTIPLY_ADD(score, below, sums[r][1]);
            }
        }
        UNROLLED for (size_t r = 0; r < rows; r++)
        {
            AT(totals + r * across + k * LANES) += sums[r][0];
            AT(totals + r * across + (k + 1) * LANES) += sums[r][1];
        }
    }
}

/* Calls `function` with `rows` as a constant, so that its sums become registers. */
#define WITH_CONSTANT_ROWS(function, rows, ...) \
    ((rows) == 6   ? function(6, __VA_ARGS__)   \
     : (rows) == 5 ? function(5, __VA_ARGS__)   \
     : (rows) == 4 ? function(4, __VA_ARGS__)   \
     : (rows) == 3 ? function(3, __VA_ARGS__)   \
     : (rows) == 2 ? function(2, __VA_ARGS__)   \
                   : function(1, __VA_ARGS__))

/* Even groups, as one of few rows has too few sums to hide their latency. */
INLINE size_t next_group(size_t rows_left)
{
    size_t groups = (rows_left + GROUP - 1) / GROUP;
    return (rows_left + groups - 1) / groups;
}

/* out = weights (rows by in.count) times `in`. */
TARGET static void mix(size_t rows, const float *weights, struct slab in, float *out, size_t stride)
{
    for (size_t r = 0, group; r < rows; r += group) {
        group = next_group(rows - r);
        WITH_CONSTANT_ROWS(mix_group, group, weights + r * in.count, in, out + r * stride, stride);
    }
}

/* Add each row of `scores` times each row of `in` to a vector of `totals`, whose lanes are yet to
 * be summed. A row of `totals` has in.count + 1 vectors; the last is spare. */
TARGET static void correlate(size_t rows, const float *scores, size_t stride, struct slab in,
                             float *totals)
{
    for (size_t r = 0, group; r < rows; r += group) {
        group = next_group(rows - r);
        WITH_CONSTANT_ROWS(correlate_group, group, scores + r * stride, stride, in,
                           totals + r * (in.count + 1) * LANES);
    }
}
