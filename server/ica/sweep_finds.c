#include "ica/sweep_finds.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ica/sweep_peaks.h"

/* Peaks are copies of a higher one when they are this near, and their maps this alike. */
#define COPY_SECONDS 0.1
#define COPY_LIKENESS 0.85
#define MIN_SHARE 0.12 /* ICA makes peaks of noise, but other ones in each window. */

/* An event hides a lesser one that is this near and alike: its slow wave, or a part of its field.
 */
#define ECHO_SECONDS 0.25
#define ECHO_LIKENESS 0.3

/* Nearly all epileptiform discharges are negative at the scalp; blinks are positive. */
#define POSITIVE_WEIGHT 0.6

struct merger {
    const struct sweep_schedule *schedule;
    const struct sweep_excerpt *excerpt;
    const struct sweep_rule *rule;
    struct sweep_peaks peaks; /* By time. */
    bool *taken;              /* For each peak. */
    size_t *last_seed;        /* For each window: 1 + the seed that last counted it. */
    float *room;              /* For tracing a course. */
    struct arena *arena;
    struct sweep_finds *finds;
};

static float mean_of(const float *values, size_t count)
{
    float sum = 0;
    for (size_t c = 0; c < count; c++)
        sum += values[c];
    return sum / (float)count;
}

/* The correlation of two maps. Only against a shared reference does their mean say nothing. */
static double likeness(const struct merger *merger, const float *a, const float *b)
{
    size_t channels = merger->excerpt->input.channels;
    bool centred = merger->rule->referential && channels > 2;
    double mean_a = centred ? mean_of(a, channels) : 0, mean_b = centred ? mean_of(b, channels) : 0;
    double product = 0, square_a = 0, square_b = 0;
    for (size_t c = 0; c < channels; c++) {
        product += (a[c] - mean_a) * (b[c] - mean_b);
        square_a += (a[c] - mean_a) * (a[c] - mean_a);
        square_b += (b[c] - mean_b) * (b[c] - mean_b);
    }
    return product == 0 ? 0 : product / sqrt(square_a * square_b);
}

static bool is_positive(const float *map, size_t channels)
{
    float mean = mean_of(map, channels), extreme = 0;
    for (size_t c = 0; c < channels; c++)
        if (fabsf(map[c] - mean) > fabsf(extreme)) extreme = map[c] - mean;
    return extreme > 0;
}

static int64_t windows_holding(const struct sweep_schedule *schedule, int64_t sample)
{
    int64_t count = 0;
    for (size_t r = 0; r < schedule->count; r++) {
        struct window_range range = sweep_windows_over(&schedule->rows[r], sample, sample + 1);
        count += range.end - range.first;
    }
    return count;
}

/* A seed and its copies. A copy of the other sign is another phase of the same wave. */
struct copies {
    size_t count, windows;
    float map[ICA_MAX_CHANNELS], filter[ICA_MAX_CHANNELS]; /* Sums. */
};

static void take_copies(struct merger *merger, size_t seed, struct copies *copies)
{
    const struct sweep_peak *peaks = merger->peaks.items;
    int64_t reach = llround(COPY_SECONDS * merger->excerpt->rate);
    int channels = (int)merger->excerpt->input.channels;
    size_t first = seed;
    while (first > 0 && peaks[seed].at - peaks[first - 1].at <= reach)
        first--;
    for (size_t p = first; p < merger->peaks.count && peaks[p].at - peaks[seed].at <= reach; p++) {
        if (merger->taken[p]) continue;
        double alike = p == seed ? 1 : likeness(merger, peaks[p].map, peaks[seed].map);
        if (fabs(alike) <= COPY_LIKENESS) continue;
        merger->taken[p] = true;
        cblas_saxpy(channels, alike > 0 ? 1 : -1, peaks[p].map, 1, copies->map, 1);
        cblas_saxpy(channels, alike > 0 ? 1 : -1, peaks[p].filter, 1, copies->filter, 1);
        copies->count++;
        copies->windows += merger->last_seed[peaks[p].window] != seed + 1;
        merger->last_seed[peaks[p].window] = seed + 1;
    }
}

static enum eeg_status grow_event(struct merger *merger, size_t seed, struct eeg_error *err)
{
    struct copies copies = {0};
    take_copies(merger, seed, &copies);
    struct sweep_find find = {.peak = merger->peaks.items[seed].at};
    find.share =
        fmin((double)copies.windows / (double)windows_holding(merger->schedule, find.peak), 1);
    if (find.share < MIN_SHARE) return EEG_OK;

    size_t channels = merger->excerpt->input.channels;
    sweep_course_trace(merger->excerpt, copies.filter, find.peak, merger->room, &find.course);
    bool positive = merger->rule->referential && is_positive(copies.map, channels);
    find.score = find.course.salience * (positive ? POSITIVE_WEIGHT : 1);
    if (find.score == 0 || find.score < merger->rule->min_score) return EEG_OK;

