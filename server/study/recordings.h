/* recordings.h: reading a stored recording: its description, samples, events and components. */
#pragma once

#include "recording/edf_reader.h"
#include "recording/ica_window.h"
#include "store/recordings.h"
#include "study/call.h"

/* Checks nothing about the caller. Close the reader with edf_reader_close. */
enum eeg_status open_recording_file(struct call *call, const struct recording *recording,
                                    struct edf_reader **reader);

struct opened_recording {
    struct recording row;
    struct text_list warnings;
    struct edf_reader *reader; /* The caller closes it. */
};

enum eeg_status study_open_recording(struct call *call, int64_t id,
                                     struct opened_recording *recording);

enum eeg_status study_recording_events(struct call *call, int64_t id, struct page page,
                                       struct edf_events *events);

struct signal_choice {
    const char *name; /* A channel's name, or NULL for the stored signal `index`. */
    int64_t index;
};

struct signal_request {
    struct signal_choice *choices; /* None means every stored signal. */
    size_t count;
    int64_t start_us, duration_us;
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

struct ica_request {
    int64_t start_us, duration_us;
    bool filter;
    enum ica_estimator estimator;
    enum ica_backend_choice backend;
};

enum eeg_status study_split_components(struct call *call, int64_t id,
                                       const struct ica_request *request, struct ica_window *window,
                                       struct ica_result *result);
