/* edf_copy_plan.h: all that is decided about the layout of a copy. For edf_copy*.c only.
 *
 * A beat is the shortest time in which every signal has a whole number of samples. A copy starts on
 * a beat, and each of its records is a whole number of beats. */
#pragma once

#include "recording/edf_copy.h"
#include "recording/edf_file.h"
#include "recording/edf_output.h"

/* What the copy takes of one of the original's segments. */
struct edf_piece {
    size_t segment;
    int64_t first_beat, beats; /* From the segment's start. */
    int64_t start_ticks;       /* In the copy. */
};

/* Annotations as the file spells them, in order of time, each closed by its NUL. */
struct edf_lists {
    const char **items;
    size_t count;
};

/* The lowest and highest stored number of a signal. */
struct edf_extent {
    double ends[2];
};

struct edf_plan {
    const struct edf_copy *copy;
    struct edf_copied *copied;
    struct arena *arena;
    struct eeg_error *err;
    struct edf_extent *extents; /* For each signal, once its samples are copied; else NULL. */

    int64_t beats_in;  /* In a record of the original, */
    int64_t beats_out; /* and of the copy. */
    struct edf_piece *pieces;
    size_t piece_count;
    struct edf_out_header header;
    struct edf_lists lists;
};

static inline size_t edf_beat_samples(const struct edf_plan *plan, size_t signal)
{
    return plan->copy->reader->header.layouts[signal].count / (size_t)plan->beats_in;
}

static inline size_t edf_record_samples(const struct edf_plan *plan, size_t signal)
{
    return edf_beat_samples(plan, signal) * (size_t)plan->beats_out;
}

/* Sets the beats, the pieces, the header's records and their length, and the span copied. */
enum eeg_status edf_plan_span(struct edf_plan *plan);

/* Sets the header's signals. After edf_plan_span. */
enum eeg_status edf_plan_signals(struct edf_plan *plan);

/* Spell out `events`, with `origin_us` as time 0. */
enum eeg_status edf_lists_make(const struct edf_event *events, size_t count, int64_t origin_us,
                               struct arena *arena, struct edf_lists *lists,
                               struct edf_warnings *notes, struct eeg_error *err);

/* The fewest bytes that each of `records` must have for edf_lists_put to place them all. */
size_t edf_lists_room(const struct edf_lists *lists, int64_t records);

/* Move lists from the front of `rest` to `bytes` while they fit. NULL bytes just drops them. */
void edf_lists_put(struct edf_lists *rest, unsigned char *bytes, size_t room);
