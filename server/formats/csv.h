/* csv.h: writes comma-separated values (RFC 4180) that are safe to open in a spreadsheet. */
#pragma once

#include "base/buffer.h"

/* Append one cell, without a separator; NULL is an empty one. Text that a spreadsheet would run as
 * a formula gets an apostrophe in front. Plain numbers, negative ones too, stay as they are. */
void csv_cell(struct buffer *out, const char *text);

/* Append `count` cells, with commas between them and CRLF after. */
void csv_row(struct buffer *out, const char *const *cells, size_t count);
