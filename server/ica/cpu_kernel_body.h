/* cpu_kernel_body.h: defines the cpu_kernel named KERNEL. See cpu_vectors.h for what else to define
 * first.
 *
 * Two sweeps go through the window a chunk at a time. The first rotates it and counts the samples.
 * The second turns them into scores, and multiplies those by the whitened rows; one small product
 * with the rotation then gives the slopes. */
#pragma once

#include "ica/cpu_density.h"
#include "ica/cpu_neighbours.h"
#include "ica/cpu_products.h"

INLINE struct slab chunk_at(const struct cpu_work *work, size_t t)
{
    size_t left = work->padded - t;
    return (struct slab){work->chunks + t * work->count, work->count,
                         left < CPU_CHUNK ? left : CPU_CHUNK, CPU_CHUNK};
}

TARGET static void rotate_and_count(const struct cpu_work *work, size_t first, size_t rows,
                                    const struct cpu_room *room)
{
    bool counts = work->objective.estimator == ICA_ALL_PAIRS;
    for (size_t r = 0; r < rows && counts; r++)
        density_begin(&room->densities[r]);
    for (size_t t = 0, chunks = 1; t < work->padded; t += CPU_CHUNK, chunks++) {
        struct slab chunk = chunk_at(work, t);
        mix(rows, work->rotation + first * work->count, chunk, room->rotated + t, work->stride);
        for (size_t r = 0; r < rows && counts; r++) {
            density_count(&room->densities[r], room->rotated + r * work->stride + t,
                          work->samples - t, chunk.length);
            if (chunks % CHUNKS_IN_WORDS == 0 || t + CPU_CHUNK >= work->padded)
                density_unpack(&room->densities[r]);
        }
    }
}

TARGET static void find_slopes(const struct cpu_work *work, size_t first, size_t rows,
                               const struct cpu_room *room)
{
    size_t n = work->count, padded = cpu_padded(n);
    /* Each total lands at or before the vector that it sums. */
    for (size_t r = 0; r < rows; r++)
        for (size_t k = 0; k < n; k++)
            room->sums[r * n + k] = lane_sum(room->sums + (r * (n + 1) + k) * LANES);
    float slopes[CPU_MAX_BAND * ICA_MAX_CHANNELS];
    mix(rows, room->sums, (struct slab){work->transposed, n, padded, padded}, slopes, padded);
    for (size_t r = 0; r < rows; r++)
        memcpy(work->out->slopes + (first + r) * n, slopes + r * padded, n * sizeof(float));
}

TARGET void KERNEL(const struct cpu_work *work, size_t first, size_t rows,
                   const struct cpu_room *room)
{
    bool all_pairs = work->objective.estimator == ICA_ALL_PAIRS;
    struct score_lines lines[CPU_MAX_BAND];
    rotate_and_count(work, first, rows, room);
    for (size_t r = 0; r < rows; r++) {
        struct ica_row *row = &work->out->rows[first + r];
        if (all_pairs) {
            density_finish(&room->densities[r], work, &lines[r], row);
        } else {
            float *y = room->rotated + r * work->stride,
                  *spare = room->rotated + rows * work->stride;
            neighbours(y, work->samples, work->objective.sigma, spare, row);
            memcpy(y, spare, work->samples * sizeof(float));
        }
    }
    memset(room->sums, 0, rows * (work->count + 1) * sizeof(floats));
    for (size_t t = 0; t < work->padded; t += CPU_CHUNK) {
        struct slab chunk = chunk_at(work, t);
        for (size_t r = 0; r < rows && all_pairs; r++)
            density_score(&lines[r], room->rotated + r * work->stride + t, chunk.length);
        correlate(rows, room->rotated + t, work->stride, chunk, room->sums);
    }
    find_slopes(work, first, rows, room);
}
