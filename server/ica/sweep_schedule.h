/* sweep_schedule.h: where the windows of a sweep lie, in an unbroken stretch. All is in samples
 * from the stretch's start. */
#pragma once

#include <stddef.h>

#include "ica/sweep.h"

enum { SWEEP_MAX_LENGTHS = 64 };

/* The windows of one length. They start at 0 and advance by `advance`; where that leaves a tail,
 * one more ends with the stretch. */
struct sweep_row {
    int64_t length, total;
    double advance;
    int64_t count;
};

struct sweep_schedule {
    size_t count;
    struct sweep_row rows[SWEEP_MAX_LENGTHS]; /* Shortest first. */
};

/* For settings that passed sweep_settings_check. Lengths that are too short for ICA, or longer than
 * the stretch's `total` samples, are left out. */
void sweep_schedule_make(const struct sweep_settings *settings, double rate, int64_t total,
                         struct sweep_schedule *schedule);

int64_t sweep_window_start(const struct sweep_row *row, int64_t window);

/* Windows first to end - 1 hold some of the samples from <= t < to. */
struct window_range {
    int64_t first, end;
};
struct window_range sweep_windows_over(const struct sweep_row *row, int64_t from, int64_t to);
