/* sweep_file.h: sweeps a whole file on several threads. */
#pragma once

#include "jobs/sweep_run.h"

/* Prints BIDS events on standard output as they are found, in order, and progress and a count on
 * standard error. Fails as edf_reader_open, sweep_plan_make and sweep_run_part do. */
enum eeg_status sweep_file(const char *path, const struct sweep_settings *settings,
                           enum ica_backend_choice backend, size_t threads, struct eeg_error *err);
