/* samples.h: a stored recording's samples, and their power over time. */
#pragma once

#include "recording/edf_reader.h"
#include "signal/filter.h"
#include "signal/spectrogram.h"
#include "study/call.h"

struct signal_choice {
    const char *name; /* A channel's name, or NULL for the stored signal `index`. */
    int64_t index;
};

struct signal_request {
    struct signal_choice *choices; /* None means every stored signal. */
    size_t count;
    int64_t start_us, duration_us;
    struct display_filters filters; /* For voltages only. */
};

struct channel_samples {
    const char *label;
    double rate;
    double start; /* Of the first sample, in seconds. */
    struct edf_trace trace;
};

enum eeg_status study_read_signal(struct call *call, int64_t id,
                                  const struct signal_request *request,
                                  struct channel_samples **channels, size_t *count);

/* Of the request's channels together, in columns of `step` seconds from `*start`. */
enum eeg_status study_spectrogram(struct call *call, int64_t id,
                                  const struct signal_request *request, double step, double *start,
                                  struct spectrogram *spectrogram);
