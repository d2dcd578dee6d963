/* demo_panel.h: the demo's simulated scorers. They answer from the planted events, with errors, and
 * go through the same functions as people. For demo.c only. */
#pragma once

#include "base/random.h"
#include "recording/simulator.h"
#include "study/call.h"

enum { PANEL_SIZE = 5 };

struct demo_recording {
    int64_t id, duration_us;
    struct planted_events planted;
};

struct demo_dataset {
    int64_t id;
    struct demo_recording *recordings;
    size_t count;
};

struct demo_panel {
    struct user scorers[PANEL_SIZE];
    struct rng rng;
};

enum eeg_status panel_create(struct call *call, struct demo_panel *panel);

/* Each scorer does the whole of an open trial, of either kind, on the dataset's recordings. */
enum eeg_status panel_score(struct call *call, struct demo_panel *panel, int64_t trial_id,
                            const struct demo_dataset *dataset);
