#include "ica/solver.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "ica/descent.h"
#include "ica/thinning.h"

struct stage {
    struct ica_objective objective;
    bool by_kurtosis;
    bool thinned;   /* Works on the thinned windows. */
    bool cold_only; /* A warm start is already in the right valley. */
    bool optional;  /* Left out for a window that was not thinned. */
    double tolerance;
    double budget; /* The share of all evaluations that may be spent by the stage's end. */
};

/* A wide kernel finds the right valley, for peaked and flat sources alike. A narrow one then sees
 * enough of each density to need no sign. The last stage always sees every sample. */
static const struct stage stages[] = {
    {{ICA_ALL_PAIRS, 0.6},
     .by_kurtosis = true,
     .thinned = true,
     .cold_only = true,
     .tolerance = 1e-2,
     .budget = 0.25},
    {{ICA_ALL_PAIRS, 0.25}, .thinned = true, .optional = true, .tolerance = 3e-3, .budget = 0.6},
    {{ICA_ALL_PAIRS, 0.25}, .tolerance = 1e-3, .budget = 1},
    {{ICA_NEIGHBOURS, 1}, .by_kurtosis = true, .tolerance = 1e-3, .budget = 1},
};

/* The windows that the back end takes at once. */
struct group {
    struct ica_batch batch;
    const struct ica_backend *backend;
    struct descent **descents;
    struct ica_data *thinned;
    bool any_thinned;
    const struct ica_data *loaded; /* NULL while there is no session. */
    void *session;
    struct ica_query *queries;
};

size_t ica_evaluation_budget(size_t count, size_t samples)
{
    /* Two matrix products, and passes over the samples that cost about 200 operations each. */
    double operations = (double)count * (double)samples * (4 * (double)count + 200);
    return (size_t)fmin(fmax(3e11 / operations, 100), 1000);
}

static enum eeg_status prepare(struct group *group, struct arena *arena, struct eeg_error *err)
{
    const struct ica_batch *batch = &group->batch;
    group->descents = ARENA_NEW(arena, struct descent *, batch->count);
    group->thinned = ARENA_NEW(arena, struct ica_data, batch->count);
    group->queries = ARENA_NEW(arena, struct ica_query, batch->count);
    if (!group->descents || !group->thinned || !group->queries) return EEG_FAIL_MEMORY(err);
    for (size_t w = 0; w < batch->count; w++) {
        const struct ica_data *window = &batch->windows[w];
        struct ica_solution *solution = &batch->solutions[w];
        solution->evaluations = 0;
        group->descents[w] =
            descent_create(window->count, solution->warm ? solution->rotation : NULL, arena);
        if (!group->descents[w]) return EEG_FAIL_MEMORY(err);
        if (batch->estimator != ICA_ALL_PAIRS) continue;
        EEG_TRY(ica_thin(window, arena, &group->thinned[w], err));
        group->any_thinned |= group->thinned[w].samples < window->samples;
    }
    return EEG_OK;
}

static void unload(struct group *group)
{
    if (group->loaded) group->backend->unload(group->session);
    group->loaded = NULL;
}

static enum eeg_status load(struct group *group, bool thinned, struct eeg_error *err)
{
    const struct ica_backend *backend = group->backend;
    const struct ica_data *windows =
        thinned && group->any_thinned ? group->thinned : group->batch.windows;
    if (group->loaded == windows) return EEG_OK;
    unload(group);
    EEG_TRY(backend->load(backend->device, windows, group->batch.count, &group->session, err));
    group->loaded = windows;
    return EEG_OK;
}

/* Set the windows that take part on their way, and give the number of their queries. */
static size_t begin_stage(struct group *group, const struct stage *stage)
{
    size_t asking = 0;
    for (size_t w = 0; w < group->batch.count; w++) {
        const struct ica_data *window = &group->batch.windows[w];
        const struct ica_solution *solution = &group->batch.solutions[w];
        if (stage->cold_only && solution->warm) continue;
        if (stage->optional && group->thinned[w].samples == window->samples) continue;
        double limit =
            stage->budget * (double)ica_evaluation_budget(window->count, window->samples);
        descent_begin(group->descents[w],
                      &(struct descent_goal){stage->by_kurtosis, stage->tolerance,
                                             (size_t)limit - solution->evaluations});
        group->queries[asking++] = descent_query(group->descents[w], w);
    }
    return asking;
}

static enum eeg_status run_stage(struct group *group, const struct stage *stage,
                                 struct eeg_error *err)
{
    const struct ica_watcher *watcher = &group->batch.watcher;
    size_t asking = begin_stage(group, stage);
    if (asking > 0) EEG_TRY(load(group, stage->thinned, err));
    while (asking > 0) {
        if (watcher->goes_on && !watcher->goes_on(watcher->context))
            return EEG_FAIL(err, EEG_CONFLICT, "cancelled", "The decomposition was cancelled.");
        EEG_TRY(group->backend->evaluate(group->session, &stage->objective, group->queries, asking,
                                         err));
        size_t asked = asking;
        asking = 0;
        for (size_t q = 0; q < asked; q++) {
            size_t w = group->queries[q].window;
            group->batch.solutions[w].evaluations++;
            if (descent_advance(group->descents[w]))
                group->queries[asking++] = descent_query(group->descents[w], w);
        }
    }
    return EEG_OK;
}

static enum eeg_status solve_group(struct group *group, struct eeg_error *err)
{
    struct arena arena = {0};
    enum eeg_status status = prepare(group, &arena, err);
    for (size_t s = 0; s < COUNT_OF(stages) && status == EEG_OK; s++)
        if (stages[s].objective.estimator == group->batch.estimator)
            status = run_stage(group, &stages[s], err);
    unload(group);
    for (size_t w = 0; w < group->batch.count && status == EEG_OK; w++) {
        struct descent_end end = descent_end(group->descents[w]);
        size_t n = group->batch.windows[w].count;
        memcpy(group->batch.solutions[w].rotation, end.rotation, n * n * sizeof(double));
        group->batch.solutions[w].converged = end.converged;
    }
    arena_free(&arena);
    return status;
}

enum eeg_status ica_solve(const struct ica_backend *backend, const struct ica_batch *batch,
                          struct eeg_error *err)
{
    for (size_t first = 0; first < batch->count; first += backend->at_once) {
        struct group group = {.batch = *batch, .backend = backend};
        size_t left = batch->count - first;
        group.batch.count = left < backend->at_once ? left : backend->at_once;
        group.batch.windows += first;
        group.batch.solutions += first;
        EEG_TRY(solve_group(&group, err));
    }
    return EEG_OK;
}
