/* demo_trainees.h: the demo's simulated trainees, who err less and less. For demo.c only. */
#pragma once

#include "store/trials.h"
#include "study/call.h"

/* Create them, and have each do the whole of an open training trial of mode classify. */
enum eeg_status trainees_train(struct call *call, const struct trial *trial);
