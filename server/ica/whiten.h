/* whiten.h: centres a window and turns it into uncorrelated rows of variance 1, keeping only the
 * dimensions that hold signal. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "ica/ica.h"

struct ica_whitened {
    size_t channels;
    size_t samples;
    size_t rank;           /* Dimensions that stand clear of the rounding noise. */
    size_t count;          /* Dimensions kept: the rank, or fewer where the window is short. */
    float *rows;           /* Count by samples, the strongest principal component first. */
    double *axes;          /* Count by channels: each row's direction, of length 1. */
    double *deviations;    /* Each row's standard deviation before whitening, in microvolts. */
    double total_variance; /* Of the input, summed over its channels. */
};

/* The arrays of `whitened` live in `arena`.
 * Returns EEG_INVALID (too few samples, not finite, all flat), EEG_TOO_LARGE or EEG_NO_MEMORY. */
enum eeg_status ica_whiten(const struct ica_input *input, struct arena *arena,
                           struct ica_whitened *whitened, struct eeg_error *err);
