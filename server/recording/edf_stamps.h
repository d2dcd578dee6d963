/* edf_stamps.h: whether the records' time stamps bear out the header. For this folder only.
 * A record's delay is how much later it starts than it would without any gap. Times are ticks. */
#pragma once

#include "recording/edf_header.h"

/* What the stamps have shown so far. Starts as {0}. */
struct edf_stamps {
    int64_t origin; /* The first record's. */
    int64_t records;
    int64_t delay;         /* Of the last record that has a stamp. */
    int64_t segment_delay; /* Of the first record after the last gap. */
    int64_t longest_delay;
    int64_t worst_record, worst_delay; /* The furthest from its place, early or late. */
    int64_t jumps;                     /* Changes of delay too sudden for a clock's drift. */
    size_t gaps;
    bool missing, advancing, overlapping;
};

/* Stamps are rounded, so a record up to this far from its place follows without a gap. */
int64_t edf_stamp_tolerance(const struct edf_header *header);

/* Call for each record in turn; `stamp` is NULL where it has none. Refuses a discontinuous file at
 * its first fault. */
enum eeg_status edf_stamps_add(struct edf_stamps *stamps, const struct edf_header *header,
                               int64_t record, const int64_t *stamp, struct eeg_error *err);

/* Settle a file that is not marked as discontinuous, after its last record. Stamps that jump
 * forward make it discontinuous, and absent or slightly stray ones leave it as it is, each with a
 * warning. Any others refuse it. */
enum eeg_status edf_stamps_judge(const struct edf_stamps *stamps, struct edf_header *header,
                                 struct eeg_error *err);

enum eeg_status edf_refuse_unstamped(int64_t record, struct eeg_error *err);
enum eeg_status edf_refuse_overlap(int64_t record, struct eeg_error *err);
enum eeg_status edf_check_gap_count(size_t gaps, struct eeg_error *err);
