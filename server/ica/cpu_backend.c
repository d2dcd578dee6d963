#include "ica/cpu_backend.h"

#include <cblas.h>
#include <stdlib.h>

#include "ica/histogram.h"

struct session {
    const struct ica_passes *passes;
    struct ica_data data;
    float *scores;   /* Count by samples; the second half of `rotated`'s room. */
    float rotated[]; /* Count by samples. */
};

static enum eeg_status load(void *passes, const struct ica_data *data, void **out,
                            struct eeg_error *err)
{
    size_t values = data->count * data->samples;
    struct session *session = malloc(sizeof *session + 2 * values * sizeof(float));
    if (!session) return EEG_FAIL_MEMORY(err);
    session->passes = passes;
    session->data = *data;
    session->scores = session->rotated + values;
    *out = session;
    return EEG_OK;
}

static enum eeg_status evaluate(void *context, const struct ica_objective *objective,
                                const float *rotation, struct ica_evaluation *out,
                                struct eeg_error *err)
{
    (void)err;
    struct session *session = context;
    size_t samples = session->data.samples;
    int n = (int)session->data.count, length = (int)samples;
    float taps[ICA_SMOOTHING_TAPS];
    if (objective->estimator == ICA_ALL_PAIRS) ica_smoothing_taps(objective->sigma, taps);

    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, length, n, 1, rotation, n,
                session->data.rows, length, 0, session->rotated, length);
    for (size_t i = 0; i < session->data.count; i++) {
        const float *y = session->rotated + i * samples;
        float *score = session->scores + i * samples;
        if (objective->estimator == ICA_ALL_PAIRS)
            session->passes->all_pairs(y, samples, taps, score, &out->rows[i]);
        else
            session->passes->neighbours(y, samples, objective->sigma, score, &out->rows[i]);
    }
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, length, 1, session->scores, length,
                session->rotated, length, 0, out->slopes, n);
    return EEG_OK;
}

struct ica_backend ica_cpu_backend_with(const struct ica_passes *passes)
{
    return (struct ica_backend){
        .name = "cpu",
        .device = (void *)passes,
        .load = load,
        .evaluate = evaluate,
        .unload = free,
    };
}

struct ica_backend ica_cpu_backend(void)
{
    const struct ica_passes *passes = ica_passes_for(ICA_ISA_AVX512);
    if (!passes) passes = ica_passes_for(ICA_ISA_AVX2);
    if (!passes) passes = ica_passes_for(ICA_ISA_PORTABLE);
    return ica_cpu_backend_with(passes);
}
