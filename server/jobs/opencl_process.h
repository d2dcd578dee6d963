/* opencl_process.h: the parent's hold on one OpenCL worker. For one thread at a time.
 * EEG_UNAVAILABLE from here comes with a sentence on why, and the worker has then been ended. Its
 * code is "no_device", "opencl_crashed", "opencl_hung" or "opencl_failed". */
#pragma once

#include <sys/types.h>

#include "jobs/opencl_protocol.h"

/* Starts as {program, timeout_ms}; either may be 0, as in struct ica_runner_options. */
struct opencl_process {
    const char *program;
    int timeout_ms;
    pid_t pid; /* 0 while there is no worker. */
    int socket;
    int64_t started_us;
    char device[256]; /* Once the errand is answered: the name of its device. */
};

/* Returns as soon as the worker exists, long before its driver is up. */
enum eeg_status opencl_process_start(struct opencl_process *process,
                                     const struct opencl_errand *errand, struct eeg_error *err);

/* Whether opencl_process_await would return at once, after waiting up to `wait_ms` for that. */
bool opencl_process_has_news(const struct opencl_process *process, int wait_ms);

/* Take the errand's answer, which is due within the timeout of the start. */
enum eeg_status opencl_process_await(struct opencl_process *process, void *answer, size_t size,
                                     struct eeg_error *err);

/* ica_solve on a worker that serves, for one window or more. `compute_us` is the time that the
 * worker itself spent. After any failure the solutions are as they were, and after EEG_CONFLICT
 * (the watcher's) or EEG_NO_MEMORY the worker goes on serving. */
enum eeg_status opencl_process_solve(struct opencl_process *process, const struct ica_batch *batch,
                                     int64_t *compute_us, struct eeg_error *err);

/* Harmless while there is no worker. */
void opencl_process_stop(struct opencl_process *process);

/* The failure that ica_solve gives when its watcher says no. */
enum eeg_status opencl_cancelled(struct eeg_error *err);
