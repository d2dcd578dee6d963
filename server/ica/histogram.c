#include "ica/histogram.h"

#include <math.h>

#define SMALLEST_TAP 1e-6

int ica_smoothing_taps(double sigma, float taps[ICA_SMOOTHING_TAPS])
{
    double wanted = 2 * pow(sigma * ICA_BINS_PER_UNIT, 2);
    /* The spline has already blurred each sample of a pair, by a quarter of a squared bin. */
    double variance = wanted - 0.5;
    int radius = 0;
    for (int offset = 0; offset <= ICA_SMOOTHING_RADIUS; offset++) {
        double tap = sqrt(wanted / variance) * exp(-offset * offset / (2 * variance));
        if (tap >= SMALLEST_TAP) radius = offset;
        taps[ICA_SMOOTHING_RADIUS - offset] = taps[ICA_SMOOTHING_RADIUS + offset] =
            tap < SMALLEST_TAP ? 0 : (float)tap;
    }
    return radius;
}
