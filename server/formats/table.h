/* table.h: reads a table of text as people save it. docs/tables.md lists what it takes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/arena.h"
#include "base/config.h"
#include "base/error.h"
#include "formats/faults.h"

enum { TABLE_MAX_COLUMNS = 4096 };

/* A column's index where there is none. Every cell of it is missing. */
#define NO_COLUMN SIZE_MAX

/* A list of column names, best first. */
#define COLUMN_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

struct table_row {
    size_t number;      /* From 1, as a spreadsheet would show it. */
    const char **cells; /* UTF-8, without quotes or surrounding space; never NULL. */
    size_t count;
    const char **literal; /* For table_text(). May be NULL. */
    bool quoted;          /* Any of its cells. */
};

/* A comment line without its '#', or the first cell of a title row. */
struct table_comment {
    size_t number;
    const char *text;
};

struct table {
    struct table_row header; /* A name may be empty; no other occurs twice. */
    struct table_row *rows;  /* Without blank ones. Each has header.count cells or more. */
    size_t row_count;
    size_t title_rows; /* Rows of text above the header, which were passed over. */
    struct table_comment *comments;
    size_t comment_count;
    char separator;
    struct table_column *columns; /* What the cell readers below know of each. */
};

struct table_options {
    const struct config *config; /* For the limits; NULL for the default ones. */
    /* Optional. The first row that has one of these names is the header, whatever is above it. */
    const char *const *header_names;
    bool unquoted; /* For formats in which a quotation mark is a character like any other. */
};

/* Whatever is wrong with the bytes goes to `faults`, and a faulty row is left out. If there is no
 * table at all, `out` has no columns (header.count is 0) and no rows.
 * Fails only with EEG_TOO_LARGE ("table_too_large") or EEG_NO_MEMORY. */
enum eeg_status table_read(struct arena *arena, const char *bytes, size_t length,
                           const struct table_options *options, struct faults *faults,
                           struct table *out, struct eeg_error *err);

/* The same with the default limits, but the first fault is EEG_INVALID. */
enum eeg_status table_parse(struct arena *arena, const char *bytes, size_t length,
                            struct table *out, struct eeg_error *err);

/* Refuse `length` bytes as table_read() would. `config` may be NULL. */
enum eeg_status table_check_size(const struct config *config, size_t length, struct eeg_error *err);

/* Find the column called `name`, in any letter case. `column` is left alone if there is none. */
bool table_find_column(const struct table *table, const char *name, size_t *column);

/* The column with the first of `names` that the table has, or NO_COLUMN. Letter case, spaces,
 * punctuation and a unit do not count: "start_time" finds "Start Time (ms)". */
size_t table_column(const struct table *table, const char *const *names);

/* Empty, NA, N/A, #N/A or NaN, in any letter case. */
bool table_is_missing(const char *cell);

/* A cell's text, or NULL where it is missing. What csv_cell() wrote comes back exactly, be it "n/a"
 * or text with spaces round it. */
const char *table_text(const struct table_row *row, size_t column);

/* Read a cell as a number, with a decimal point or comma. Where it is missing, ambiguous or no
 * number, these add an error to `faults` and give false: ask table_text() first if it is optional.
 * `column` must exist. */
bool table_number(const struct table *table, const struct table_row *row, size_t column,
                  struct faults *faults, double *value);

/* As a time, perhaps negative, exact to the microsecond: in seconds, in the unit that the header or
 * the cell names, or as hh:mm:ss. */
bool table_time(const struct table *table, const struct table_row *row, size_t column,
                struct faults *faults, int64_t *us);

/* Where a table keeps its spans of time. Each may be NO_COLUMN. */
struct span_columns {
    size_t start, duration, end;
};

/* Under their usual names: start or onset; duration; end or stop. */
struct span_columns table_span_columns(const struct table *table);
extern const char *const table_start_names[];

/* Read a row's start and its duration, which is 0 where the row gives neither that nor an end.
 * Refuses a negative duration, and an end and a duration that disagree. `start` must exist. */
bool table_span(const struct table *table, const struct table_row *row,
                const struct span_columns *columns, struct faults *faults, int64_t *start_us,
                int64_t *duration_us);
