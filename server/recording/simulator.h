/* simulator.h: writes simulated scalp EEG with events at known times. See docs/simulator.md. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

struct simulation_options {
    int64_t duration_s; /* 1 s to 7 days. */
    uint64_t seed;
    int64_t rate;             /* 100 to 4096 Hz. */
    double spikes_per_minute; /* 0 to 30. */
};

#define SIMULATION_DEFAULTS \
    ((struct simulation_options){.duration_s = 30, .seed = 1, .rate = 256, .spikes_per_minute = 8})

enum planted_kind { PLANTED_SPIKE_WAVE, PLANTED_SHARP_TRANSIENT, PLANTED_BLINK, PLANTED_MUSCLE };

struct planted_event {
    int64_t start_us, duration_us; /* Wholly inside the recording. Events never overlap. */
    enum planted_kind kind;
    double strength; /* From 0, the faintest of its kind, to 1, the plainest. */
    char channel[8]; /* The double-banana channel that shows it best, such as "F7-T7". */
};

struct planted_events {
    struct planted_event *events; /* In order of time. */
    size_t count;
};

/* The class that a reader should give it: "epileptiform", "normal" or "artifact". */
const char *planted_kind_class(enum planted_kind kind);

/* Write an EDF+ file at `path`, replacing any that is there once the new one is whole. The same
 * options give the same bytes. Fails with EEG_INVALID (an option out of range), EEG_IO or
 * EEG_NO_MEMORY. */
enum eeg_status simulate_recording(struct arena *arena, const char *path,
                                   const struct simulation_options *options,
                                   struct planted_events *out, struct eeg_error *err);
