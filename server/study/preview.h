/* preview.h: what a new scorer would be dealt in a trial, drafts included. */
#pragma once

#include "store/items.h"
#include "store/recordings.h"
#include "study/call.h"

struct preview {
    struct recording_list recordings; /* To mark, in order, without their names. */
    struct showing_list items;        /* Their ids name nothing that is stored. */
};

/* Changes nothing in the trial, and fixes nobody's answers. Events to classify are others' marks,
 * so a look at them is logged, and is refused to one who could still change their own. */
enum eeg_status study_preview_trial(struct call *call, int64_t id, struct preview *preview);
