#include "ica/warm_start.h"

#include <cblas.h>
#include <string.h>

/* Make row `taken` perpendicular to those before it and of length 1, by Gram-Schmidt. False where
 * too little of it is left. Among n axes, one at least keeps a share of 1 / sqrt(n). */
static bool take_row(double *rotation, size_t taken, size_t n)
{
    int size = (int)n;
    double *row = rotation + taken * n, before = cblas_dnrm2(size, row, 1);
    for (const double *other = rotation; other < row; other += n)
        cblas_daxpy(size, -cblas_ddot(size, row, 1, other, 1), other, 1, row, 1);
    double length = cblas_dnrm2(size, row, 1);
    if (!(length > 0.01 * before)) return false;
    cblas_dscal(size, 1 / length, row, 1);
    return true;
}

void ica_warm_start(const struct ica_result *earlier, const struct ica_whitened *whitened,
                    double *rotation)
{
    size_t n = whitened->count, channels = whitened->channels, taken = 0;
    for (size_t i = 0; i < earlier->count && taken < n; i++) {
        const float *weights = earlier->unmixing + i * channels;
        for (size_t k = 0; k < n; k++) {
            double along = 0;
            for (size_t c = 0; c < channels; c++)
                along += weights[c] * whitened->axes[k * channels + c];
            rotation[taken * n + k] = along * whitened->deviations[k];
        }
        taken += take_row(rotation, taken, n);
    }
    for (size_t axis = n; axis-- > 0 && taken < n;) {
        memset(rotation + taken * n, 0, n * sizeof *rotation);
        rotation[taken * n + axis] = 1;
        taken += take_row(rotation, taken, n);
    }
}
