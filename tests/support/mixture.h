/* mixture.h: planted sources, mixed, for the tests of ICA. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "ica/ica.h"

enum source_kind {
    SOURCES_LAPLACE,
    SOURCES_VARIED,   /* Laplace, uniform and exponential in turn. */
    SOURCES_BURSTING, /* Rhythms of 2 to 30 Hz at 256 Hz that wax and wane, over a little noise. */
    SOURCES_GAUSSIAN,
};

struct mixture {
    struct ica_input input; /* As many channels as sources. */
    float *values;          /* The input's samples, to change at will. */
    double *mixing;         /* Channels by sources. Each source has a variance of about 1. */
};

struct mixture mixture_make(enum source_kind kind, size_t count, size_t samples, uint64_t seed,
                            struct arena *arena);

/* 0 when `result` undoes the mixing but for order and scale, and at most 1. */
double mixture_amari_index(const struct mixture *mixture, const struct ica_result *result);
