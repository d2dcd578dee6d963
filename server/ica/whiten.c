#include "ica/whiten.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <math.h>

/* Rounding turns a lost dimension into a small eigenvalue, not a zero. A dimension counts when it
 * has this many times the variance that rounding alone would give it. */
#define NOISE_MARGIN 30.0

/* Below this share of the largest eigenvalue, the eigensolver's own error takes over. */
#define EIGENVALUE_PRECISION 1e-13

/* In uV^2. Keeps the unmixing weights within the range of a float. */
#define MIN_VARIANCE 1e-30

enum { BLOCK = 512 }; /* Samples held in double precision at a time. */

struct workspace {
    double *means;
    double *noise;
    double *vectors; /* The covariance at first; then its eigenvectors, one a row, weakest first. */
    double *eigenvalues;
    double *centred; /* Channels by BLOCK. */
    double *product; /* Likewise. */
};

static enum eeg_status check_size(const struct ica_input *input, struct eeg_error *err)
{
    if (input->channels == 0)
        return EEG_FAIL(err, EEG_INVALID, "no_ica_channels", "ICA needs at least one channel.");
    if (input->samples < ICA_MIN_SAMPLES)
        return EEG_FAIL(err, EEG_INVALID, "window_too_short",
                        "ICA needs at least %d samples, and the window has %zu.", ICA_MIN_SAMPLES,
                        input->samples);
    if (input->channels > ICA_MAX_CHANNELS || input->samples > ICA_MAX_VALUES / input->channels)
        return EEG_FAIL(err, EEG_TOO_LARGE, "window_too_long",
                        "ICA takes at most %d channels, and %d samples in all.", ICA_MAX_CHANNELS,
                        ICA_MAX_VALUES);
    return EEG_OK;
}

static enum eeg_status measure_channels(const struct ica_input *input, struct workspace *work,
                                        struct eeg_error *err)
{
    for (size_t c = 0; c < input->channels; c++) {
        const float *values = input->microvolts + c * input->samples;
        double sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum, squares)
        for (size_t t = 0; t < input->samples; t++) {
            sum += values[t];
            squares += (double)values[t] * values[t];
        }
        if (!isfinite(squares))
            return EEG_FAIL(err, EEG_INVALID, "not_finite",
                            "The window holds a sample that is not a finite number.");
        work->means[c] = sum / (double)input->samples;
        /* Being held as floats has rounded the samples too. */
        work->noise[c] = squares / (double)input->samples * FLT_EPSILON * FLT_EPSILON / 12;
        if (input->rounding_noise) work->noise[c] += input->rounding_noise[c];
    }
    return EEG_OK;
}

/* Returns how many samples the block from `first` has. */
static int centre_block(const struct ica_input *input, size_t first, struct workspace *work)
{
    size_t length = input->samples - first < BLOCK ? input->samples - first : BLOCK;
    for (size_t c = 0; c < input->channels; c++) {
        const float *values = input->microvolts + c * input->samples + first;
        double *centred = work->centred + c * BLOCK, mean = work->means[c];
#pragma omp simd
        for (size_t t = 0; t < length; t++)
            centred[t] = values[t] - mean;
    }
    return (int)length;
}

static enum eeg_status find_principal_axes(const struct ica_input *input, struct workspace *work,
                                           struct eeg_error *err)
{
    int n = (int)input->channels;
    for (size_t first = 0; first < input->samples; first += BLOCK) {
        int length = centre_block(input, first, work);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, n, length, 1 / (double)input->samples,
                    work->centred, BLOCK, 1, work->vectors, n);
    }
    int info = LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, work->vectors, n, work->eigenvalues);
    if (info == LAPACK_WORK_MEMORY_ERROR) return EEG_FAIL_MEMORY(err);
    if (info != 0)
        return EEG_FAIL(err, EEG_INVALID, "cannot_whiten",
                        "The principal components of this window cannot be found.");
    return EEG_OK;
}

static void keep_real_axes(const struct workspace *work, struct ica_whitened *whitened)
{
    size_t n = whitened->channels, most = whitened->samples / ICA_SAMPLES_PER_COMPONENT;
    double least = fmax(work->eigenvalues[n - 1] * EIGENVALUE_PRECISION, MIN_VARIANCE);
    for (size_t k = n; k-- > 0;) {
        const double *axis = work->vectors + k * n;
        double variance = work->eigenvalues[k], noise = 0;
        for (size_t c = 0; c < n; c++)
            noise += axis[c] * axis[c] * work->noise[c];
        whitened->total_variance += fmax(variance, 0);
        if (variance <= fmax(NOISE_MARGIN * noise, least)) continue;
        whitened->rank++;
        if (whitened->count == most) continue;
        cblas_dcopy((int)n, axis, 1, whitened->axes + whitened->count * n, 1);
        whitened->deviations[whitened->count++] = sqrt(variance);
    }
}

static void project(const struct ica_input *input, struct workspace *work,
                    struct ica_whitened *whitened)
{
    int n = (int)input->channels;
    for (size_t first = 0; first < input->samples; first += BLOCK) {
        int length = centre_block(input, first, work);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)whitened->count, length, n, 1,
                    whitened->axes, n, work->centred, BLOCK, 0, work->product, BLOCK);
        for (size_t k = 0; k < whitened->count; k++) {
            const double *product = work->product + k * BLOCK;
            float *row = whitened->rows + k * input->samples + first;
            double scale = 1 / whitened->deviations[k];
#pragma omp simd
            for (int t = 0; t < length; t++)
                row[t] = (float)(product[t] * scale);
        }
    }
}

enum eeg_status ica_whiten(const struct ica_input *input, struct arena *arena,
                           struct ica_whitened *whitened, struct eeg_error *err)
{
    EEG_TRY(check_size(input, err));
    size_t n = input->channels;
    struct workspace work = {
        .means = ARENA_NEW(arena, double, n),
        .noise = ARENA_NEW(arena, double, n),
        .vectors = ARENA_NEW(arena, double, (n * n)),
        .eigenvalues = ARENA_NEW(arena, double, n),
        .centred = ARENA_NEW(arena, double, (n * BLOCK)),
        .product = ARENA_NEW(arena, double, (n * BLOCK)),
    };
    *whitened = (struct ica_whitened){
        .channels = n,
        .samples = input->samples,
        .rows = ARENA_NEW(arena, float, (n * input->samples)),
        .axes = ARENA_NEW(arena, double, (n * n)),
        .deviations = ARENA_NEW(arena, double, n),
    };
    if (!work.means || !work.noise || !work.vectors || !work.eigenvalues || !work.centred ||
        !work.product || !whitened->rows || !whitened->axes || !whitened->deviations)
        return EEG_FAIL_MEMORY(err);

    EEG_TRY(measure_channels(input, &work, err));
    EEG_TRY(find_principal_axes(input, &work, err));
    keep_real_axes(&work, whitened);
    if (whitened->count == 0)
        return EEG_FAIL(err, EEG_INVALID, "window_flat",
                        "Every channel is flat in this window, so there is nothing to separate.");
    project(input, &work, whitened);
    return EEG_OK;
}
