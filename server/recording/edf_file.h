/* edf_file.h: the inside of a reader, which edf_reader.c opens and edf_samples.c reads from.
 * For this folder only. Samples are signed and little-endian, and are never clipped or masked. */
#pragma once

#include "recording/edf_header.h"
#include "recording/edf_reader.h"

/* Records that follow each other without a gap. */
struct edf_segment {
    int64_t first_record, records;
    int64_t start_ticks; /* From the first sample. */
};

struct edf_reader {
    int fd;
    struct arena arena;                /* Holds all that the reader points to. */
    const unsigned char *header_bytes; /* All header.size of them. */
    struct edf_header header;
    struct edf_info info;
    int64_t records;
    struct edf_segment *segments; /* At least one, in order of time. */
    size_t segment_count;
};

/* The number of the first sample of `signal` in a segment. */
int64_t edf_segment_first(const struct edf_reader *reader, size_t signal, size_t segment);

enum eeg_status edf_check_signal(const struct edf_reader *reader, size_t signal,
                                 struct eeg_error *err);

/* Turn `count` stored samples of `signal` into values. */
void edf_decode(const struct edf_header *header, size_t signal, const unsigned char *bytes,
                size_t count, float *out);

/* Read exactly `length` bytes, from `offset` bytes into `record` onwards. */
enum eeg_status edf_file_read(const struct edf_reader *reader, int64_t record, size_t offset,
                              void *bytes, size_t length, struct eeg_error *err);
