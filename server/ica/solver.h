/* solver.h: finds the rotation of whitened rows that makes them most independent, by L-BFGS on
 * the angles between pairs of rows, preconditioned as in Picard-O (Ablin, Cardoso and Gramfort
 * 2018). Always starts from the same place, so the same data give the same answer. */
#pragma once

#include "ica/backend.h"

struct ica_solution {
    double *rotation; /* Count by count; the caller provides the room. */
    bool converged;   /* The gradient, or the turn still to go, fell below the tolerance. */
    size_t evaluations;
};

/* No solution takes more evaluations than this. It falls as the data grow, which bounds the time
 * without letting the answer depend on the clock. */
size_t ica_evaluation_budget(size_t count, size_t samples);

/* Not converging is no failure. Returns EEG_NO_MEMORY, or what the back end returned. */
enum eeg_status ica_solve(const struct ica_backend *backend, const struct ica_data *data,
                          enum ica_estimator estimator, struct ica_solution *solution,
                          struct eeg_error *err);
