/* file_events.h: adding a file of marks to a recording's own annotations. */
#pragma once

#include "formats/marks.h"
#include "study/call.h"

struct added_events {
    enum mark_format format;
    int64_t found;
    int64_t added; /* Those that the recording did not have. */
};

/* All or nothing; a preview adds nothing. Any other call with an error among `faults` is
 * EEG_INVALID ("bad_marks"). */
enum eeg_status study_add_events(struct call *call, int64_t recording_id,
                                 const struct mark_source *source, bool preview,
                                 struct faults *faults, struct added_events *outcome);
