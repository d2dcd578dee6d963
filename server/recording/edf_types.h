/* edf_types.h: what an EDF or BDF file holds, and the limits on it. Times are microseconds from the
 * first sample. All text is valid UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "signal/labels.h"

/* The reader's own ceilings. No setting goes above them. */
enum {
    EDF_MAX_SIGNALS = 9999,
    EDF_MAX_RATE = 100000, /* Hz */
    EDF_MAX_RECORD_BYTES = 64 << 20,
    EDF_MAX_DAYS = 3660, /* From the first sample to the last. */
    EDF_MAX_GAPS = 10000,
    EDF_MAX_EVENTS = 10000000,
    /* All events together may hold this much text, or this much for each that the limit allows. */
    EDF_MAX_EVENT_TEXT_BYTES = 16 << 20,
    EDF_TEXT_BYTES_PER_EVENT = 80,
};

/* What a file from outside is held to. */
struct edf_limits {
    int64_t signals; /* Annotation signals included. */
    int64_t days, events, bytes;
};

/* Those of a server whose configuration sets none. */
#define EDF_DEFAULT_LIMITS \
    ((struct edf_limits){  \
        .signals = 2048, .days = 366, .events = 200000, .bytes = INT64_C(64) << 30})

/* As the equipment in the EDF+ recording field, this marks a file as simulated. */
#define EDF_SIMULATOR_EQUIPMENT "eegnet_simulator"

/* An ordinary signal. Annotation signals are neither listed nor counted. */
struct edf_signal {
    const char *label;                      /* Trimmed. */
    const char *unit;                       /* "uV" for every voltage, else `assumed_unit`. */
    const char *stored_label, *stored_unit; /* As in the file. */
    const char *assumed_unit;               /* The corrected unit, or else the stored one. */
    bool inverted, bad;                     /* By a correction. */
    struct label_meaning meaning;
    double rate; /* Hz */
    double step; /* Between neighbouring stored values, in `unit`; 0 for a dummy. */
    bool dummy;  /* Its range is empty, so it holds nothing. It reads as zeros. */
};

/* What a signal's header should have said. */
struct edf_correction {
    size_t signal;
    const char *label, *unit; /* NULL leaves the stored one. */
    bool inverted, bad;
};

struct edf_gap {
    int64_t start_us;
    int64_t duration_us;
};

/* One of the file's own annotations. It may lie outside the recording. */
struct edf_event {
    int64_t start_us;
    int64_t duration_us; /* 0 where none is given. */
    const char *text;
    const char *channel; /* NULL for none, and always from the reader. */
};

/* In order of start; those that start together are in the file's order. */
struct edf_events {
    struct edf_event *items;
    size_t count;
};

enum { EDF_MAX_WARNINGS = 20, EDF_WARNING_SIZE = 400 };

/* Sentences on harmless departures from the format, one for each kind. They quote nothing but
 * labels and counts, so scorers may see them. */
struct edf_warnings {
    char items[EDF_MAX_WARNINGS][EDF_WARNING_SIZE];
    size_t count;
};
