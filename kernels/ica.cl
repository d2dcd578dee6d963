/* ica.cl: one evaluation of the ICA objective for many windows, in OpenCL 1.2 and single precision.
 * server/ica/backend.h defines the quantities, histogram.h the grid and opencl_plan.h the plan. The
 * host defines the names in capitals that are not defined here.
 *
 * An evaluation has four steps, each one launch. A work-group serves one query, so no sum depends
 * on the rest of the batch, and floats are always added in one order. It has plan->tile squared
 * items, a power of four. Rows are padded with zeros to a multiple of STRIP samples, and
 * neighbouring items read neighbouring samples. */

enum step { ROTATE, SCORE, CORRELATE, ADD_UP, STEPS };

#define TAPS (2 * RADIUS + 1)
#define STRIP_QUADS (STRIP / 4)
/* So many samples fit into one bin of 32 bits. */
#define SAMPLES_IN_BINS (0x80000000U / SAMPLE_WEIGHT)

struct plan {
    uint query_count, tile, radius;
    float sharpness;
    float taps[TAPS];
};

struct query {
    uint count, samples, stride, chunk;
    uint rows, rotation, partials, results;
    uint first_groups[STEPS];
};

/* The query that this work-group serves, and the group's place among those that serve it. */
struct query find_query(__global const struct plan *plan, enum step step, uint *place)
{
    __global const struct query *queries = (__global const struct query *)(plan + 1);
    uint group = get_group_id(0), low = 0, high = plan->query_count;
    while (high - low > 1) {
        uint middle = (low + high) / 2;
        if (queries[middle].first_groups[step] <= group)
            low = middle;
        else
            high = middle;
    }
    *place = group - queries[low].first_groups[step];
    return queries[low];
}

uint divide_up(uint amount, uint part)
{
    return (amount + part - 1) / part;
}

