#include "formats/csv.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/text_file.h"
#include "formats/escapes.h"
#include "formats/table.h"

/* Apostrophes in front do not count, so that text which starts with its own gets one more. */
static bool starts_like_formula(const char *text)
{
    text += strspn(text, "'");
    if (text[0] == '\t' || text[0] == '\r') return true;
    /* Some spreadsheets drop leading white space before they look. */
    char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first);
}

bool csv_needs_guard(const char *text)
{
    double number;
    return starts_like_formula(text) && !text_to_double(text, &number);
}

const char *csv_unguarded(const char *cell)
{
    return cell + (cell[0] == '\'' && starts_like_formula(cell));
}

static bool needs_quotes(const char *text)
{
    size_t length = strlen(text);
    /* Semicolons and tabs too: many spreadsheets are set to split on them. */
    if (strpbrk(text, ",;\"\t\r\n") || text[0] == '#' || text_space_at(text)) return true;
    for (size_t last = 1; last <= 3 && last <= length; last++)
        if (text_space_at(text + length - last) == last) return true;
    return length > 0 && table_is_missing(text);
}

void csv_cell(struct buffer *out, const char *text)
{
    if (!text) text = "";
    bool quoted = needs_quotes(text);
    if (quoted) buffer_text(out, "\"");
    if (csv_needs_guard(text)) buffer_text(out, "'");
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 1) {
        buffer_append(out, text, (size_t)(quote - text));
        buffer_text(out, "\"\"");
    }
    buffer_text(out, text);
    if (quoted) buffer_text(out, "\"");
}

void csv_row(struct buffer *out, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i > 0) buffer_text(out, ",");
        csv_cell(out, cells[i]);
    }
    buffer_text(out, "\r\n");
}

bool tsv_cell(struct buffer *out, const char *text)
{
    if (!text || !text[0]) {
        buffer_text(out, "n/a");
        return false;
    }
    /* Readers differ on quotation marks, but none is misled by a pair inside a cell. */
    size_t quotes = 0;
    for (const char *at = text; *at; at++)
        quotes += *at == '"';
    struct escaping how = {.reserved = text[0] == '"' || quotes % 2 ? "\"" : NULL,
                           .first = table_is_missing(text)};
    struct buffer cell = {0};
    bool escaped = escape_text(&cell, text, how);
    out->failed = out->failed || cell.failed;
    if (!cell.failed && csv_needs_guard(cell.bytes)) buffer_text(out, "'");
    if (!cell.failed) buffer_text(out, cell.bytes);
    buffer_free(&cell);
    return escaped;
}

struct number_text seconds_text(int64_t us, int least_decimals)
{
    struct number_text out;
    uint64_t size = us < 0 ? -(uint64_t)us : (uint64_t)us;
    (void)snprintf(out.text, sizeof out.text, "%s%" PRIu64 ".%06" PRIu64, us < 0 ? "-" : "",
                   size / US_PER_SECOND, size % US_PER_SECOND);
    char *end = out.text + strlen(out.text);
    for (int decimals = 6; decimals > least_decimals && end[-1] == '0'; decimals--)
        end--;
    end[end[-1] == '.' ? -1 : 0] = '\0';
    return out;
}

struct number_text number_text(double value)
{
    struct number_text out;
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if (strtod(out.text, NULL) == value) break;
    }
    return out;
}
