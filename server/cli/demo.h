/* demo.h: a simulated study, so that a new user has something to look at and to try. */
#pragma once

#include "study/call.h"

/* Fill a data folder that has no users with the demo, all or nothing. Make the call that of the
 * demo's administrator, and give them a new random password. Refuses any other folder. */
enum eeg_status demo_prepare(struct call *call, const char **password);
