/* learning.h: how a training trial's trainees have done, attempt by attempt. */
#pragma once

#include <jansson.h>

#include "agreement/bootstrap.h"
#include "study/call.h"

struct learning_request {
    int64_t block; /* First attempts to a point of the curve; 0 to have it chosen. */
    struct resampling resampling;
};

/* Everyone's for staff who may see the trial's results; else the caller's own. Gives a new
 * reference. */
enum eeg_status learning_report(struct call *call, int64_t trial_id,
                                struct learning_request request, json_t **json);
