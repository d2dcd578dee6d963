/* sweep_peaks.h: the candidates of a sweep: peaks that stand far above their component's spread. */
#pragma once

#include "ica/sweep_windows.h"

struct sweep_peak {
    int64_t at;    /* The sample. */
    size_t window; /* Counted in the order visited. */
    float height;  /* In robust standard deviations. */
    float *map;    /* Microvolts in each channel at the peak. */
    float *filter; /* The channels' weights that give the component, scaled to 1 at the peak. */
};

/* Starts as {arena, rate}. */
struct sweep_peaks {
    struct arena *arena;
    double rate;
    size_t windows;
    size_t count;
    struct sweep_peak *items;
};

/* Add one window's peaks to `context`, a struct sweep_peaks. */
sweep_visitor sweep_find_peaks;
