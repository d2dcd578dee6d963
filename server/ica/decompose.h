/* decompose.h: a whole decomposition: whiten, rotate, then order and describe the components. */
#pragma once

#include "base/arena.h"
#include "ica/solver.h"
#include "ica/whiten.h"

/* The middle step, which the caller supplies so that it can happen in another process. It solves
 * `batch` as ica_solve does, sets result->backend, and may add notes to `result`. Time that was not
 * spent computing is taken off result->compute_ms. The rest of `result` is left alone. */
typedef enum eeg_status ica_rotator(void *context, const struct ica_batch *batch,
                                    struct ica_result *result, struct eeg_error *err);

/* The rotator that solves right here; `backend` is a struct ica_backend. */
ica_rotator ica_rotate_with_backend;

/* The last step: fill in the sizes and arrays of `result`. Returns EEG_OK or EEG_NO_MEMORY. */
enum eeg_status ica_assemble(const struct ica_whitened *whitened, const double *rotation,
                             struct arena *arena, struct ica_result *result, struct eeg_error *err);

/* The arrays of `result` live in `arena`. Fails as ica_whiten and `rotate` do. */
enum eeg_status ica_decompose(const struct ica_input *input, enum ica_estimator estimator,
                              ica_rotator *rotate, void *context, struct arena *arena,
                              struct ica_result *result, struct eeg_error *err);
