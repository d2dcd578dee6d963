#include "ica/opencl_plan.h"

enum {
    WORD = sizeof(float),
    LARGEST_TILE = OPENCL_STRIP / 4, /* rotate_rows takes a tile of quads from one strip. */
    USUAL_GROUP = 64,
    WAVES_IN_GROUP = 8, /* Where a device prefers multiples of a wavefront. */
    GROUPS_FOR_UNIT = 8,
    WINDOWS_FOR_UNIT = 32,
    /* A chunk's partial slopes then never outnumber its samples. */
    SHORTEST_CHUNK = ICA_MAX_CHANNELS,
    LONGEST_CHUNK = 4096, /* Bounds the rounding error of its sums. */
    LARGEST_BUFFER_BYTES = 128 << 20,
};

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static size_t divide_up(size_t amount, size_t part)
{
    return (amount + part - 1) / part;
}

static size_t in_whole_strips(size_t samples)
{
    return divide_up(samples, OPENCL_STRIP) * OPENCL_STRIP;
}

/* For correlate's two tiles, each row a quad longer than a strip. The other kernels need less. */
static size_t scratch_bytes(size_t tile)
{
    return 2 * tile * (OPENCL_STRIP + 4) * WORD;
}

bool opencl_sizes_for(const struct opencl_limits *limits, struct opencl_sizes *sizes)
{
    size_t wanted = limits->preferred_multiple * WAVES_IN_GROUP;
    size_t items = least(wanted > USUAL_GROUP ? wanted : USUAL_GROUP, limits->max_group);
    size_t tile = LARGEST_TILE, units = limits->compute_units ? limits->compute_units : 1;
    while (tile > 0 && (tile * tile > items || scratch_bytes(tile) > limits->local_bytes))
        tile /= 2;
    /* Half of the memory is left to the display and to other processes. */
    uint64_t share = limits->global_bytes / 2 / OPENCL_BUFFER_COUNT;
    *sizes = (struct opencl_sizes){
        .tile = tile,
        .scratch_bytes = scratch_bytes(tile),
        .busy_groups = units * GROUPS_FOR_UNIT,
        .buffer_words =
            least(least(share, limits->max_allocation_bytes), LARGEST_BUFFER_BYTES) / WORD,
        .at_once = units * WINDOWS_FOR_UNIT,
    };
    return tile > 0;
}

size_t opencl_plan_words(size_t query_count)
{
    return (sizeof(struct opencl_plan) + query_count * sizeof(struct opencl_query)) / WORD;
}

size_t opencl_windows_that_fit(const struct opencl_sizes *sizes, const struct ica_data *windows,
                               size_t count)
{
    size_t fitting = 0, words = 0;
    for (; fitting < least(count, sizes->at_once); fitting++) {
        /* No less than the window takes of any one buffer. */
        size_t n = windows[fitting].count;
        words += n * (in_whole_strips(windows[fitting].samples) + n + OPENCL_ROW_SUMS);
        if (opencl_plan_words(fitting + 1) + words > sizes->buffer_words) break;
    }
    return fitting;
}

/* Where the next `amount` begins. */
static uint32_t take(size_t *used, size_t amount)
{
    *used += amount;
    return (uint32_t)(*used - amount);
}

struct opencl_query opencl_place_query(const struct opencl_sizes *sizes, size_t count,
                                       size_t samples, struct opencl_extent *extent)
{
    size_t tile = sizes->tile, tiles = divide_up(count, tile), stride = in_whole_strips(samples);
    /* Short enough that this window alone keeps the device busy, if it can. */
    size_t chunk = in_whole_strips(divide_up(stride, divide_up(sizes->busy_groups, tiles * tiles)));
    chunk = chunk < SHORTEST_CHUNK ? SHORTEST_CHUNK : least(chunk, LONGEST_CHUNK);
    size_t chunks = divide_up(stride, chunk), *words = extent->words;
    struct opencl_query query = {
        .count = (uint32_t)count,
        .samples = (uint32_t)samples,
        .stride = (uint32_t)stride,
        .chunk = (uint32_t)chunk,
        .rows = take(&words[OPENCL_WHITENED], count * stride),
        .rotation = take(&words[OPENCL_PLAN], count * count),
        .partials = take(&words[OPENCL_PARTIALS], chunks * count * count),
        .results = take(&words[OPENCL_RESULTS], count * (OPENCL_ROW_SUMS + count)),
    };
    words[OPENCL_ROTATED] = words[OPENCL_SCORES] = words[OPENCL_WHITENED];
    const size_t groups[OPENCL_STEPS] = {
        [OPENCL_ROTATE] = tiles * (stride / 4 / tile),
        [OPENCL_SCORE] = count,
        [OPENCL_CORRELATE] = tiles * tiles * chunks,
        [OPENCL_ADD_UP] = divide_up(count * count, tile * tile),
    };
    for (size_t step = 0; step < OPENCL_STEPS; step++)
        query.first_groups[step] = take(&extent->groups[step], groups[step]);
    return query;
}
