/* edf_writer.h: writes a continuous, anonymous EDF+ file, one record of a second at a time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct edf_output_signal {
    const char *label; /* ASCII, 16 characters at most. */
    const char *unit;  /* ASCII, 8 characters at most. */
    int32_t range;     /* Samples are stored in 16 bits from -range to range, and clipped there. */
    size_t rate;       /* Hz. */
};

struct edf_output {
    const char *equipment; /* For the recording field: ASCII without spaces. */
    const struct edf_output_signal *signals;
    size_t signal_count;
    int64_t seconds;
};

/* Puts the next second into `samples`: `rate` values of each signal in turn, in its unit. */
typedef void edf_second_source(void *context, float *samples);

/* Write beside `path`, have EDFlib read the result back, and only then move it to `path`; after a
 * failure nothing has changed. Fails with EEG_INVALID (something that EDF cannot hold, such as a
 * NaN), EEG_IO or EEG_NO_MEMORY. */
enum eeg_status edf_write(const char *path, const struct edf_output *output,
                          edf_second_source *source, void *context, struct eeg_error *err);
