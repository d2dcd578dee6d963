/* edf_copy.h: writes all or part of an open recording as a conforming, anonymous EDF+ or BDF+ file
 * with the very same stored samples, whatever was amiss with the original. Holds a few records in
 * memory at a time. */
#pragma once

#include "base/buffer.h"
#include "recording/edf_reader.h"

struct edf_span {
    int64_t start_us, duration_us;
};

struct edf_copy {
    const struct edf_reader *reader;
    const struct edf_span *span; /* NULL for the whole recording. */
    bool corrected;              /* Put the reader's corrected labels, units and polarities. */
    const char *const *labels;   /* NULL, or for each signal a label to put instead. */
    /* In any order, and of any number and length. Their times count from the first sample of the
     * original; all are written, shifted to the copy's start. Only start, duration and text count.
     * The original's own annotations are never copied. */
    const struct edf_event *events;
    size_t event_count;
    /* For a clip that is stored and not handed out: a word of up to 46 ASCII characters for the
     * recording field. The signals' fields then stay byte for byte, so it need not conform. */
    const char *origin;
};

/* What was written. */
struct edf_copied {
    /* It holds every sample at start <= t < start + duration, and as few others as it takes for all
     * signals to start together and fill whole records. It neither starts nor ends in a gap. */
    struct edf_span span;
    const char *format; /* "EDF+C", "EDF+D", "BDF+C" or "BDF+D". */
    int64_t size;       /* Bytes */
    bool checked;       /* EDFlib read it back. Where it could not, `notes` says why. */
    /* A sentence for each kind of thing that had to change, or that other programs will miss. */
    struct edf_warnings notes;
};

/* Write beside `path`, have EDFlib read the result back, and only then move it to `path`; after a
 * failure nothing has changed. Fails with EEG_INVALID ("bad_span" where the span holds no sample),
 * EEG_TOO_LARGE, EEG_IO or EEG_NO_MEMORY. */
enum eeg_status edf_copy_to_path(const struct edf_copy *copy, const char *path,
                                 struct edf_copied *copied, struct eeg_error *err);

/* The same into an empty file that is open for reading and writing, and need have no name. It is
 * not synced, and its position is left at the start. After a failure, discard it. */
enum eeg_status edf_copy_to_fd(const struct edf_copy *copy, int fd, struct edf_copied *copied,
                               struct eeg_error *err);

/* What edf_copy_to_path would report, as far as it takes no reading of samples. */
enum eeg_status edf_copy_preview(const struct edf_copy *copy, struct edf_copied *copied,
                                 struct eeg_error *err);

/* Append to `out` an EDF+ file of nothing but `events`, read back by EDFlib. Adds to `notes`. */
enum eeg_status edf_copy_events_only(const struct edf_event *events, size_t count,
                                     struct buffer *out, struct edf_warnings *notes,
                                     struct eeg_error *err);

/* A label or a unit as a copy spells it, in ASCII and cut to its field. */
struct edf_spelling {
    char text[81];
};
struct edf_spelling edf_copy_label(const char *label);
struct edf_spelling edf_copy_unit(const char *unit);
