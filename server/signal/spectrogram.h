/* spectrogram.h: power over time, by Welch's method within each column. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

#define SPECTROGRAM_WINDOW_SECONDS 2.0
#define SPECTROGRAM_TOP_HZ 30.0

struct spectrogram {
    size_t columns, bins;
    double bin_hz; /* Bin i is at i times this. */
    /* Columns by bins: the one-sided density, in the unit squared per Hz, averaged over windows and
     * channels. NaN throughout a column that holds no whole window. */
    double *power;
};

/* Each of the `channel_count` channels has `count` samples, with NaN in gaps. A column lasts `step`
 * seconds, at least a window; Hann windows that overlap by half or more fill it. Safe from any
 * thread. Fails with EEG_INVALID (a rate or step too low) or EEG_NO_MEMORY. */
enum eeg_status spectrogram_compute(const float *const *channels, size_t channel_count,
                                    size_t count, double rate, double step, struct arena *arena,
                                    struct spectrogram *out, struct eeg_error *err);
