/* edf_text.h: text out of and about EDF files. For this folder only. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "recording/edf_types.h"

/* A copy in UTF-8; bytes that are not UTF-8 already are taken as Latin-1. NULL without memory. */
char *edf_text_to_utf8(struct arena *arena, const char *bytes, size_t length);

enum { EDF_WIDEST_FIELD = 80 };

/* A header field without the blanks or NULs that pad it. Its bytes are as the file has them. */
struct edf_field {
    char text[EDF_WIDEST_FIELD + 1];
};
struct edf_field edf_field_at(const unsigned char *bytes, size_t width);

/* True when the field is one finite number. Sets `*comma` if it has a decimal comma. */
bool edf_field_to_double(struct edf_field field, double *value, bool *comma);

/* True when the field is one whole number, even if written as "256.0". */
bool edf_field_to_int(struct edf_field field, int64_t *value);

void edf_warn(struct edf_warnings *warnings, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define EDF_REFUSE(err, ...) EEG_FAIL(err, EEG_INVALID, "bad_edf", __VA_ARGS__)
#define EDF_TOO_LARGE(err, ...) EEG_FAIL(err, EEG_TOO_LARGE, "too_large", __VA_ARGS__)
