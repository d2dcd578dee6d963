/* backend_check.h: holds another back end against the C one, on made-up data. */
#pragma once

#include <stdint.h>

#include "ica/backend.h"

/* EEG_UNAVAILABLE unless `backend` gives the values that C gives, with both estimators. */
enum eeg_status ica_backend_check(const struct ica_backend *backend, struct eeg_error *err);

/* Time both by `now_us` at a few sizes, and give the count * samples from which `backend` was
 * clearly the faster: 0 if always, SIZE_MAX if it lost at the largest. */
enum eeg_status ica_backend_race(const struct ica_backend *backend, int64_t (*now_us)(void),
                                 size_t *faster_from, struct eeg_error *err);
