/* opencl_plan.h: how work is cut up to suit a device's limits, and the plan that tells the kernels
 * of it. Arithmetic only: nothing here calls a driver. Sizes and offsets are in words of 4 bytes.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "ica/backend.h"
#include "ica/histogram.h"

enum {
    OPENCL_STRIP = 64,   /* Rows are padded to a multiple of so many samples. */
    OPENCL_ROW_SUMS = 4, /* The members of struct ica_row, in order. */
};

struct opencl_limits {
    size_t compute_units;
    size_t max_group;          /* Items in a work-group. */
    size_t preferred_multiple; /* Of the items in a work-group; 0 while unknown. */
    uint64_t local_bytes;
    uint64_t max_allocation_bytes;
    uint64_t global_bytes;
};

struct opencl_sizes {
    size_t tile;          /* A work-group has tile * tile items. */
    size_t scratch_bytes; /* Local memory that a work-group is handed. */
    size_t busy_groups;   /* So many work-groups keep the device busy. */
    size_t buffer_words;  /* The most that one buffer may hold. */
    size_t at_once;       /* The most windows in a launch. */
};

enum opencl_buffer {
    OPENCL_PLAN,
    OPENCL_WHITENED,
    OPENCL_ROTATED,
    OPENCL_SCORES,
    OPENCL_PARTIALS,
    OPENCL_RESULTS,
    OPENCL_BUFFER_COUNT,
};

enum opencl_step { OPENCL_ROTATE, OPENCL_SCORE, OPENCL_CORRELATE, OPENCL_ADD_UP, OPENCL_STEPS };

/* The next two are mirrored in kernels/ica.cl. A plan is followed by its queries, and they by their
 * rotations, so that one transfer carries all. */
struct opencl_plan {
    uint32_t query_count;
    uint32_t tile;
    uint32_t radius; /* Of the taps that are not 0. */
    float sharpness; /* 1 / (4 sigma^2). */
    float taps[ICA_SMOOTHING_TAPS];
};

struct opencl_query {
    uint32_t count;
    uint32_t samples;
    uint32_t stride;   /* Of a padded row. */
    uint32_t chunk;    /* Samples that one work-group correlates. */
    uint32_t rows;     /* Where the window lies in WHITENED, ROTATED and SCORES. */
    uint32_t rotation; /* In PLAN. */
    uint32_t partials; /* In PARTIALS: count * count slopes for each chunk. */
    uint32_t results;  /* In RESULTS: each row's sums, then count * count slopes. */
    uint32_t first_groups[OPENCL_STEPS];
};

/* What the queries so far take up. Starts as {0}. */
struct opencl_extent {
    size_t words[OPENCL_BUFFER_COUNT];
    size_t groups[OPENCL_STEPS];
};

/* False where not even the smallest work-group fits. */
bool opencl_sizes_for(const struct opencl_limits *limits, struct opencl_sizes *sizes);

/* How many of `windows`, from the first, the device can hold at once. They also fit when cut
 * shorter. */
size_t opencl_windows_that_fit(const struct opencl_sizes *sizes, const struct ica_data *windows,
                               size_t count);

/* The words of a plan before its rotations. */
size_t opencl_plan_words(size_t query_count);

/* A query about a window of this shape that follows `extent`, which then takes it in. How the
 * window is cut up depends on its own shape alone. */
struct opencl_query opencl_place_query(const struct opencl_sizes *sizes, size_t count,
                                       size_t samples, struct opencl_extent *extent);
