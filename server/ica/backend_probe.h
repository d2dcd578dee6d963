/* backend_probe.h: made-up windows with a query about each, for checking and timing back ends. */
#pragma once

#include "base/arena.h"
#include "ica/backend.h"

struct ica_shape {
    size_t count;
    size_t samples;
};

struct ica_probe {
    size_t count;
    struct ica_data *windows;
    struct ica_query *queries; /* One for each window, with room for the answer. */
};

/* The same shapes always give the same values. The arrays live in `arena`. */
enum eeg_status ica_probe_make(const struct ica_shape *shapes, size_t count, struct arena *arena,
                               struct ica_probe *probe, struct eeg_error *err);

/* What to do with a session that holds as many windows as there are `queries`, which ask about them
 * in order. `first` is the place of the first in the probe. */
typedef enum eeg_status ica_probe_visitor(void *context, void *session, size_t first,
                                          const struct ica_query *queries, size_t count,
                                          struct eeg_error *err);

/* Load the windows, as many at a time as `backend` takes, and visit each session. */
enum eeg_status ica_probe_visit(const struct ica_probe *probe, const struct ica_backend *backend,
                                ica_probe_visitor *visit, void *context, struct eeg_error *err);

/* Answer every query. */
enum eeg_status ica_probe_evaluate(const struct ica_probe *probe, const struct ica_backend *backend,
                                   const struct ica_objective *objective, struct eeg_error *err);
