#include "formats/csv.h"

#include <string.h>

#include "base/text.h"

static bool looks_like_formula(const char *text)
{
    double number;
    if (text[0] == '\t' || text[0] == '\r') return true;
    /* Some spreadsheets drop leading white space before they look. */
    char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first) && !text_to_double(text, &number);
}

void csv_cell(struct buffer *out, const char *text)
{
    if (!text) text = "";
    size_t length = strlen(text);
    /* Semicolons and tabs too: many spreadsheets are set to split on them. */
    bool quoted =
        strpbrk(text, ",;\"\t\r\n") || text[0] == ' ' || (length && text[length - 1] == ' ');
    if (quoted) buffer_text(out, "\"");
    if (looks_like_formula(text)) buffer_text(out, "'");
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
