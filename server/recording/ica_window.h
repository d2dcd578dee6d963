/* ica_window.h: picks the channels of a recording that ICA should see, and reads a span of them. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"
#include "ica/ica.h"

struct edf_reader;

enum { ICA_DEFAULT_MAX_SECONDS = 120 };

struct ica_span {
    int64_t start_us;
    int64_t duration_us;
    bool to_end;     /* Ignore `duration_us`: read as far as the recording and the limits allow. */
    bool unfiltered; /* Else band-passed to 1-70 Hz. */
    int64_t max_duration_us; /* The longest window allowed. */
};

struct ica_window {
    struct ica_input input;
    const char **labels; /* For each channel, as the file has it. */
    size_t *indices;     /* For each channel, its stored signal. */
    double rate;         /* In Hz. */
    double start;        /* The first sample's time, in seconds. */
    struct ica_notes notes;
};

/* The first half of ica_window_read: all that does not depend on the span. */
enum eeg_status ica_window_choose(const struct edf_reader *reader, struct arena *arena,
                                  struct ica_window *window, struct eeg_error *err);

/* Read the samples at start <= t < start + duration, cut at the recording's end. The channels are
 * the referential scalp electrodes, else the bipolar EEG channels, else the voltages other than
 * ECG. Everything in `window` lives in `arena`, so the reader may be closed afterwards.
 * Returns EEG_INVALID (too long, too short, outside the recording, in or across a gap, no usable
 * channel), EEG_IO or EEG_NO_MEMORY. */
enum eeg_status ica_window_read(const struct edf_reader *reader, const struct ica_span *span,
                                struct arena *arena, struct ica_window *window,
                                struct eeg_error *err);
