/* progress.h: how far each scorer has got with each recording, and how long the rest may take. */
#pragma once

#include "store/recordings.h"
#include "store/work.h"
#include "study/call.h"

/* From the scorer's own pace alone; negative until enough of their work has been timed. */
enum eeg_status estimate_seconds_left(struct call *call, const struct trial *trial,
                                      int64_t scorer_id, int64_t *seconds);

struct progress_row {
    struct trial_scorer scorer;
    struct work_cell_list cells;
    int64_t marks;
    int64_t reading_ms, seconds_left; /* Negative where unknown. */
    int64_t last_at;                  /* 0 for never. */
};

struct progress {
    struct trial trial;
    /* The caller may still answer on these recordings. They are told who has finished which, and
     * must be sent no cell's counts or times and nobody's marks: those say where the events are. */
    bool veiled;
    struct recording_list recordings; /* In order of id. Empty unless asked for. */
    struct progress_row *rows;
    size_t count;
};

/* Of one scorer, or with 0 of all but the imported ones. It is no look at results. */
enum eeg_status study_progress(struct call *call, int64_t id, int64_t scorer_id,
                               bool with_recordings, struct progress *progress);
