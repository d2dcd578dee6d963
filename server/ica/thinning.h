/* thinning.h: a window with fewer samples, on which most of the way to a solution is cheaper. */
#pragma once

#include "base/arena.h"
#include "ica/backend.h"

/* Every so many samples of `data`, whitened again with the least change, in `arena`. It is `data`
 * itself where the window is too short to thin, or the thinned one would not be like it.
 * Returns EEG_OK or EEG_NO_MEMORY. */
enum eeg_status ica_thin(const struct ica_data *data, struct arena *arena, struct ica_data *thinned,
                         struct eeg_error *err);
