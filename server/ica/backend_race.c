#include "ica/backend_race.h"

#include <math.h>

#include "ica/backend_probe.h"

/* A rival must be this much faster, since its data have to travel to another process. */
#define WINNING_MARGIN 1.25

enum {
    ROUNDS = 4,
    REPEATS = 4,
    LARGEST_BATCH = 128,
    SHAPES_IN_BATCH = 8,
    FEWEST_SAMPLES = 128,
};

const struct ica_course ica_courses[ICA_COURSE_COUNT] = {
    {1, 19, 512},
    {1, 19, 2560},
    {1, 19, 10240},
    {1, 64, 15360},
    {8, 19, 3072},
    {32, 19, 3072},
    {LARGEST_BATCH, 19, 3072},
};

static struct ica_shape shape_in(const struct ica_course *course, size_t window)
{
    if (course->windows == 1) return (struct ica_shape){course->count, course->samples};
    /* As in a sweep, there are more short windows than long ones. */
    double rank = (double)(window % SHAPES_IN_BATCH) / (SHAPES_IN_BATCH - 1);
    size_t samples =
        (size_t)lround(FEWEST_SAMPLES * pow((double)course->samples / FEWEST_SAMPLES, rank * rank));
    size_t rows = samples / ICA_SAMPLES_PER_COMPONENT;
    return (struct ica_shape){rows < course->count ? rows : course->count, samples};
}

static size_t values_in(const struct ica_course *course)
{
    size_t values = 0;
    for (size_t w = 0; w < course->windows; w++)
        values += shape_in(course, w).count * shape_in(course, w).samples;
    return values;
}

struct stopwatch {
    const struct ica_backend *backend;
    int64_t (*now_us)(void);
    size_t windows; /* In the course. */
    double us;
    size_t evaluations;
};

/* A batch shrinks as its windows converge, so each round leaves out half of those that remain.
 * Gives how many of the `count` windows from `first` are still there. */
static size_t left_in_round(size_t windows, int round, size_t first, size_t count)
{
    size_t left = windows >> round;
    if (left <= first) return 0;
    return left - first < count ? left - first : count;
}

static enum eeg_status time_session(void *context, void *session, size_t first,
                                    const struct ica_query *queries, size_t count,
                                    struct eeg_error *err)
{
    static const struct ica_objective objective = {ICA_ALL_PAIRS, 0.25};
    struct stopwatch *watch = context;
    for (int round = 0; round < ROUNDS; round++) {
        size_t asking = left_in_round(watch->windows, round, first, count);
        if (asking == 0) break;
        double best_us = INFINITY;
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            int64_t began_us = watch->now_us();
            EEG_TRY(watch->backend->evaluate(session, &objective, queries, asking, err));
            best_us = fmin(best_us, (double)(watch->now_us() - began_us));
        }
        watch->us += best_us;
        watch->evaluations += asking;
    }
    return EEG_OK;
}

enum eeg_status ica_backend_time(const struct ica_backend *backend, int64_t (*now_us)(void),
                                 struct ica_times *times, struct eeg_error *err)
{
    for (size_t c = 0; c < ICA_COURSE_COUNT; c++) {
        struct stopwatch watch = {backend, now_us, .windows = ica_courses[c].windows};
        struct ica_shape shapes[LARGEST_BATCH];
        for (size_t w = 0; w < watch.windows; w++)
            shapes[w] = shape_in(&ica_courses[c], w);
        struct arena arena = {0};
        struct ica_probe probe;
        enum eeg_status status = ica_probe_make(shapes, watch.windows, &arena, &probe, err);
        if (status == EEG_OK) status = ica_probe_visit(&probe, backend, time_session, &watch, err);
        arena_free(&arena);
        if (status != EEG_OK && status != EEG_TOO_LARGE) return status;
        times->us[c] = status == EEG_OK ? watch.us / (double)watch.evaluations : INFINITY;
    }
    return EEG_OK;
}

struct ica_lead ica_lead_over(const struct ica_times *c, const struct ica_times *rival)
{
    struct ica_lead lead = ICA_NO_LEAD;
    for (size_t i = 0; i < ICA_COURSE_COUNT; i++) {
        size_t *from = ica_courses[i].windows == 1 ? &lead.window_from : &lead.batch_from;
        if (rival->us[i] * WINNING_MARGIN > c->us[i])
            *from = SIZE_MAX;
        else if (*from == SIZE_MAX)
            *from = values_in(&ica_courses[i]);
    }
    return lead;
}

bool ica_lead_is_none(struct ica_lead lead)
{
    return lead.window_from == SIZE_MAX && lead.batch_from == SIZE_MAX;
}

bool ica_lead_covers(struct ica_lead lead, const struct ica_batch *batch)
{
    if (batch->count == 0) return false;
    size_t values = 0;
    for (size_t w = 0; w < batch->count; w++)
        values += batch->windows[w].count * batch->windows[w].samples;
    return values / batch->count >= lead.window_from ||
           (batch->count > 1 && values >= lead.batch_from);
}
