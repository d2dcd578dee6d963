/* ica.cl: one evaluation of the ICA objective, in OpenCL 1.2 and single precision.
 * server/ica/backend.h defines the quantities, and histogram.h the grid. The host defines TILE (a
 * power of two), CHUNK, ROW_SUMS and the grid's constants.
 *
 * Matrices are stored row by row, so neighbouring work-items read neighbouring samples. Every
 * work-group has GROUP items. A group that sums takes one chunk of samples and writes into that
 * chunk's block of `partials`: count * count slopes, then ROW_SUMS sums for each row. Floats are
 * always added in one order, so results repeat exactly. */

#define GROUP (TILE * TILE)
#define KERNEL __kernel __attribute__((reqd_work_group_size(GROUP, 1, 1))) void

/* The row sums, which a float4 holds as x, y, z and w. */
enum { POTENTIAL, BEND, SPREAD, FOURTH_MOMENT };

uint block_size(uint count)
{
    return count * (count + ROW_SUMS);
}

__global float *row_sums(__global float *partials, uint count, uint chunk, uint row)
{
    return partials + chunk * block_size(count) + count * count + row * ROW_SUMS;
}

/* Every item of the group must call this, and only once. Item 0 alone gets the sum. */
float4 group_sum(float4 value, __local float4 *tree)
{
    uint item = get_local_id(0);
    tree[item] = value;
    for (uint width = GROUP / 2; width > 0; width /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (item < width) tree[item] += tree[item + width];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    return tree[item];
}

/* An item for each sample and row. */
KERNEL rotate_rows(uint count, uint samples, __global const float *rotation,
                   __global const float *whitened, __global float *rotated)
{
    uint t = get_global_id(0), row = get_global_id(1);
    if (t >= samples) return;
    float sum = 0;
    for (uint k = 0; k < count; k++)
        sum += rotation[row * count + k] * whitened[k * samples + t];
    rotated[row * samples + t] = sum;
}

/* A group for each chunk and row. */
KERNEL fill_histograms(uint count, uint samples, __global const float *rotated,
                       __global uint *histograms, __global float *partials)
{
    __local uint bins[BINS];
    __local float4 tree[GROUP];
    uint item = get_local_id(0), chunk = get_group_id(0), row = get_global_id(1);
    for (uint b = item; b < BINS; b += GROUP)
        bins[b] = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    float4 sums = 0;
    for (uint t = chunk * CHUNK + item; t < min((chunk + 1) * CHUNK, samples); t += GROUP) {
        float y = rotated[row * samples + t];
        float x = clamp(y * BINS_PER_UNIT + 0.5f * GRID_END, 0.0f, (float)GRID_END);
        uint bin = (uint)x;
        float past = x - bin;
        uint lower = (uint)((1 - past) * (1 - past) * (0.5f * SAMPLE_WEIGHT));
        uint upper = (uint)(past * past * (0.5f * SAMPLE_WEIGHT));
        atomic_add(&bins[bin], lower);
        atomic_add(&bins[bin + 1], SAMPLE_WEIGHT - lower - upper);
        atomic_add(&bins[bin + 2], upper);
        sums.w += y * y * (y * y);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint b = item; b < BINS; b += GROUP)
        histograms[(chunk * count + row) * BINS + b] = bins[b];
    sums = group_sum(sums, tree);
    if (item == 0) vstore4(sums / (float)samples, 0, row_sums(partials, count, chunk, row));
}

/* A group for each row. slopes[b] is the score of a sample at x = b. */
KERNEL smooth_histograms(uint count, uint samples, __constant float *taps,
                         __global const uint *histograms, __global float *slopes,
                         __global float *partials)
{
    __local float shares[BINS];
    __local float smooth[BINS + 2]; /* Bin b is at b + 1. */
    __local float4 tree[GROUP];
    int item = get_local_id(0);
    uint row = get_global_id(1);
    for (int b = item; b < BINS; b += GROUP) {
        float weight = 0;
        for (uint chunk = 0; chunk * CHUNK < samples; chunk++)
            weight += histograms[(chunk * count + row) * BINS + b];
        shares[b] = weight / ((float)samples * SAMPLE_WEIGHT);
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int b = item - 1; b <= BINS; b += GROUP) {
        float sum = 0;
        for (int from = max(b - RADIUS, 0); from <= min(b + RADIUS, BINS - 1); from++)
            sum += shares[from] * taps[RADIUS + b - from];
        smooth[b + 1] = sum;
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    float4 sums = 0;
    for (int b = item; b < BINS; b += GROUP) {
        sums.x += shares[b] * smooth[b + 1];
        sums.y += shares[b] * (smooth[b] - 2 * smooth[b + 1] + smooth[b + 2]);
        slopes[row * BINS + b] = (smooth[b + 2] - smooth[b + 1]) * (2 * BINS_PER_UNIT) / samples;
    }
    sums = group_sum(sums, tree);
    if (item == 0) {
        __global float *out = row_sums(partials, count, 0, row);
        out[POTENTIAL] = sums.x;
        out[BEND] = sums.y * (2 * BINS_PER_UNIT * BINS_PER_UNIT);
        out[SPREAD] = 1;
    }
}

/* An item for each sample and row. */
KERNEL score_all_pairs(uint count, uint samples, __global const float *rotated,
                       __global const float *slopes, __global float *scores)
{
    uint t = get_global_id(0), row = get_global_id(1);
    if (t >= samples) return;
    float place = rotated[row * samples + t] * BINS_PER_UNIT + 0.5f * GRID_END;
    float x = clamp(place, 0.0f, (float)GRID_END);
    uint bin = (uint)x;
    __global const float *slope = slopes + row * BINS + bin;
    scores[row * samples + t] = x == place ? slope[0] + (x - bin) * (slope[1] - slope[0]) : 0;
}

/* A group for each chunk and row. `sharpness` is 1 / (4 sigma^2). In place of the potential this
 * sums the potential less 1, which is small in EEG and so keeps more digits. */
KERNEL score_neighbours(uint count, uint samples, __global const float *rotated,
                        __global float *scores, __global float *partials, float sharpness)
{
    __local float4 tree[GROUP];
    uint item = get_local_id(0), chunk = get_group_id(0), row = get_global_id(1);
    __global const float *y = rotated + row * samples;
    float pairs = samples - 1;
    float4 sums = 0;
    for (uint t = chunk * CHUNK + item; t < min((chunk + 1) * CHUNK, samples); t += GROUP) {
        float before = t > 0 ? y[t] - y[t - 1] : 0, after = t + 1 < samples ? y[t + 1] - y[t] : 0;
        float exponent = sharpness * before * before, term = exp(-exponent);
        float pull = after * exp(-sharpness * after * after) - before * term;
        scores[row * samples + t] = 2 * sharpness / pairs * pull;
        float bend = t > 0 ? 2 * sharpness * (2 * exponent - 1) * term : 0;
        sums += (float4)(term - 1, bend, before * before, y[t] * y[t] * (y[t] * y[t]));
    }
    sums = group_sum(sums, tree) / (float4)(pairs, pairs, pairs, (float)samples);
    if (item == 0) vstore4(sums, 0, row_sums(partials, count, chunk, row));
}

/* Scores times the transpose of the rotated rows: a group for each chunk and each TILE by TILE
 * part of the product, staging GROUP samples at a time. */
KERNEL correlate(uint count, uint samples, __global const float *scores,
                 __global const float *rotated, __global float *partials)
{
    /* The extra column puts a tile's rows in different banks of local memory. */
    __local float left[TILE][GROUP + 1], right[TILE][GROUP + 1];
    uint item = get_local_id(0), chunk = get_group_id(0), tiles = (count + TILE - 1) / TILE;
    uint top = get_group_id(1) / tiles * TILE, side = get_group_id(1) % tiles * TILE;
    uint i = item / TILE, j = item % TILE, end = min((chunk + 1) * CHUNK, samples);
    float sum = 0;
    for (uint first = chunk * CHUNK; first < end; first += GROUP) {
        uint t = first + item;
        for (uint k = 0; k < TILE; k++) {
            left[k][item] = t < end && top + k < count ? scores[(top + k) * samples + t] : 0;
            right[k][item] = t < end && side + k < count ? rotated[(side + k) * samples + t] : 0;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        float part = 0;
        for (uint k = 0; k < GROUP; k++)
            part += left[i][k] * right[j][k];
        sum += part;
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (top + i < count && side + j < count)
        partials[chunk * block_size(count) + (top + i) * count + side + j] = sum;
}

/* An item for each entry of a block. */
KERNEL sum_chunks(uint count, uint samples, __global const float *partials, __global float *totals)
{
    uint entry = get_global_id(0);
    if (entry >= block_size(count)) return;
    float sum = 0;
    for (uint chunk = 0; chunk * CHUNK < samples; chunk++)
        sum += partials[chunk * block_size(count) + entry];
    totals[entry] = sum;
}
