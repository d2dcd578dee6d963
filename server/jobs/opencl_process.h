/* opencl_process.h: the parent's hold on one OpenCL worker. For one thread at a time.
 * Whatever fails here gives EEG_UNAVAILABLE with a sentence on why, and ends the worker. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

#include "ica/solver.h"

/* Starts as {program, timeout_ms}. */
struct opencl_process {
    const char *program;
    int timeout_ms;
    pid_t pid; /* 0 while there is no worker. */
    int socket;
    int64_t started_us;
    bool gpu_only;
    bool ready;         /* Its device has passed the self-check. */
    size_t faster_from; /* Once ready: the count * samples from which it beats C. */
    char device[160];   /* Once ready: its name. */
};

/* Returns as soon as the worker exists, long before its driver is up. */
enum eeg_status opencl_process_start(struct opencl_process *process, bool gpu_only,
                                     struct eeg_error *err);

/* Whether opencl_process_await_ready would return at once. */
bool opencl_process_has_news(const struct opencl_process *process);

enum eeg_status opencl_process_await_ready(struct opencl_process *process, struct eeg_error *err);

/* ica_solve on a ready worker. `compute_us` is the time that the worker itself spent. */
enum eeg_status opencl_process_solve(struct opencl_process *process, const struct ica_data *data,
                                     enum ica_estimator estimator, struct ica_solution *solution,
                                     int64_t *compute_us, struct eeg_error *err);

/* Harmless while there is no worker. */
void opencl_process_stop(struct opencl_process *process);
