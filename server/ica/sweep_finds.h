/* sweep_finds.h: the events of one excerpt: the peaks of all its windows, merged and judged. */
#pragma once

#include "ica/sweep_course.h"

/* An excerpt must reach this far beyond its span, and then a longest window or a course more. */
#define SWEEP_MARGIN_SECONDS 0.4

struct sweep_find {
    int64_t peak;
    struct sweep_course course;
    double score;
    double share; /* Of the windows that hold the peak, those that found it. */
    float *map;   /* Microvolts in each channel at the peak. */
};

struct sweep_finds {
    size_t count;
    struct sweep_find *items; /* In order of their spans' starts. */
};

struct sweep_rule {
    double min_score;
    bool referential; /* The channels have one reference, so a map's sign has a meaning. */
};

/* The events that peak in the excerpt's span, in `arena`. Fails as sweep_visit_windows does. */
enum eeg_status sweep_find_events(const struct sweep_schedule *schedule,
                                  const struct sweep_excerpt *excerpt,
                                  const struct sweep_rule *rule, struct sweep_solver *solver,
                                  struct arena *arena, struct sweep_finds *finds,
                                  struct eeg_error *err);
