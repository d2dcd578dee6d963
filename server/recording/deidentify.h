/* deidentify.h: checks an EDF or BDF file as it streams in, and passes on a copy without the
 * patient and recording fields, the start date and time, transducers, other free text but labels,
 * units and filter settings, annotation text, or anything after the last whole record.
 * Holds the header and one record at a time.
 * The copy does not depend on how the input is cut into chunks. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "recording/edf_types.h"
#include "recording/file_hash.h"

struct deidentifier;

enum { AGE_UNKNOWN = -1 };

struct deidentified {
    char hash[FILE_HASH_TEXT_SIZE]; /* BLAKE2b-256 of the copy, in lower-case hex. */
    int64_t size;                   /* Of the copy, in bytes. */
    struct edf_events events;
    struct edf_warnings
        warnings; /* On the original. Those on signals, a reader of the copy gives. */
    /* At the start of the recording: months under 2 years, then whole years (multiples of 12), with
     * 90 years for all older. AGE_UNKNOWN where either date is absent or implausible. */
    int age_months;
    bool simulated;
};

/* The copy is written to `fd`, an empty file open for reading too, which the caller syncs and
 * closes. All memory, the events' too, comes from `arena`. NULL when memory runs out. */
struct deidentifier *deidentify_begin(int fd, struct edf_limits limits, struct arena *arena);

/* Fails as edf_reader_open does, as soon as the bytes show why. After a failure, every further call
 * gives that same failure, and the caller discards what was written. */
enum eeg_status deidentify_feed(struct deidentifier *stream, const void *bytes, size_t length,
                                struct eeg_error *err);

/* Call once, after the last byte. */
enum eeg_status deidentify_finish(struct deidentifier *stream, struct deidentified *result,
                                  struct eeg_error *err);

/* Call at any point, but always, and before closing `fd` or freeing the arena. NULL is harmless. */
void deidentify_end(struct deidentifier *stream);
