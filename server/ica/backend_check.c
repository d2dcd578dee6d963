#include "ica/backend_check.h"

#include <math.h>

#include "base/text.h"
#include "ica/cpu_backend.h"

#define TOLERANCE 1e-4

static const struct ica_objective objectives[] = {{ICA_ALL_PAIRS, 0.25}, {ICA_NEIGHBOURS, 1}};

static bool near(double actual, double expected)
{
    return fabs(actual - expected) <= TOLERANCE * fmax(fabs(expected), 1);
}

static bool agree(const struct ica_evaluation *actual, const struct ica_evaluation *expected,
                  size_t n)
{
    bool same = true;
    for (size_t i = 0; i < n; i++) {
        const struct ica_row *a = &actual->rows[i], *b = &expected->rows[i];
        same &= near(a->potential, b->potential) && near(a->bend, b->bend) &&
                near(a->spread, b->spread) && near(a->fourth_moment, b->fourth_moment);
    }
    for (size_t k = 0; k < n * n; k++)
        same &= near(actual->slopes[k], expected->slopes[k]);
    return same;
}

static enum eeg_status compare(const struct ica_backend *backend, const struct ica_shape *shapes,
                               size_t count, struct arena *arena, struct eeg_error *err)
{
    struct ica_cpu portable = {ica_kernel_for(ICA_ISA_PORTABLE), 1};
    struct ica_backend reference = ica_cpu_backend_with(&portable);
    struct ica_probe expected, actual;
    EEG_TRY(ica_probe_make(shapes, count, arena, &expected, err));
    EEG_TRY(ica_probe_make(shapes, count, arena, &actual, err));
    for (size_t o = 0; o < COUNT_OF(objectives); o++) {
        EEG_TRY(ica_probe_evaluate(&expected, &reference, &objectives[o], err));
        EEG_TRY(ica_probe_evaluate(&actual, backend, &objectives[o], err));
        for (size_t w = 0; w < count; w++)
            if (!agree(actual.queries[w].out, expected.queries[w].out, shapes[w].count))
                return EEG_FAIL(err, EEG_UNAVAILABLE, "self_check_failed",
                                "The device gave wrong values in its self-check.");
    }
    return EEG_OK;
}

enum eeg_status ica_backend_compare(const struct ica_backend *backend,
                                    const struct ica_shape *shapes, size_t count,
                                    struct eeg_error *err)
{
    struct arena arena = {0};
    enum eeg_status status = compare(backend, shapes, count, &arena, err);
    arena_free(&arena);
    return status;
}

enum eeg_status ica_backend_check(const struct ica_backend *backend, struct eeg_error *err)
{
    /* Mostly odd sizes, so that the last tile and the last chunk are partly empty. */
    static const struct ica_shape shapes[] = {{19, 2501}, {6, 128}, {33, 701}, {11, 257}};
    return ica_backend_compare(backend, shapes, COUNT_OF(shapes), err);
}
