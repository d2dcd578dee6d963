/* filter.h: a zero-phase Butterworth band-pass. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* The band that clustering and ICA look at. */
#define ANALYSIS_LOW_HZ 1.0
#define ANALYSIS_HIGH_HZ 70.0

/* Filter samples[0..count) in place, with a second-order section for each edge, run forward and
 * backward. Each edge is 3 dB down at its stated frequency after both passes.
 * An edge of 0 is off, and so is an upper edge within 1% of the Nyquist frequency or above it;
 * a lower edge up there leaves zeros. NaN stays NaN, and each run between NaNs is filtered alone,
 * mirrored at its ends. Fails only when memory runs out. */
enum eeg_status filter_band_pass(float *samples, size_t count, double rate, double low_hz,
                                 double high_hz, struct eeg_error *err);

/* How far a sample's influence reaches, in seconds, before it falls below about 1e-7. */
double filter_reach(double low_hz, double high_hz);
