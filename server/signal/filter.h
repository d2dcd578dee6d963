/* filter.h: the zero-phase band-pass that analyses use, and the reading screen's filters. */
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

/* The same for several signals of `count` samples, which have their NaNs at the same places. Up to
 * eight take the time of one. */
enum eeg_status filter_band_pass_all(float *const *signals, size_t signal_count, size_t count,
                                     double rate, double low_hz, double high_hz,
                                     struct eeg_error *err);

/* How far a sample's influence reaches, in seconds, before it falls below about 1e-7. */
double filter_reach(double low_hz, double high_hz);

/* In Hz; 0 is off. */
struct display_filters {
    double lff, hff, notch;
};

/* Filter in place as static/viewer/filters.js does, causally: a first-order LFF and a second-order
 * Butterworth HFF, each 3 dB down at its frequency, and a notch 3 Hz wide. One within 1% of the
 * Nyquist frequency or above is left out. Each run between NaNs starts as if its first value had
 * always stood there. Fails only when memory runs out. */
enum eeg_status filter_for_display(float *samples, size_t count, double rate,
                                   struct display_filters filters, struct eeg_error *err);

/* Seconds to filter ahead of a span, so that its samples do not depend on where it starts. */
double filter_lead_in(struct display_filters filters);
