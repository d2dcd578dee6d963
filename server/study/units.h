/* units.h: what an interval resamples: a patient; or, where none is given, a recording together
 * with every clip of the same parent. */
#pragma once

#include "store/votes.h"
#include "study/call.h"

struct trial_units {
    struct recording_origin *recordings; /* The trial's, in order of id. */
    size_t recording_count;
    size_t *unit_of;      /* Beside `recordings`. Units are numbered as they first occur there. */
    size_t count;         /* Of units. */
    size_t patient_count; /* The units that are patients. */
};

/* Makes no check of the caller. */
enum eeg_status load_units(struct call *call, int64_t trial_id, struct trial_units *units);

/* The recording's index in `recordings`; `recording_count` if the trial does not hold it. */
size_t units_find(const struct trial_units *units, int64_t recording_id);

/* "patient", "recording", or "patient_or_recording" where only some have a patient. */
const char *units_kind(const struct trial_units *units);
