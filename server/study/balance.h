/* balance.h: shares recordings out, so that each has a set number of readers, each reader has as
 * many as the next, and each pair of readers meets about as often. Arrays in, arrays out. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/random.h"

/* What one reader has to do with one recording. */
enum seat {
    SEAT_NONE,
    SEAT_FIXED, /* Theirs for good. */
    SEAT_LOOSE, /* Theirs, unless it must go to even out the loads. */
    SEAT_NEW,   /* Given by share_out. */
};

struct sharing {
    size_t recordings, readers, readers_each;
    enum seat *seats;       /* Of recording r and reader a, at r * readers + a. */
    const bool *takes_work; /* By reader. The others' seats count, but they get no more. */
    const double *sizes;    /* By recording: how much work it is, in any unit. */
};

/* Fill every recording up to `readers_each`, as far as there are readers to do it. Where nothing
 * was fixed, readers' counts of recordings end within 1 of each other. Pairs are evened by a
 * bounded search, and then the sums of sizes. Fails only for want of memory. */
enum eeg_status share_out(struct sharing *sharing, struct rng *rng, struct arena *arena,
                          struct eeg_error *err);
