/* edf_fixture.h: EDF files for unit tests, field by field, so that they can be as wrong as a test
 * needs. Whatever is left 0 has a conforming default. */
#pragma once

#include "base/buffer.h"
#include "recording/deidentify.h"
#include "recording/edf_reader.h"

struct edf_fixture_signal {
    const char *label;
    int count;            /* Samples in a record: 256. */
    const char *unit;     /* "uV" */
    const char *range[4]; /* Physical, then digital, minimum and maximum: a gain of 1. */
};

struct edf_fixture {
    bool bdf;
    const char *patient, *recording, *date, *time, *reserved, *signal_reserved;
    const char *declared_records, *duration;
    int records;                           /* 3 */
    struct edf_fixture_signal signals[24]; /* Up to the first without a label. */
    /* For each record, an annotation signal of 114 bytes, with '|' for 0x14, '~' for 0x15 and
     * '\n' for NUL. */
    const char *const *annotations;
    int (*stored)(int signal, int sample); /* edf_fixture_ramp */
    const char *trailing;
};

/* 1000 * signal + sample, wrapped to fit 16 bits. */
int edf_fixture_ramp(int signal, int sample);

struct buffer edf_fixture_bytes(const struct edf_fixture *fixture);

/* A file that lives in memory until `fd` is closed. */
struct memory_file {
    int fd;
    char path[32];
};
struct memory_file memory_file_with(const void *bytes, size_t length);

/* All that a file holds. */
struct buffer edf_fixture_load(const char *path);

enum eeg_status edf_fixture_open_bytes(const struct buffer *bytes, struct edf_reader **reader,
                                       struct eeg_error *err);

/* Fails the test if the file is refused. */
struct edf_reader *edf_fixture_open(const struct edf_fixture *fixture);

/* De-identify `bytes`, fed `chunk` at a time. `copy` gets what was written, even on failure. */
enum eeg_status edf_fixture_clean(const struct buffer *bytes, size_t chunk, struct arena *arena,
                                  struct deidentified *result, struct buffer *copy,
                                  struct eeg_error *err);

bool edf_fixture_warns(const struct edf_warnings *warnings, const char *words);
