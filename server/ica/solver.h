/* solver.h: finds the rotation of whitened rows that makes them most independent. The same window
 * and start give the same answer, alone or in any batch. */
#pragma once

#include "ica/backend.h"

struct ica_solution {
    double *rotation; /* Count by count; the caller provides the room. */
    bool warm;        /* Set by the caller, where `rotation` holds a good place to start. */
    bool converged;   /* The gradient, or the turn still to go, fell below the tolerance. */
    size_t evaluations;
};

struct ica_batch {
    size_t count;
    const struct ica_data *windows;
    struct ica_solution *solutions;
    enum ica_estimator estimator;
    struct ica_watcher watcher;
};

/* No solution takes more evaluations than this. It falls as the data grow, which bounds the time
 * without letting the answer depend on the clock. */
size_t ica_evaluation_budget(size_t count, size_t samples);

/* As many windows as the back end takes at once are evaluated together. Not converging is no
 * failure. Returns EEG_CONFLICT (the watcher's), EEG_NO_MEMORY, or what the back end returned;
 * some solutions may then have been overwritten. */
enum eeg_status ica_solve(const struct ica_backend *backend, const struct ica_batch *batch,
                          struct eeg_error *err);
