/* csv.h: writes comma-separated values (RFC 4180) and BIDS's tab-separated values, so that they are
 * safe to open in a spreadsheet and table_text() gives each cell back. */
#pragma once

#include <stdint.h>

#include "base/buffer.h"

/* Append one cell, without a separator; NULL is an empty one. Text that a spreadsheet would run as
 * a formula gets an apostrophe in front. Plain numbers, negative ones too, stay as they are. */
void csv_cell(struct buffer *out, const char *text);

/* Append `count` cells, with commas between them and CRLF after. */
void csv_row(struct buffer *out, const char *const *cells, size_t count);

/* The same for BIDS: NULL or empty text is n/a, and a row ends with LF. BIDS tools split at every
 * tab and line break, quoted or not, so those are escaped as escapes.h says: true if any was. */
bool tsv_cell(struct buffer *out, const char *text);

/* Whether the functions above put an apostrophe before `text`, and a cell without it. */
bool csv_needs_guard(const char *text);
const char *csv_unguarded(const char *cell);

struct number_text {
    char text[32];
};

/* A time in seconds, exactly, with `least_decimals` (0 to 6) or as many more as it needs. */
struct number_text seconds_text(int64_t us, int least_decimals);

/* The shortest text that reads back as the finite `value`. */
struct number_text number_text(double value);
