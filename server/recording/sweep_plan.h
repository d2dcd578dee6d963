/* sweep_plan.h: divides the sweep of a recording into parts of about a minute. Parts share nothing,
 * so they can run in any order, process or machine, and their events joined in order are the
 * sweep's. */
#pragma once

#include "base/arena.h"
#include "ica/sweep_windows.h"

struct edf_reader;

/* A stretch runs from one gap to the next, and has a schedule of its own. */
struct sweep_part {
    int64_t origin;   /* The stored sample that begins its stretch. */
    int64_t total;    /* The stretch's samples, at the plan's rate. */
    int64_t from, to; /* Of those, about the ones whose events are this part's. */
};

struct sweep_plan {
    struct sweep_settings settings;
    size_t channels;     /* Those that ICA takes; see ica_window.h. */
    const char **labels; /* For each channel, as the file has it. */
    size_t *indices;     /* For each channel, its stored signal. */
    const double *rounding_noise;
    bool referential;  /* The channels are scalp electrodes against one reference. */
    size_t averaged;   /* So many stored samples make one: a fast recording gains nothing by it. */
    double rate;       /* In Hz, after that. */
    size_t part_count; /* At least 1. */
    struct sweep_part *parts;
};

/* Reads no samples. The same file and settings give the same plan, which lives in `arena`.
 * Returns EEG_INVALID (bad settings, no usable channels, no stretch as long as the shortest
 * window) or EEG_NO_MEMORY. */
enum eeg_status sweep_plan_make(const struct edf_reader *reader,
                                const struct sweep_settings *settings, struct arena *arena,
                                struct sweep_plan *plan, struct eeg_error *err);

/* The filtered samples that a part needs, in `arena`. Its span is the part's, with each end moved
 * to a quiet moment, so that no event is split. Returns EEG_IO or EEG_NO_MEMORY. */
enum eeg_status sweep_part_read(const struct edf_reader *reader, const struct sweep_plan *plan,
                                const struct sweep_part *part, struct arena *arena,
                                struct sweep_excerpt *excerpt, struct eeg_error *err);

/* The time of one of a part's samples. */
int64_t sweep_part_time_us(const struct sweep_plan *plan, const struct sweep_part *part,
                           int64_t sample);

/* The channel in which a map over the plan's channels is largest: one of the double banana where
 * that shows it, else a stored signal. NULL when memory runs out. */
const char *sweep_best_channel(const struct edf_reader *reader, const struct sweep_plan *plan,
                               const float *map, struct arena *arena);
