/* sweep_run.h: runs one part of a sweep, on one thread. */
#pragma once

#include "formats/marks.h"
#include "jobs/ica_runner.h"
#include "recording/sweep_plan.h"

struct sweep_event {
    int64_t start_us, duration_us, peak_us;
    const char *channel; /* Where it is largest: a name that derivation_resolve takes. */
    double score;        /* Higher is more like a spike. Not a probability. */
    double share;        /* Of the windows that cover it, those that found it: 0 to 1. */
    const float *map;    /* Microvolts at the peak, for each channel of the plan. */
    /* The source's course at the plan's rate, 1 at the peak. It reaches past the span. */
    const float *waveform;
    size_t waveform_samples;
    int64_t waveform_start_us;
};

struct sweep_events {
    size_t count;
    struct sweep_event *items; /* By time. */
    size_t windows;            /* Decomposed. */
    const char *backend;       /* "cpu" or "opencl". */
};

/* An event as a file of marks has it. The mark points at `channel`. */
struct file_mark sweep_mark(int64_t start_us, int64_t duration_us, const char *const *channel,
                            double score);

/* Asked every few milliseconds; false ends the part with EEG_CONFLICT ("cancelled"). */
struct sweep_watcher {
    bool (*goes_on)(void *context, double share_done);
    void *context;
};

/* `events` live in `arena`. `watcher` may be NULL. The same arguments give the same events,
 * on one back end.
 * Returns EEG_IO or EEG_NO_MEMORY; a flat stretch is no failure. */
enum eeg_status sweep_run_part(const struct edf_reader *reader, const struct sweep_plan *plan,
                               size_t part_index, struct ica_runner *runner,
                               enum ica_backend_choice backend, const struct sweep_watcher *watcher,
                               struct arena *arena, struct sweep_events *events,
                               struct eeg_error *err);
