/* classes.h: a trial's classes, with their colours and keys. For study/ only. */
#pragma once

#include "study/call.h"

/* Check the names and store them. With NULL `texts`: artifact, normal and epileptiform. */
enum eeg_status add_classes(struct call *call, int64_t trial_id, struct text_list names);

/* The id of the trial's class of that name, or 0 for a NULL name. */
enum eeg_status find_class(struct call *call, int64_t trial_id, const char *name, int64_t *id);
