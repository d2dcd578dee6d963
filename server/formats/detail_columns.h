/* detail_columns.h: what each column of a table of recordings' details holds. */
#pragma once

#include "formats/table.h"

/* Each may be NO_COLUMN. */
struct detail_columns {
    size_t file, id, patient, age, state;
    bool file_or_id; /* The `file` column is called "recording", which may hold either. */
    double age_unit; /* In months. */
    size_t *labels;
    size_t label_count;
};

/* The headings that can say which recordings a row is about. */
extern const char *const detail_key_names[];

/* `file` is a column that is known to name files, or NO_COLUMN. A column that could identify a
 * person is left out with a warning. False when memory runs out. */
bool detail_columns_find(const struct table *table, size_t file, struct arena *arena,
                         struct faults *faults, struct detail_columns *columns);
