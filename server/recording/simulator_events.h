/* simulator_events.h: which events a simulated recording has, when, and what each looks like. */
#pragma once

#include "recording/simulator.h"
#include "recording/simulator_background.h"

enum { MOST_KNOTS = 16 };

/* A field times a waveform, which runs smoothly through its knots and is 0 at both ends. */
struct event_shape {
    struct scalp_field field; /* Microvolts where the waveform is 1. */
    struct knot {
        double at_s, value;
        bool pointed;
    } knots[MOST_KNOTS];
    size_t knot_count;
};

/* Adds the planned events to a recording, a sample at a time. */
struct event_player {
    struct planted_events plan;
    uint64_t *seeds; /* From which each event's shape is made again when its time comes. */
    const char *focus;
    size_t current;
    bool begun; /* Whether `shape` is the current event's. */
    struct event_shape shape;
    struct rng rng;
    struct band_noise muscles[HEAD_ELECTRODES];
};

/* The options are in range. False without memory. */
bool events_plan(struct arena *arena, const struct simulation_options *options, uint64_t seed,
                 struct event_player *player);

/* Times must not go back from one call to the next. */
void events_add(struct event_player *player, double time_s, struct scalp_field *eeg);
