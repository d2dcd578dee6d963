#include "ica/thinning.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* Samples a component. With too few that are independent, flat sources pass for peaked ones and
 * the search settles in a wrong valley. Neighbours that are alike add little, and may go sooner. */
enum { ENOUGH_SAMPLES = 128, ENOUGH_IF_ALIKE = 64, MIN_SAMPLES = 512 };
#define ALIKE 0.7 /* The correlation of those that are kept. */

/* Thinning may miss a brief artifact, or keep step with a rhythm. */
#define MIN_VARIANCE 0.4F
#define MAX_VARIANCE 2.5F

/* The mean correlation of samples `lag` apart. */
static double likeness(const struct ica_data *data, size_t lag)
{
    size_t pairs = data->count * data->samples - lag;
    return cblas_sdot((int)pairs, data->rows, 1, data->rows + lag, 1) / (double)pairs;
}

static size_t choose_stride(const struct ica_data *data)
{
    size_t stride = 1;
    for (;; stride++) {
        size_t left = data->samples / (stride + 1);
        if (left < MIN_SAMPLES || left < ENOUGH_IF_ALIKE * data->count) return stride;
        if (left < ENOUGH_SAMPLES * data->count && likeness(data, stride + 1) < ALIKE)
            return stride;
    }
}

enum eeg_status ica_thin(const struct ica_data *data, struct arena *arena, struct ica_data *thinned,
                         struct eeg_error *err)
{
    *thinned = *data;
    size_t stride = choose_stride(data), n = data->count, samples = data->samples / stride;
    if (stride == 1) return EEG_OK;
    float *picked = ARENA_NEW(arena, float, (n * samples));
    float *rows = ARENA_NEW(arena, float, (n * samples));
    float *axes = ARENA_NEW(arena, float, (n * n)), *whitening = ARENA_NEW(arena, float, (n * n));
    if (!picked || !rows || !axes || !whitening) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < n; i++)
        for (size_t t = 0; t < samples; t++)
            picked[i * samples + t] = data->rows[i * data->samples + t * stride + stride / 2];

    int size = (int)n, length = (int)samples;
    float variances[ICA_MAX_CHANNELS];
    cblas_ssyrk(CblasColMajor, CblasLower, CblasTrans, size, length, 1 / (float)samples, picked,
                length, 0, axes, size);
    int info = LAPACKE_ssyevd(LAPACK_COL_MAJOR, 'V', 'L', size, axes, size, variances);
    if (info == LAPACK_WORK_MEMORY_ERROR) return EEG_FAIL_MEMORY(err);
    if (info != 0 || !(variances[0] >= MIN_VARIANCE && variances[n - 1] <= MAX_VARIANCE))
        return EEG_OK;
    for (size_t k = 0; k < n; k++)
        cblas_sscal(size, powf(variances[k], -0.25F), axes + k * n, 1);
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, size, size, 1, axes, size, axes,
                size, 0, whitening, size);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, length, size, 1, whitening, size,
                picked, length, 0, rows, length);
    *thinned = (struct ica_data){.count = n, .samples = samples, .rows = rows};
    return EEG_OK;
}
