/* edf_annotations.h: the annotation signals of EDF+, which hold both the events and each record's
 * time stamp. For this folder only. */
#pragma once

#include "recording/edf_stamps.h"

/* Find the stamp that opens the first annotation signal of a record. Gives the length of its sign
 * and digits, or 0 where there is none. */
size_t edf_stamp_parse(const unsigned char *bytes, size_t length, int64_t *ticks);

/* How much later than without any gap `record` starts, in a file whose first stamp is `origin`.
 * Refuses a record that has no stamp or lies past the longest recording. */
enum eeg_status edf_stamp_delay(const struct edf_header *header, const unsigned char *bytes,
                                int64_t record, int64_t origin, int64_t *delay,
                                struct eeg_error *err);

/* A pass over a file's annotation signals. Starts with `header` and `arena` set, and all else 0.
 * Without an arena, it follows only the time stamps. */
struct edf_scan {
    const struct edf_header *header;
    struct arena *arena;
    struct edf_events events;
    size_t text_bytes;
    struct edf_stamps stamps;
    bool malformed, latin1, run_on;
};

/* Take in annotation signal `signal` of `record`; call for each, in the file's order. */
enum eeg_status edf_scan_signal(struct edf_scan *scan, int64_t record, size_t signal,
                                const unsigned char *bytes, struct eeg_error *err);

/* Sort the events, and add the warnings. */
enum eeg_status edf_scan_finish(struct edf_scan *scan, struct edf_warnings *warnings,
                                struct eeg_error *err);
