/* cluster_tools.h: correcting a saved clustering by hand, and comparing its marks. */
#pragma once

#include "store/clusterings.h"
#include "study/call.h"

enum { MOST_EDITS = 2000, MOST_NAMED_MARKS = 1000, MOST_REASON_LENGTH = 500 };

struct edit_request {
    enum cluster_action action;
    struct text_list marks; /* UUIDs. */
    const char *reason;     /* May be NULL. */
};

/* Gives the version that the edits make of clustering `id`, which itself stays as it is. A failure
 * says which edit caused it. */
enum eeg_status study_edit_clustering(struct call *call, int64_t id,
                                      const struct edit_request *edits, size_t count, bool save,
                                      struct clustering *version);

struct comparison_request {
    int64_t trial_id, recording_id;
    int64_t clustering_id;  /* Whose copies of the marks are meant; 0 for the marks as they are. */
    struct text_list marks; /* UUIDs. */
};

/* The marks in the order asked for, each with its waveform unless it is timed. */
enum eeg_status study_marks_to_compare(struct call *call, const struct comparison_request *request,
                                       struct annotation_list *marks, struct wave_mark **waves);

/* The trials that classify this version or one that it descends from. */
enum eeg_status study_classifying_trials(struct call *call, const struct clustering *clustering,
                                         struct classifying_trials *trials);
