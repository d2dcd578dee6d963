#include "ica/backend_check.h"

#include <math.h>

#include "base/arena.h"
#include "base/clock.h"
#include "base/random.h"
#include "base/text.h"
#include "ica/cpu_backend.h"

#define TOLERANCE 1e-4

/* A rival must be this much faster, since its data have to travel to another process. */
#define WINNING_MARGIN 1.25
enum { TIMED_EVALUATIONS = 5 };

static const struct ica_objective objectives[] = {{ICA_ALL_PAIRS, 0.25}, {ICA_NEIGHBOURS, 1}};

struct probe {
    int64_t (*now_us)(void);
    struct ica_data data;
    float *rotation;
    struct ica_evaluation expected;
    struct ica_evaluation actual;
};

static bool allocate_evaluation(struct ica_evaluation *evaluation, size_t n, struct arena *arena)
{
    evaluation->rows = ARENA_NEW(arena, struct ica_row, n);
    evaluation->slopes = ARENA_NEW(arena, float, (n * n));
    return evaluation->rows && evaluation->slopes;
}

static enum eeg_status make_probe(size_t n, size_t samples, struct arena *arena,
                                  struct probe *probe, struct eeg_error *err)
{
    float *rows = ARENA_NEW(arena, float, (n * samples));
    probe->data = (struct ica_data){.count = n, .samples = samples, .rows = rows};
    probe->rotation = ARENA_NEW(arena, float, (n * n));
    if (!rows || !probe->rotation || !allocate_evaluation(&probe->expected, n, arena) ||
        !allocate_evaluation(&probe->actual, n, arena))
        return EEG_FAIL_MEMORY(err);
    struct rng rng = {1};
    for (size_t k = 0; k < n * samples; k++)
        rows[k] = (float)(-log(1 - rng_uniform(&rng)) - 1);
    for (size_t k = 0; k < n * n; k++)
        probe->rotation[k] = (float)(rng_normal(&rng) / sqrt((double)n));
    return EEG_OK;
}

/* Evaluate `repeats` times, and give the shortest time that one took. */
static enum eeg_status run_probe(const struct ica_backend *backend, const struct probe *probe,
                                 const struct ica_objective *objective, int repeats,
                                 struct ica_evaluation *out, double *best_us, struct eeg_error *err)
{
    void *session;
    EEG_TRY(backend->load(backend->device, &probe->data, 1, &session, err));
    enum eeg_status status = EEG_OK;
    *best_us = INFINITY;
    for (int i = 0; i < repeats && status == EEG_OK; i++) {
        int64_t began_us = probe->now_us();
        status = backend->evaluate(session, objective, &(struct ica_query){0, probe->rotation, out},
                                   1, err);
        *best_us = fmin(*best_us, (double)(probe->now_us() - began_us));
    }
    backend->unload(session);
    return status;
}

/* Run C and `rival` on the same probe. `speedup` is C's time over the rival's. */
static enum eeg_status run_both(const struct ica_backend *rival, struct probe *probe,
                                const struct ica_objective *objective, int repeats, double *speedup,
                                struct eeg_error *err)
{
    struct ica_backend cpu = ica_cpu_backend();
    double cpu_us, rival_us;
    EEG_TRY(run_probe(&cpu, probe, objective, repeats, &probe->expected, &cpu_us, err));
    EEG_TRY(run_probe(rival, probe, objective, repeats, &probe->actual, &rival_us, err));
    *speedup = cpu_us / fmax(rival_us, 1);
    return EEG_OK;
}

static bool near(double actual, double expected)
{
    return fabs(actual - expected) <= TOLERANCE * fmax(fabs(expected), 1);
}

static bool agree(const struct probe *probe)
{
    size_t n = probe->data.count;
    bool same = true;
    for (size_t i = 0; i < n; i++) {
        const struct ica_row *a = &probe->actual.rows[i], *b = &probe->expected.rows[i];
        same &= near(a->potential, b->potential) && near(a->bend, b->bend) &&
                near(a->spread, b->spread) && near(a->fourth_moment, b->fourth_moment);
    }
    for (size_t k = 0; k < n * n; k++)
        same &= near(probe->actual.slopes[k], probe->expected.slopes[k]);
    return same;
}

enum eeg_status ica_backend_check(const struct ica_backend *backend, struct eeg_error *err)
{
    struct arena arena = {0};
    struct probe probe = {.now_us = clock_monotonic_us};
    /* Odd sizes, so that the last tile and the last chunk are partly empty. */
    enum eeg_status status = make_probe(19, 2501, &arena, &probe, err);
    for (size_t i = 0; i < COUNT_OF(objectives) && status == EEG_OK; i++) {
        double speedup;
        status = run_both(backend, &probe, &objectives[i], 1, &speedup, err);
        if (status == EEG_OK && !agree(&probe))
            status = EEG_FAIL(err, EEG_UNAVAILABLE, "self_check_failed",
                              "The OpenCL device gave wrong values in its self-check.");
    }
    arena_free(&arena);
    return status;
}

enum eeg_status ica_backend_race(const struct ica_backend *backend, int64_t (*now_us)(void),
                                 size_t *faster_from, struct eeg_error *err)
{
    static const struct {
        size_t count, samples;
    } sizes[] = {{64, 15360}, {19, 10240}, {19, 2560}, {19, 512}};
    *faster_from = SIZE_MAX;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct arena arena = {0};
        struct probe probe = {.now_us = now_us};
        double speedup = 0;
        enum eeg_status status = make_probe(sizes[i].count, sizes[i].samples, &arena, &probe, err);
        if (status == EEG_OK)
            status = run_both(backend, &probe, &objectives[0], TIMED_EVALUATIONS, &speedup, err);
        arena_free(&arena);
        if (status != EEG_OK || speedup < WINNING_MARGIN) return status;
        *faster_from = sizes[i].count * sizes[i].samples;
    }
    *faster_from = 0;
    return EEG_OK;
}
