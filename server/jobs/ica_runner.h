/* ica_runner.h: runs ICA on the chosen back end. OpenCL runs only in a child process, so a driver
 * that is missing, crashes or hangs costs a fallback to C and never the caller. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "ica/decompose.h"

enum ica_backend_choice {
    ICA_BACKEND_AUTO, /* A GPU that has passed its self-check and is faster, else C. Never waits. */
    ICA_BACKEND_CPU,
    ICA_BACKEND_OPENCL, /* Any OpenCL device, a GPU by preference. */
    ICA_BACKEND_CHOICE_COUNT,
};

/* "auto", "cpu", "opencl". */
extern const char *const ica_backend_choice_names[ICA_BACKEND_CHOICE_COUNT];

/* Any number of threads may share one. */
struct ica_runner;

/* Members left as zero take their defaults, so {0} will do. */
struct ica_runner_options {
    const char *program; /* What to start as `PROGRAM opencl-worker`: this program. */
    int timeout_ms;      /* A driver that is silent for so long has hung: opencl_timeout_ms. */
    bool single_use;     /* No later run could gain from a GPU, so `auto` does not look for one. */
    size_t threads;      /* That C may put to one large window: as many as there are cores. */
};

/* Starts no process yet. NULL when memory runs out. `options->program` must outlive the runner. */
struct ica_runner *ica_runner_create(const struct ica_runner_options *options);

/* Ends the child, if any. No run may be under way. NULL is allowed. */
void ica_runner_destroy(struct ica_runner *runner);

/* Decompose `input`; the arrays of `result` live in `arena`. Where OpenCL was asked for and
 * failed, the result comes from C and a note says why.
 * Returns EEG_INVALID (too few samples, all flat), EEG_TOO_LARGE, EEG_CONFLICT (the watcher's) or
 * EEG_NO_MEMORY. */
enum eeg_status ica_runner_run(struct ica_runner *runner, const struct ica_input *input,
                               enum ica_estimator estimator, enum ica_backend_choice backend,
                               struct arena *arena, struct ica_result *result,
                               struct eeg_error *err);

struct ica_run {
    struct ica_runner *runner;
    enum ica_backend_choice choice;
};

/* The middle step of ica_runner_run, for a batch of any size. Its context is a struct ica_run. A
 * batch is solved wholly by one back end. */
ica_rotator ica_runner_rotate;
