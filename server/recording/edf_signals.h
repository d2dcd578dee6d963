/* edf_signals.h: the part of a header that describes the signals. For this folder only. */
#pragma once

#include "recording/edf_header.h"

enum edf_column {
    EDF_COLUMN_LABEL,
    EDF_COLUMN_TRANSDUCER,
    EDF_COLUMN_UNIT,
    EDF_COLUMN_PHYSICAL_MIN,
    EDF_COLUMN_PHYSICAL_MAX,
    EDF_COLUMN_DIGITAL_MIN,
    EDF_COLUMN_DIGITAL_MAX,
    EDF_COLUMN_PREFILTER,
    EDF_COLUMN_SAMPLES,
    EDF_COLUMN_RESERVED,
    EDF_COLUMNS
};

/* Where a field lies, in bytes from the start of the file. */
struct edf_place {
    size_t start, width;
};

/* `index` counts annotation signals too. */
struct edf_place edf_signals_place(const struct edf_header *header, size_t index,
                                   enum edf_column column);

/* `bytes` is the whole header, whose first block is already parsed into `header`. */
enum eeg_status edf_signals_parse(const unsigned char *bytes, struct arena *arena,
                                  struct edf_header *header, struct eeg_error *err);
