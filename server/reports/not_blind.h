/* not_blind.h: what a report must say of readers who knew answers before they gave their own. */
#pragma once

#include <jansson.h>

#include "store/votes.h"
#include "study/call.h"

/* Adds a sentence to `*list`, as json_push does, for each way in which some of `readers` did. */
enum eeg_status push_not_blind(struct call *call, int64_t trial_id,
                               const struct panel_member *readers, size_t count, json_t **list);