/* Every item of the group must call this, and only once. Item 0 alone gets the sum. */
float4 group_sum(float4 value, __local float4 *tree)
{
    uint item = get_local_id(0);
    tree[item] = value;
    for (uint width = get_local_size(0) / 2; width > 0; width /= 2) {
        barrier(CLK_LOCAL_MEM_FENCE);
        if (item < width) tree[item] += tree[item + width];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    return tree[item];
}

/* The rotation times the whitened rows: a group for `tile` rows of `tile` quads of samples. */
__kernel void rotate_rows(__global const struct plan *plan, __local float4 *scratch,
                          __global const float4 *whitened, __global float4 *rotated)
{
    uint place;
    struct query query = find_query(plan, ROTATE, &place);
    uint n = query.count, tile = plan->tile, quads = query.stride / 4;
    uint item = get_local_id(0), i = item / tile, j = item % tile;
    uint row = place / (quads / tile) * tile + i;
    uint column = query.rows / 4 + place % (quads / tile) * tile + j;
    __global const float *rotation = (__global const float *)plan + query.rotation;
    __local float4 *samples = scratch;
    __local float *weights = (__local float *)(scratch + tile * tile);

    float4 sum = 0;
    for (uint first = 0; first < n; first += tile) {
        /* Past the last row, a copy of it is staged and never used. */
        weights[item] = rotation[min(row, n - 1) * n + min(first + j, n - 1)];
        samples[item] = whitened[min(first + i, n - 1) * quads + column];
        barrier(CLK_LOCAL_MEM_FENCE);
        for (uint k = 0; k < min(tile, n - first); k++)
            sum += weights[i * tile + k] * samples[k * tile + j];
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (row < n) rotated[row * quads + column] = sum;
}

float grid_place(float y)
{
    return y * BINS_PER_UNIT + 0.5f * GRID_END;
}

/* Spread this item's samples from `first` to `end` over `bins`, and give the sum of y^4. */
float count_samples(__global const float *y, uint first, uint end, __local uint *bins)
{
    float fourths = 0;
    for (uint t = first + get_local_id(0); t < end; t += get_local_size(0)) {
        float value = y[t], x = clamp(grid_place(value), 0.0f, (float)GRID_END);
        uint bin = (uint)x;
        float past = x - bin;
        uint lower = (uint)((1 - past) * (1 - past) * (0.5f * SAMPLE_WEIGHT) + 0.5f);
        uint upper = (uint)(past * past * (0.5f * SAMPLE_WEIGHT) + 0.5f);
        atomic_add(&bins[bin], lower);
        atomic_add(&bins[bin + 1], SAMPLE_WEIGHT - lower - upper);
        atomic_add(&bins[bin + 2], upper);
        fourths += value * value * (value * value);
    }
    return fourths;
}

/* A group for each row, whose histogram never leaves local memory. A sample's score is the
 * derivative of the potential by it. A row's sums go out in the order of struct ica_row. */
__kernel void score_all_pairs(__global const struct plan *plan, __local float4 *scratch,
                              __global const float *rotated, __global float *scores,
                              __global float *results)
{
    __local uint bins[BINS];
    __local float shares[BINS];
    __local float smooth[BINS + 2]; /* Bin b is at b + 1. */
    uint row;
    struct query query = find_query(plan, SCORE, &row);
    int item = get_local_id(0), items = get_local_size(0), radius = plan->radius;
    uint start = query.rows + row * query.stride;
    float unit = 1.0f / query.samples;

    float4 sums = 0;
    for (int b = item; b < BINS; b += items)
        shares[b] = bins[b] = 0;
    for (uint first = 0; first < query.samples; first += SAMPLES_IN_BINS) {
        barrier(CLK_LOCAL_MEM_FENCE);
        uint end = min(first + SAMPLES_IN_BINS, query.samples);
        sums.w += count_samples(rotated + start, first, end, bins);
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int b = item; b < BINS; b += items) {
            shares[b] += bins[b] * (unit / SAMPLE_WEIGHT);
            bins[b] = 0;
        }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int b = item - 1; b <= BINS; b += items) {
        float sum = 0;
        for (int from = max(b - radius, 0), last = min(b + radius, BINS - 1); from <= last; from++)
            sum += shares[from] * plan->taps[RADIUS + from - b];
        smooth[b + 1] = sum;
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    for (uint t = item; t < query.stride; t += items) {
        float place = grid_place(rotated[start + t]), x = clamp(place, 0.0f, (float)GRID_END);
        uint b = (uint)x;
        float rise = smooth[b + 2] - smooth[b + 1], next_rise = smooth[b + 3] - smooth[b + 2];
        float score = (rise + (x - b) * (next_rise - rise)) * (2 * BINS_PER_UNIT * unit);
        scores[start + t] = x == place ? score : 0;
    }
    for (int b = item; b < BINS; b += items) {
        sums.x += shares[b] * smooth[b + 1];
        sums.y += shares[b] * (smooth[b] - 2 * smooth[b + 1] + smooth[b + 2]);
    }
    sums = group_sum(sums, scratch);
    if (item == 0)
        vstore4((float4)(sums.x, sums.y * (2 * BINS_PER_UNIT * BINS_PER_UNIT), 1, sums.w * unit),
                row, results + query.results);
}

/* A group for each row. In place of the potential this sums the potential less 1, which is small in
 * EEG and so keeps more digits. */
__kernel void score_neighbours(__global const struct plan *plan, __local float4 *scratch,
                               __global const float *rotated, __global float *scores,
                               __global float *results)
{
    uint row;
    struct query query = find_query(plan, SCORE, &row);
    uint item = get_local_id(0), start = query.rows + row * query.stride;
    __global const float *y = rotated + start;
    float sharpness = plan->sharpness, pairs = query.samples - 1;
    float4 sums = 0, lost = 0;
    for (uint t = item; t < query.stride; t += get_local_size(0)) {
        bool ends_pair = t > 0 && t < query.samples;
        float before = ends_pair ? y[t] - y[t - 1] : 0;
        float after = t + 1 < query.samples ? y[t + 1] - y[t] : 0;
        float exponent = sharpness * before * before, term = exp(-exponent);
        float pull = after * exp(-sharpness * after * after) - before * term;
        scores[start + t] = 2 * sharpness / pairs * pull;
        float bend = ends_pair ? 2 * sharpness * (2 * exponent - 1) * term : 0;
        /* Kahan's summation, since an item may have tens of thousands of terms. */
        float4 terms =
            (float4)(term - 1, bend, before * before, y[t] * y[t] * (y[t] * y[t])) - lost;
        float4 total = sums + terms;
        lost = total - sums - terms;
        sums = total;
    }
    sums = group_sum(sums, scratch) / (float4)(pairs, pairs, pairs, (float)query.samples);
    if (item == 0) vstore4(sums, row, results + query.results);
}

/* The scores times the transpose of the rotated rows: a group for each chunk of samples and each
 * `tile` by `tile` part of the product, staging a strip at a time. */
__kernel void correlate(__global const struct plan *plan, __local float4 *scratch,
                        __global const float4 *scores, __global const float4 *rotated,
                        __global float *partials)
{
    uint place;
    struct query query = find_query(plan, CORRELATE, &place);
    uint n = query.count, tile = plan->tile, tiles = divide_up(n, tile), quads = query.stride / 4;
    uint chunk = place / (tiles * tiles), top = place / tiles % tiles * tile;
    uint side = place % tiles * tile, item = get_local_id(0), i = item / tile, j = item % tile;
    /* The extra quad puts a tile's rows in different banks of local memory. */
    const uint pitch = STRIP_QUADS + 1;
    __local float4 *left = scratch, *right = scratch + tile * pitch;

    float4 sum = 0;
    uint end = min((chunk + 1) * query.chunk, query.stride) / 4;
    for (uint first = chunk * query.chunk / 4; first < end; first += STRIP_QUADS) {
        for (uint k = item; k < tile * STRIP_QUADS; k += tile * tile) {
            uint row = k / STRIP_QUADS, quad = k % STRIP_QUADS;
            uint column = query.rows / 4 + first + quad;
            left[row * pitch + quad] = scores[min(top + row, n - 1) * quads + column];
            right[row * pitch + quad] = rotated[min(side + row, n - 1) * quads + column];
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        float4 part = 0;
#pragma unroll
        for (uint quad = 0; quad < STRIP_QUADS; quad++)
            part += left[i * pitch + quad] * right[j * pitch + quad];
        sum += part;
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (top + i < n && side + j < n)
        partials[query.partials + (chunk * n + top + i) * n + side + j] =
            sum.x + sum.y + (sum.z + sum.w);
}

/* An item for each slope. The slopes follow the rows' sums in a query's results. */
__kernel void add_up_chunks(__global const struct plan *plan, __global const float *partials,
                            __global float *results)
{
    uint place;
    struct query query = find_query(plan, ADD_UP, &place);
    uint n = query.count, entry = place * get_local_size(0) + get_local_id(0);
    if (entry >= n * n) return;
    float sum = 0;
    for (uint chunk = 0; chunk * query.chunk < query.stride; chunk++)
        sum += partials[query.partials + chunk * n * n + entry];
    results[query.results + ROW_SUMS * n + entry] = sum;
}
