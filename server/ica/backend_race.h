/* backend_race.h: times back ends on made-up work, and judges where another one beats C. */
#pragma once

#include <stdint.h>

#include "ica/solver.h"

/* One window, or a batch like a sweep's: windows of many shapes, up to `count` by `samples`. */
struct ica_course {
    size_t windows;
    size_t count;
    size_t samples;
};

enum { ICA_COURSE_COUNT = 7 };

/* Single windows and then batches, each kind from the smallest to the largest. */
extern const struct ica_course ica_courses[ICA_COURSE_COUNT];

/* For each course, the mean time that evaluating one window takes. */
struct ica_times {
    double us[ICA_COURSE_COUNT];
};

/* The values (rows times samples) from which a rival is clearly faster than C. SIZE_MAX for never.
 */
struct ica_lead {
    size_t window_from;
    size_t batch_from; /* In all of a batch's windows together. */
};

#define ICA_NO_LEAD ((struct ica_lead){SIZE_MAX, SIZE_MAX})

/* A course that the back end has no room for takes INFINITY. */
enum eeg_status ica_backend_time(const struct ica_backend *backend, int64_t (*now_us)(void),
                                 struct ica_times *times, struct eeg_error *err);

/* A rival leads from the smallest course of a kind that it wins along with all the larger ones. */
struct ica_lead ica_lead_over(const struct ica_times *c, const struct ica_times *rival);

bool ica_lead_is_none(struct ica_lead lead);

/* Whether the rival should get `batch`. */
bool ica_lead_covers(struct ica_lead lead, const struct ica_batch *batch);
