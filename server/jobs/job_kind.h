/* job_kind.h: a kind of job is a function from one part's inputs to its result. It runs in a worker
 * process, sees no database, and may be run again, so the same task must give the same result. */
#pragma once

#include <jansson.h>

#include "jobs/ica_runner.h"
#include "recording/edf_reader.h"

struct job_task {
    const json_t *input;
    size_t part, part_count;
    const struct edf_reader *reader; /* The job's recording, corrected; NULL if it has none. */
    struct ica_runner *ica;          /* Lasts from task to task. */
    /* Call this often: a silent worker counts as hung. Give up on false. */
    bool (*goes_on)(void *context, double share_done);
    void *context;
};

struct job_kind {
    const char *name;
    /* Gives a new reference to an object. Each of its "events", if it has any, becomes a row:
     * {"start_us", "duration_us", "peak_us", "channel", "score", "share", "detail": {}}.
     * EEG_INVALID and EEG_TOO_LARGE fail the job at once; after any other failure the part is
     * tried again. `arena` is freed after each task. */
    enum eeg_status (*run)(const struct job_task *task, struct arena *arena, json_t **result,
                           struct eeg_error *err);
};
