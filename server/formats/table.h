/* table.h: reads a table of text as people save it. docs/agreement.md lists what it takes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/arena.h"
#include "base/error.h"

enum { TABLE_MAX_BYTES = 64 << 20, TABLE_MAX_ROWS = 4000000, TABLE_MAX_COLUMNS = 4096 };

struct table_row {
    size_t number;      /* From 1, as a spreadsheet would show it. */
    const char **cells; /* UTF-8, without quotes or surrounding space; never NULL. */
    size_t count;
};

struct table {
    struct table_row header; /* A name may be empty; no other occurs twice. */
    struct table_row *rows;  /* Without blank ones. Each has header.count cells or more. */
    size_t row_count;
    size_t title_rows; /* Rows of text above the header, which were passed over. */
};

/* Fails with EEG_INVALID (naming the row and column), EEG_TOO_LARGE or EEG_NO_MEMORY. */
enum eeg_status table_parse(struct arena *arena, const char *bytes, size_t length,
                            struct table *out, struct eeg_error *err);

/* The same for a file; also EEG_IO. */
enum eeg_status table_read_file(struct arena *arena, const char *path, struct table *out,
                                struct eeg_error *err);

/* Find the column called `name`, in any letter case. */
bool table_find_column(const struct table *table, const char *name, size_t *column);

/* Empty, NA, N/A, #N/A or NaN, in any letter case. */
bool table_is_missing(const char *cell);
