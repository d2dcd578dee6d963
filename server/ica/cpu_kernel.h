/* cpu_kernel.h: the C back end's unit of work: one evaluation, for a band of rows. A row's values
 * depend on no other row's, so they are the same however rows are banded and shared out.
 *
 * cpu_kernel_body.h is the one source; a file for each instruction set compiles it. */
#pragma once

#include <stdint.h>

#include "ica/backend.h"
#include "ica/histogram.h"

enum {
    CPU_MAX_LANES = 16,
    CPU_BLOCK = 2 * CPU_MAX_LANES, /* Rows are padded with zeros to a multiple of this. */
    /* Samples that go through all passes while in the nearest cache. Not a power of two, lest the
     * rows of a chunk fall into the same few sets of it. */
    CPU_CHUNK = 7 * CPU_BLOCK,
    CPU_MAX_BAND = 24,
    CPU_DENSITY_BINS = ICA_BINS + 2 * CPU_BLOCK,
};

/* A row's histogram while it is filled, and then its scores. */
struct cpu_density {
    uint64_t words[CPU_DENSITY_BINS]; /* See cpu_density.h. */
    /* For the samples in each bin: their number, and the sums of f and of f (1 - f), where f is
     * how far into the bin a sample lies. */
    float counts[CPU_DENSITY_BINS], pasts[CPU_DENSITY_BINS], bulges[CPU_DENSITY_BINS];
    float lowest[CPU_MAX_LANES], highest[CPU_MAX_LANES], fourths[CPU_MAX_LANES];
};

/* One thread's room, aligned to 64 bytes. `densities` are all zeros between uses. */
struct cpu_room {
    struct cpu_density *densities; /* For each row of a band. */
    float *rotated;                /* A band's rows and one more, `stride` apart. */
    float *sums;                   /* For each row of a band, count + 1 vectors. */
};

struct cpu_work {
    size_t count, samples;
    size_t padded; /* `samples`, rounded up to CPU_BLOCK. */
    size_t stride;
    const float *chunks; /* The whitened rows, a chunk at a time: count by CPU_CHUNK each. */
    struct ica_objective objective;
    float taps[ICA_SMOOTHING_TAPS];
    int radius;
    const float *rotation;
    const float *transposed; /* Of `rotation`, with rows padded to CPU_BLOCK. */
    struct ica_evaluation *out;
};

/* Evaluate `rows` rows from `first`. */
typedef void cpu_kernel(const struct cpu_work *work, size_t first, size_t rows,
                        const struct cpu_room *room);

cpu_kernel cpu_kernel_portable, cpu_kernel_avx2, cpu_kernel_avx512;

static inline size_t cpu_padded(size_t length)
{
    return (length + CPU_BLOCK - 1) / CPU_BLOCK * CPU_BLOCK;
}
