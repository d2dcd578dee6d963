/* classes.h: a trial's classes, with their colours and keys. For study/ only. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Check the classes and store them, in place of any others. With NULL `texts`: artifact, normal and
 * epileptiform. `styles` runs beside the names; it, or a colour or key in it, may be NULL. Where
 * `locked`, the names must be the stored ones. */
enum eeg_status set_classes(struct call *call, int64_t trial_id, struct text_list names,
                            const struct trial_class *styles, bool locked);

/* The id of the trial's class of that name, or 0 for a NULL name. */
enum eeg_status find_class(struct call *call, int64_t trial_id, const char *name, int64_t *id);
