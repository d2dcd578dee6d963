/* edf_reader.h: random access to one EDF, EDF+, BDF or BDF+ file.
 *
 * Sample k of a signal lies at k / rate seconds. That numbering runs on through gaps, where samples
 * are NaN; after a gap, the data resume at the first sample that is not in it. Values are in the
 * signal's `unit`, so voltages are microvolts. A `signal` is an index into edf_info's `signals`. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "recording/edf_types.h"

struct edf_reader; /* Immutable once corrected, so threads may share it without a lock. */

struct edf_info {
    const char *format;  /* "EDF", "EDF+C", "EDF+D", "BDF", "BDF+C" or "BDF+D". */
    int64_t duration_us; /* Gaps included. */
    bool simulated;
    const struct edf_signal *signals;
    size_t signal_count; /* 0 in a file of annotations only. */
    const struct edf_gap *gaps;
    size_t gap_count;
    struct edf_warnings warnings; /* All but those that edf_reader_events finds. */
};

/* Open a file from outside, held to EDF_DEFAULT_LIMITS. Reads the header and, of a discontinuous
 * file, a few time stamps for each gap.
 * Fails with EEG_INVALID ("not_edf" or "bad_edf"), EEG_TOO_LARGE or EEG_IO. */
enum eeg_status edf_reader_open(const char *path, struct edf_reader **reader,
                                struct eeg_error *err);

enum eeg_status edf_reader_open_within(const char *path, struct edf_limits limits,
                                       struct edf_reader **reader, struct eeg_error *err);

/* Open a copy that deidentify.h made. It is taken at its word and held only to the reader's own
 * ceilings, so no later rule or setting can lock it, or move the samples under its marks. */
enum eeg_status edf_reader_open_stored(const char *path, struct edf_reader **reader,
                                       struct eeg_error *err);

/* From now on, info and samples are as if the header had said so. Call it straight after opening.
 * Texts are UTF-8, and are copied. A signal that does not exist is EEG_INVALID ("bad_span"). */
enum eeg_status edf_reader_correct(struct edf_reader *reader,
                                   const struct edf_correction *corrections, size_t count,
                                   struct eeg_error *err);

/* True for a warning on signals' labels, units or ranges, which corrections can change. */
bool edf_warning_is_of_signals(const char *warning);

void edf_reader_close(struct edf_reader *reader); /* NULL is harmless. */

/* Valid until the reader is closed. */
const struct edf_info *edf_reader_info(const struct edf_reader *reader);

/* The file's own annotations. Visits every record, and so also checks every time stamp.
 * What it finds amiss is added to `warnings`. */
enum eeg_status edf_reader_events(const struct edf_reader *reader, struct arena *arena,
                                  struct edf_events *events, struct edf_warnings *warnings,
                                  struct eeg_error *err);

/* Samples [first, first + count) of one signal. */
struct edf_trace {
    size_t signal;
    int64_t first;
    size_t count;
    float *samples;
};

/* Which samples lie at start <= t < start + duration, cut at both ends of the recording; perhaps
 * none. A sample's time counts as rounded to the microsecond, like the times that users give.
 * `signal` must exist. Reads nothing: `samples` is NULL. */
struct edf_trace edf_reader_locate(const struct edf_reader *reader, size_t signal, int64_t start_us,
                                   int64_t duration_us);

/* Fill the caller's `samples` of each trace, in one pass over the records that they span together.
 * Fails with EEG_INVALID ("bad_span") where there is no such signal or sample, or with EEG_IO. */
enum eeg_status edf_reader_fill(const struct edf_reader *reader, const struct edf_trace *traces,
                                size_t count, struct eeg_error *err);

enum { EDF_MAX_READ_SAMPLES = 1 << 26 };

/* Locate, allocate and fill traces[i] for each of signals[0..count), whatever their rates.
 * More than EDF_MAX_READ_SAMPLES in all is EEG_TOO_LARGE. */
enum eeg_status edf_reader_read(const struct edf_reader *reader, const size_t *signals,
                                size_t count, int64_t start_us, int64_t duration_us,
                                struct arena *arena, struct edf_trace *traces,
                                struct eeg_error *err);
