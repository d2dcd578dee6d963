/* edf_file.h: the inside of a reader, which edf_reader.c opens and edf_samples.c reads from.
 * For those two only. */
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
    struct arena arena; /* Holds all that the reader points to. */
    struct edf_header header;
    struct edf_info info;
    int64_t records;
    struct edf_segment *segments; /* At least one, in order of time. */
    size_t segment_count;
};

/* Read exactly `length` bytes, from `offset` bytes into `record` onwards. */
enum eeg_status edf_file_read(const struct edf_reader *reader, int64_t record, size_t offset,
                              void *bytes, size_t length, struct eeg_error *err);
