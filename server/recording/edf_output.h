/* edf_output.h: what every EDF+ or BDF+ file that we write has in common: an anonymous header whose
 * last signal holds the annotations, and a safe way onto the disk. For this folder only. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"
#include "recording/edf_signals.h"

/* The columns before the number of samples are given as text. */
enum { EDF_OUT_FIELDS = EDF_COLUMN_SAMPLES };

size_t edf_out_width(enum edf_column column);

struct edf_out_signal {
    const char *fields[EDF_OUT_FIELDS]; /* NULL is blank. */
    size_t samples;                     /* In a record. */
};

struct edf_out_header {
    const char *format;    /* "EDF+C", "EDF+D", "BDF+C" or "BDF+D". */
    const char *equipment; /* The end of the recording field. */
    int64_t records, record_ticks;
    const struct edf_out_signal *signals;
    size_t signal_count;
    size_t annotation_samples;
    bool any_bytes; /* Let text through that is not ASCII. */
};

/* Fails with "bad_edf_layout" where a text does not fit its field. */
enum eeg_status edf_out_header(const struct edf_out_header *header, struct buffer *out,
                               struct eeg_error *err);

/* Seconds without needless zeros, such as "-0.25". */
struct edf_seconds {
    char text[32];
};
struct edf_seconds edf_out_seconds(int64_t ticks);

/* Fill a record's annotation signal with its time stamp, then NULs. Gives the bytes that the stamp
 * takes, which must fit. */
size_t edf_out_stamp(unsigned char *bytes, size_t length, int64_t ticks);

enum eeg_status edf_out_write(int fd, const void *bytes, size_t length, struct eeg_error *err);

/* Have `fill` write to a new file beside `path`, then sync it and move it there. After a failure
 * nothing has changed. */
typedef enum eeg_status edf_out_filler(void *context, int fd, struct eeg_error *err);
enum eeg_status edf_out_replace(const char *path, edf_out_filler *fill, void *context,
                                struct eeg_error *err);
