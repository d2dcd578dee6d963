#include "formats/rows.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "formats/csv.h"

void row_text(struct rows *rows, const char *text)
{
    if (rows->in_row) buffer_text(rows->out, rows->tsv ? "\t" : ",");
    rows->in_row = true;
    if (rows->tsv)
        tsv_cell(rows->out, text);
    else
        csv_cell(rows->out, text);
}

void row_texts(struct rows *rows, const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        row_text(rows, texts[i]);
}

void row_built(struct rows *rows, struct buffer *text)
{
    if (text->failed) rows->out->failed = true;
    row_text(rows, text->bytes);
    buffer_free(text);
}

void row_count(struct rows *rows, int64_t count)
{
    char text[24];
    (void)snprintf(text, sizeof text, "%" PRId64, count);
    row_text(rows, count < 0 ? NULL : text);
}

void row_time(struct rows *rows, int64_t us, bool known)
{
    row_text(rows, known ? seconds_text(us, 6).text : NULL);
}

void row_real(struct rows *rows, double value)
{
    row_text(rows, isnan(value) ? NULL : number_text(value).text);
}

void row_flag(struct rows *rows, bool value)
{
    row_text(rows, value ? "TRUE" : "FALSE");
}

void row_end(struct rows *rows)
{
    buffer_text(rows->out, rows->tsv ? "\n" : "\r\n");
    rows->in_row = false;
}
