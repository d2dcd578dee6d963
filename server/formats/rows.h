/* rows.h: writes a table a cell at a time, as CSV (see csv.h) or as the TSV of BIDS. */
#pragma once

#include <stdint.h>

#include "base/buffer.h"

/* Starts as {.out = ...}. A missing value is an empty cell in CSV, and n/a in TSV. */
struct rows {
    struct buffer *out;
    bool tsv;
    bool in_row;
};

/* NULL is missing. */
void row_text(struct rows *rows, const char *text);
void row_texts(struct rows *rows, const char *const *texts, size_t count);

/* A text that was put together for this cell. Frees it. */
void row_built(struct rows *rows, struct buffer *text);

/* A negative one is missing. */
void row_count(struct rows *rows, int64_t count);

/* In seconds, with six decimals. */
void row_time(struct rows *rows, int64_t us, bool known);

/* NaN is missing. */
void row_real(struct rows *rows, double value);

/* In capitals: R reads any other spelling as text. */
void row_flag(struct rows *rows, bool value);

void row_end(struct rows *rows);
