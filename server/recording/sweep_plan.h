/* sweep_plan.h: divides the sweep of a recording into parts of about a minute. Parts share nothing,
 * so they can run in any order, process or machine, and their events joined in order are the
 * sweep's. */
#pragma once

#include "base/arena.h"
#include "ica/sweep.h"

struct edf_reader;

struct sweep_plan {
    struct sweep_settings settings;
    size_t channels;     /* Those that ICA takes; see ica_window.h. */
    const char **labels; /* For each channel, as the file has it. */
    size_t *indices;     /* For each channel, its stored signal. */
    double rate;         /* In Hz. */
    size_t part_count;   /* At least 1. */
    const struct sweep_part *parts;
};

/* Reads no samples. The same file and settings give the same plan, which lives in `arena`.
 * Returns EEG_INVALID (bad settings, no usable channels, no stretch as long as the shortest
 * window) or EEG_NO_MEMORY. */
enum eeg_status sweep_plan_make(const struct edf_reader *reader,
                                const struct sweep_settings *settings, struct arena *arena,
                                struct sweep_plan *plan, struct eeg_error *err);
