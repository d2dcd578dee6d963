/* backend_check.h: holds a back end to portable C, on made-up data. */
#pragma once

#include "ica/backend_probe.h"

/* EEG_UNAVAILABLE ("self_check_failed") unless `backend` gives the values that portable C gives,
 * with both estimators, for a batch of these shapes. */
enum eeg_status ica_backend_compare(const struct ica_backend *backend,
                                    const struct ica_shape *shapes, size_t count,
                                    struct eeg_error *err);

/* The self-check: the same, for a mixed batch of our choosing. */
enum eeg_status ica_backend_check(const struct ica_backend *backend, struct eeg_error *err);
