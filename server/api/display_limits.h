/* display_limits.h: the settings that a trial lets the reading screen offer. */
#pragma once

#include "http/request.h"
#include "store/trials.h"

/* From the body's `display_limits`, into the trial's display_limits and no_split_view. */
enum eeg_status read_display_limits(struct request *req, struct trial *trial);
