/* sweep_course.h: judges an event by the course of its source, in the seconds around it. */
#pragma once

#include "ica/sweep_windows.h"

#define SWEEP_COURSE_SECONDS 1.3 /* How far to each side of a peak is looked at. */

struct sweep_course {
    int64_t first; /* The number of the first sample. */
    size_t samples;
    float *values;    /* 1 at the peak, and 0 on average. */
    int64_t from, to; /* The span of the wave that has the peak. */
    /* The wave's height over that of the second before and after, in the band of spikes and sharp
     * waves, times that band's share of the wave. 0 where it cannot be told. */
    double salience;
};

/* The floats that tracing a course takes. */
size_t sweep_course_room(double rate);

/* The source is `filter` times the excerpt's channels. The course's values lie in `room`. */
void sweep_course_trace(const struct sweep_excerpt *excerpt, const float *filter, int64_t peak,
                        float *room, struct sweep_course *course);
