/* histogram.h: the grid on which both back ends work out the all-pairs potential in linear time.
 *
 * A sample y sits at x = y * ICA_BINS_PER_UNIT + ICA_GRID_CENTRE and is spread over bins floor(x)
 * to floor(x) + 2 by a quadratic B-spline, so the gradient is continuous. With H the histogram and
 * p its smoothing, V = sum(H p). Weights are whole numbers, so no sum depends on its order.
 *
 * Samples beyond 15.8 deviations count as lying at the edge. At most 1 in 250 of a row of variance
 * 1 can be there, so the largest artifact moves V by less than 2e-5. */
#pragma once

enum {
    ICA_BINS = 256,
    ICA_BINS_PER_UNIT = 8,
    ICA_GRID_END = ICA_BINS - 3, /* The largest x. */
    ICA_SAMPLE_WEIGHT = 1 << 16,
    ICA_SMOOTHING_RADIUS = 40, /* In bins; enough for a sigma of up to 0.7. */
    ICA_SMOOTHING_TAPS = 2 * ICA_SMOOTHING_RADIUS + 1,
};

#define ICA_GRID_CENTRE (ICA_GRID_END / 2.0F)

/* The kernel that turns H into p, for 0.2 <= sigma <= 0.7. Returns the radius beyond which its taps
 * are 0. */
int ica_smoothing_taps(double sigma, float taps[ICA_SMOOTHING_TAPS]);