    struct sweep_finds *finds = merger->finds;
    find.map = ARENA_NEW(merger->arena, float, channels + find.course.samples);
    finds->items = arena_grow(merger->arena, finds->items, finds->count, sizeof find);
    if (!find.map || !finds->items) return EEG_FAIL_MEMORY(err);
    for (size_t c = 0; c < channels; c++)
        find.map[c] = copies.map[c] / (float)copies.count;
    find.course.values =
        memcpy(find.map + channels, find.course.values, find.course.samples * sizeof(float));
    finds->items[finds->count++] = find;
    return EEG_OK;
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_time(const void *left, const void *right)
{
    const struct sweep_peak *a = left, *b = right;
    if (a->at != b->at) return COMPARE(a->at, b->at);
    return a->window != b->window ? COMPARE(a->window, b->window) : COMPARE(a->height, b->height);
}

static int by_falling_height(const void *left, const void *right, void *of_peaks)
{
    const struct sweep_peak *peaks = of_peaks;
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return peaks[a].height != peaks[b].height ? COMPARE(peaks[b].height, peaks[a].height)
                                              : COMPARE(a, b);
}

static int by_start(const void *left, const void *right)
{
    const struct sweep_find *a = left, *b = right;
    return a->course.from != b->course.from ? COMPARE(a->course.from, b->course.from)
                                            : COMPARE(b->score, a->score);
}

/* The highest peak that is still free is always the next seed. */
static enum eeg_status merge_peaks(struct merger *merger, int64_t from, int64_t to,
                                   struct eeg_error *err)
{
    struct sweep_peaks *peaks = &merger->peaks;
    if (peaks->count == 0) return EEG_OK;
    size_t *order = ARENA_NEW(peaks->arena, size_t, peaks->count);
    merger->taken = ARENA_NEW(peaks->arena, bool, peaks->count);
    merger->last_seed = ARENA_NEW(peaks->arena, size_t, peaks->windows);
    merger->room = ARENA_NEW(peaks->arena, float, sweep_course_room(peaks->rate));
    if (!order || !merger->room || !merger->taken || !merger->last_seed)
        return EEG_FAIL_MEMORY(err);
    qsort(peaks->items, peaks->count, sizeof *peaks->items, by_time);
    size_t seeds = 0;
    for (size_t p = 0; p < peaks->count; p++)
        if (peaks->items[p].at >= from && peaks->items[p].at < to) order[seeds++] = p;
    qsort_r(order, seeds, sizeof *order, by_falling_height, peaks->items);
    for (size_t k = 0; k < seeds; k++)
        if (!merger->taken[order[k]]) EEG_TRY(grow_event(merger, order[k], err));
    return EEG_OK;
}

static bool is_echo(const struct merger *merger, const struct sweep_find *find)
{
    int64_t reach = llround(ECHO_SECONDS * merger->excerpt->rate);
    const struct sweep_finds *finds = merger->finds;
    for (const struct sweep_find *other = finds->items; other < finds->items + finds->count;
         other++)
        if (llabs(other->peak - find->peak) <= reach &&
            (other->score > find->score || (other->score == find->score && other < find)) &&
            fabs(likeness(merger, other->map, find->map)) >= ECHO_LIKENESS)
            return true;
    return false;
}

/* Keep the events of the excerpt's own span that are no echo. */
static enum eeg_status keep_own(const struct merger *merger, struct eeg_error *err)
{
    struct sweep_finds *finds = merger->finds;
    struct sweep_finds kept = {.items = ARENA_NEW(merger->arena, struct sweep_find, finds->count)};
    if (!kept.items) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < finds->count; i++) {
        const struct sweep_find *find = &finds->items[i];
        if (find->peak >= merger->excerpt->from && find->peak < merger->excerpt->to &&
            !is_echo(merger, find))
            kept.items[kept.count++] = *find;
    }
    qsort(kept.items, kept.count, sizeof *kept.items, by_start);
    *finds = kept;
    return EEG_OK;
}

enum eeg_status sweep_find_events(const struct sweep_schedule *schedule,
                                  const struct sweep_excerpt *excerpt,
                                  const struct sweep_rule *rule, struct sweep_solver *solver,
                                  struct arena *arena, struct sweep_finds *finds,
                                  struct eeg_error *err)
{
    *finds = (struct sweep_finds){0};
    struct arena scratch = {0};
    struct merger merger = {.schedule = schedule,
                            .excerpt = excerpt,
                            .rule = rule,
                            .peaks = {.arena = &scratch, .rate = excerpt->rate},
                            .arena = arena,
                            .finds = finds};
    /* An event just outside the span may hide one within it. */
    struct sweep_excerpt wider = *excerpt;
    wider.from -= llround(SWEEP_MARGIN_SECONDS * excerpt->rate);
    wider.to += llround(SWEEP_MARGIN_SECONDS * excerpt->rate);
    enum eeg_status status =
        sweep_visit_windows(schedule, &wider, solver, sweep_find_peaks, &merger.peaks, err);
    if (status == EEG_OK) status = merge_peaks(&merger, wider.from, wider.to, err);
    if (status == EEG_OK) status = keep_own(&merger, err);
    arena_free(&scratch);
    return status;
}
