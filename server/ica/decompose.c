#include "ica/decompose.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

#include "base/clock.h"

struct ranked {
    double variance; /* That the component explains, in uV^2. */
    size_t row;      /* Of the rotation. */
};

static int by_falling_variance(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    if (a->variance != b->variance) return a->variance > b->variance ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

static void rank_components(const struct ica_whitened *whitened, const double *rotation,
                            struct ranked *order)
{
    size_t n = whitened->count;
    for (size_t i = 0; i < n; i++) {
        order[i] = (struct ranked){.row = i};
        for (size_t k = 0; k < n; k++)
            order[i].variance += pow(rotation[i * n + k] * whitened->deviations[k], 2);
    }
    qsort(order, n, sizeof *order, by_falling_variance);
}

/* Fill in the map and the unmixing weights of component `place`, which is `turn` times the
 * whitened rows. Returns the sign that it was given. */
static double describe_component(const struct ica_whitened *whitened, const double *turn,
                                 size_t place, struct ica_result *result)
{
    double map[ICA_MAX_CHANNELS] = {0}, weights[ICA_MAX_CHANNELS] = {0};
    int channels = (int)whitened->channels;
    for (size_t k = 0; k < whitened->count; k++) {
        const double *axis = whitened->axes + k * whitened->channels;
        cblas_daxpy(channels, turn[k] * whitened->deviations[k], axis, 1, map, 1);
        cblas_daxpy(channels, turn[k] / whitened->deviations[k], axis, 1, weights, 1);
    }
    double sign = map[cblas_idamax(channels, map, 1)] < 0 ? -1 : 1;
    for (size_t c = 0; c < whitened->channels; c++) {
        result->mixing[c * whitened->count + place] = (float)(sign * map[c]);
        result->unmixing[place * whitened->channels + c] = (float)(sign * weights[c]);
    }
    return sign;
}

enum eeg_status ica_assemble(const struct ica_whitened *whitened, const double *rotation,
                             struct arena *arena, struct ica_result *result, struct eeg_error *err)
{
    size_t n = result->count = whitened->count;
    result->channels = whitened->channels;
    result->samples = whitened->samples;
    struct ranked order[ICA_MAX_CHANNELS];
    float *sorted = ARENA_NEW(arena, float, (n * n));
    result->components = ARENA_NEW(arena, float, (n * whitened->samples));
    result->unmixing = ARENA_NEW(arena, float, (n * whitened->channels));
    result->mixing = ARENA_NEW(arena, float, (n * whitened->channels));
    result->variance_shares = ARENA_NEW(arena, float, n);
    if (!sorted || !result->components || !result->unmixing || !result->mixing ||
        !result->variance_shares)
        return EEG_FAIL_MEMORY(err);

    rank_components(whitened, rotation, order);
    for (size_t place = 0; place < n; place++) {
        const double *turn = rotation + order[place].row * n;
        double sign = describe_component(whitened, turn, place, result);
        for (size_t k = 0; k < n; k++)
            sorted[place * n + k] = (float)(sign * turn[k]);
        result->variance_shares[place] = (float)(order[place].variance / whitened->total_variance);
    }
    int size = (int)n, length = (int)whitened->samples;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, length, size, 1, sorted, size,
                whitened->rows, length, 0, result->components, length);
    return EEG_OK;
}

static void explain_count(const struct ica_whitened *whitened, struct ica_notes *notes)
{
    if (whitened->count < whitened->rank)
        ica_note(notes,
                 "The window is short for %zu channels, so only its %zu strongest dimensions were "
                 "separated. Each component needs %d samples; select a longer stretch for more.",
                 whitened->channels, whitened->count, ICA_SAMPLES_PER_COMPONENT);
    else if (whitened->rank < whitened->channels)
        ica_note(notes,
                 "The %zu channels have rank %zu, so that is the number of components. Bipolar "
                 "chains, an average reference, flat or bridged electrodes and earlier cleaning "
                 "all lower the rank.",
                 whitened->channels, whitened->rank);
}

enum eeg_status ica_rotate_with_backend(void *backend, const struct ica_batch *batch,
                                        struct ica_result *result, struct eeg_error *err)
{
    result->backend = ((const struct ica_backend *)backend)->name;
    return ica_solve(backend, batch, err);
}

enum eeg_status ica_decompose(const struct ica_input *input, enum ica_estimator estimator,
                              ica_rotator *rotate, void *context, struct arena *arena,
                              struct ica_result *result, struct eeg_error *err)
{
    int64_t began_us = clock_monotonic_us();
    struct arena scratch = {0};
    struct ica_whitened whitened;
    enum eeg_status status = ica_whiten(input, &scratch, &whitened, err);
    if (status != EEG_OK) goto done;

    size_t n = whitened.count;
    *result = (struct ica_result){.estimator = estimator};
    explain_count(&whitened, &result->notes);
    struct ica_data data = {.count = n, .samples = input->samples, .rows = whitened.rows};
    struct ica_solution solution = {.rotation = ARENA_NEW(&scratch, double, (n * n))};
    struct ica_batch batch = {1, &data, &solution, estimator, input->watcher};
    status = solution.rotation ? rotate(context, &batch, result, err) : EEG_FAIL_MEMORY(err);
    if (status != EEG_OK) goto done;

    result->converged = solution.converged;
    result->evaluations = solution.evaluations;
    if (!solution.converged)
        ica_note(&result->notes,
                 "The search stopped after %zu evaluations without settling, so some components "
                 "may still be mixtures.",
                 solution.evaluations);
    status = ica_assemble(&whitened, solution.rotation, arena, result, err);
    result->compute_ms += (double)(clock_monotonic_us() - began_us) / 1000;
done:
    arena_free(&scratch);
    return status;
}
