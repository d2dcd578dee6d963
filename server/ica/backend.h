/* backend.h: all that the solver asks of a back end, which is all the work that grows with the
 * window's length.
 *
 * For a rotation W of whitened rows Z, each row y of W Z has an information potential
 *     V = mean over pairs of samples (s, t) of exp(-(y[s] - y[t])^2 / (4 sigma^2)),
 * and -log V is Renyi's quadratic entropy but for a constant. The estimator picks the pairs. */
#pragma once

#include "base/error.h"
#include "ica/ica.h"

struct ica_data {
    size_t count;
    size_t samples;
    const float *rows; /* Count by samples, whitened. */
};

struct ica_objective {
    enum ica_estimator estimator;
    double sigma;
};

struct ica_row {
    double potential; /* V. */
    /* Adding a little, e, of an independent row x changes V by bend * spread(x) * e^2 / 2. */
    double bend;
    double spread;
    double fourth_moment;
};

struct ica_evaluation {
    struct ica_row *rows;
    /* Count by count: at [i][j], how fast row i's potential changes as row j is added to it. */
    float *slopes;
};

struct ica_query {
    size_t window; /* Its place among those loaded. */
    const float *rotation;
    struct ica_evaluation *out; /* The caller's arrays. */
};

struct ica_backend {
    const char *name;
    void *device;   /* Handed to `load`. */
    size_t at_once; /* The most windows that `load` should be given. */
    /* Take up windows, which may differ in shape and must outlive the session. After a failure
     * there is none to unload. */
    enum eeg_status (*load)(void *device, const struct ica_data *windows, size_t count,
                            void **session, struct eeg_error *err);
    /* Answer queries, at most one for each window. The same window, objective and rotation give
     * the same bits, whatever else was loaded or asked. */
    enum eeg_status (*evaluate)(void *session, const struct ica_objective *objective,
                                const struct ica_query *queries, size_t count,
                                struct eeg_error *err);
    void (*unload)(void *session);
};
