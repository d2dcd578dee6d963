/* recordings.h: reading a stored recording: its description and events. */
#pragma once

#include "recording/edf_reader.h"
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
