#include "ica/backend_probe.h"

#include <math.h>

#include "base/random.h"

static bool make_window(struct ica_shape shape, struct arena *arena, struct ica_data *window,
                        struct ica_query *query)
{
    size_t n = shape.count;
    float *rows = ARENA_NEW(arena, float, (n * shape.samples));
    float *rotation = ARENA_NEW(arena, float, (n * n));
    struct ica_evaluation *out = ARENA_NEW(arena, struct ica_evaluation, 1);
    if (!rows || !rotation || !out) return false;
    struct rng rng = {n * shape.samples};
    for (size_t k = 0; k < n * shape.samples; k++)
        rows[k] = -logf((float)(1 - rng_uniform(&rng))) - 1;
    for (size_t k = 0; k < n * n; k++)
        rotation[k] = (float)(rng_normal(&rng) / sqrt((double)n));
    *window = (struct ica_data){n, shape.samples, rows};
    *query = (struct ica_query){.rotation = rotation, .out = out};
    out->rows = ARENA_NEW(arena, struct ica_row, n);
    out->slopes = ARENA_NEW(arena, float, (n * n));
    return out->rows && out->slopes;
}

enum eeg_status ica_probe_make(const struct ica_shape *shapes, size_t count, struct arena *arena,
                               struct ica_probe *probe, struct eeg_error *err)
{
    *probe = (struct ica_probe){count, ARENA_NEW(arena, struct ica_data, count),
                                ARENA_NEW(arena, struct ica_query, count)};
    if (!probe->windows || !probe->queries) return EEG_FAIL_MEMORY(err);
    for (size_t w = 0; w < count; w++)
        if (!make_window(shapes[w], arena, &probe->windows[w], &probe->queries[w]))
            return EEG_FAIL_MEMORY(err);
    return EEG_OK;
}

enum eeg_status ica_probe_visit(const struct ica_probe *probe, const struct ica_backend *backend,
                                ica_probe_visitor *visit, void *context, struct eeg_error *err)
{
    for (size_t first = 0; first < probe->count; first += backend->at_once) {
        size_t left = probe->count - first;
        size_t count = left < backend->at_once ? left : backend->at_once;
        for (size_t q = 0; q < count; q++)
            probe->queries[first + q].window = q;
        void *session;
        EEG_TRY(backend->load(backend->device, probe->windows + first, count, &session, err));
        enum eeg_status status = visit(context, session, first, probe->queries + first, count, err);
        backend->unload(session);
        if (status != EEG_OK) return status;
    }
    return EEG_OK;
}

struct question {
    const struct ica_backend *backend;
    const struct ica_objective *objective;
};

static enum eeg_status ask(void *context, void *session, size_t first,
                           const struct ica_query *queries, size_t count, struct eeg_error *err)
{
    (void)first;
    const struct question *question = context;
    return question->backend->evaluate(session, question->objective, queries, count, err);
}

enum eeg_status ica_probe_evaluate(const struct ica_probe *probe, const struct ica_backend *backend,
                                   const struct ica_objective *objective, struct eeg_error *err)
{
    return ica_probe_visit(probe, backend, ask, &(struct question){backend, objective}, err);
}
