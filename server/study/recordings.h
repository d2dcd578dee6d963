/* recordings.h: reading a stored recording: its description, events and components. */
#pragma once

#include "recording/edf_reader.h"
#include "recording/ica_window.h"
#include "store/recordings.h"
#include "study/call.h"

/* Checks nothing about the caller. Close the reader with edf_reader_close. */
enum eeg_status open_recording_file(struct call *call, const struct recording *recording,
                                    struct edf_reader **reader);

/* The same, of a recording that the caller may read. */
enum eeg_status reach_file(struct call *call, int64_t id, struct edf_reader **reader);

/* Those that hold now that its channels are corrected. */
enum eeg_status recording_warnings(struct call *call, const struct recording *recording,
                                   struct text_list *warnings);

struct opened_recording {
    struct recording row;
    int64_t version; /* Of its latest correction. */
    struct text_list warnings;
    struct edf_reader *reader; /* The caller closes it. */
};

enum eeg_status study_open_recording(struct call *call, int64_t id,
                                     struct opened_recording *recording);

enum eeg_status study_recording_events(struct call *call, int64_t id, struct page page,
                                       struct edf_events *events);

struct ica_request {
    int64_t start_us, duration_us;
    bool filter;
    enum ica_estimator estimator;
    enum ica_backend_choice backend;
};

enum eeg_status study_split_components(struct call *call, int64_t id,
                                       const struct ica_request *request, struct ica_window *window,
                                       struct ica_result *result);
