/* edf_header.h: parses and checks a header, for both the reader and the de-identifier, so that they
 * cannot disagree on a file. For this folder only. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "recording/edf_types.h"

/* Record lengths and time stamps are finer than microseconds: 1/128 s is 78125 ticks. */
#define TICKS_PER_US INT64_C(10)
#define TICKS_PER_SECOND INT64_C(10000000)
#define EDF_MAX_TICKS (TICKS_PER_SECOND * 86400 * EDF_MAX_DAYS)

/* A header is one block of general fields, then as many more as there are signals. */
enum { EDF_BLOCK = 256 };

/* Offsets of the general fields; each ends where the next begins. */
enum {
    EDF_AT_PATIENT = 8,
    EDF_AT_RECORDING = 88,
    EDF_AT_DATE = 168,
    EDF_AT_TIME = 176,
    EDF_AT_SIZE = 184,
    EDF_AT_RESERVED = 192,
    EDF_AT_RECORDS = 236,
    EDF_AT_DURATION = 244,
    EDF_AT_SIGNALS = 252,
};

/* Where a signal lies in each record, and how its numbers become values. */
struct edf_layout {
    size_t index;  /* Among all of the header's signals. */
    size_t offset; /* Bytes */
    size_t count;  /* Samples */
    double gain, digital_min, physical_min;
};

/* A signal's fields as the file has them, whatever the corrections. */
struct edf_stored {
    const char *transducer, *prefilter;
    double physical_min, physical_max, digital_min, digital_max;
    bool decimal_comma;
};

struct edf_header {
    struct edf_limits limits;
    bool accepted; /* An upload was checked when it came in, and is not judged again. */

    /* From the general fields. */
    size_t size;         /* Bytes */
    size_t sample_bytes; /* 2, or 3 in BDF. */
    const char *format;
    bool discontinuous;
    bool simulated;
    bool marked_24_bit;           /* By the reserved field. */
    int64_t declared_records;     /* 0 or -1 where the writer never filled it in. */
    int64_t record_ticks;         /* 0 only where there are no ordinary signals. */
    struct edf_warnings warnings; /* Not those on signals, which edf_meaning.h gives. */

    /* From the signals' fields. */
    size_t record_bytes;
    int64_t indent; /* Blanks before the first number of samples, where the size field has none. */
    size_t signal_count;
    struct edf_signal *signals;
    struct edf_layout *layouts; /* One for each of `signals`, as is the next. */
    struct edf_stored *stored;
    size_t annotation_count;
    struct edf_layout *annotations;
};

/* Start `header` from the first `length` bytes of a file, which are all of it if under EDF_BLOCK.
 * `limits` is NULL for a file that was accepted before. Allocates nothing. */
enum eeg_status edf_header_parse_general(const unsigned char *bytes, size_t length,
                                         const struct edf_limits *limits, struct edf_header *header,
                                         struct eeg_error *err);

/* Complete it from the first `length` bytes, which are all of the file if under header->size. */
enum eeg_status edf_header_parse_signals(const unsigned char *bytes, size_t length,
                                         struct arena *arena, struct edf_header *header,
                                         struct eeg_error *err);

/* How many records count, given the bytes that follow the header. Warns of any that are missing or
 * left over; refuses a file that has none. */
enum eeg_status edf_header_count_records(struct edf_header *header, int64_t data_bytes,
                                         int64_t *records, struct eeg_error *err);

/* Take the file as one with gaps, whatever its reserved field says. */
void edf_header_mark_discontinuous(struct edf_header *header);

/* Refuse a recording that lasts past the limit, if `records` start after gaps of `gap_ticks`. */
enum eeg_status edf_header_check_length(const struct edf_header *header, int64_t records,
                                        int64_t gap_ticks, struct eeg_error *err);
