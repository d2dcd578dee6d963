#include "formats/table_fields.h"

#include <string.h>
#include <strings.h>

#include "base/text_file.h"

static char *skip_spaces(char *at, char separator)
{
    for (size_t length; *at != separator && (length = text_space_at(at)) > 0;)
        at += length;
    return at;
}

static bool ends_field(char character, char separator)
{
    return character == separator || character == '\r' || character == '\n' || character == '\0';
}

static char *skip_one(char *at)
{
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0');
}

char *next_line(char *at)
{
    return skip_one(at + strcspn(at, "\r\n"));
}

struct field scan_field(char *at, const struct dialect *dialect)
{
    char separator = dialect->separator;
    at = skip_spaces(at, separator);
    struct field field = {.start = at, .quoted = *at == '"' && !dialect->unquoted};
    if (field.quoted) {
        field.start = ++at;
        while (*at && (at[0] != '"' || at[1] == '"'))
            at += *at == '"' ? 2 : 1;
        field.end = at;
        if (!*at) field.fault = "A quotation mark opens the cell but none closes it.";
        if (*at) at = skip_spaces(at + 1, separator);
        if (!ends_field(*at, separator)) field.fault = "Text follows the closing quotation mark.";
    }
    while (!ends_field(*at, separator))
        at++;
    if (!field.quoted) field.end = at;
    field.ends_row = *at != separator;
    field.next = skip_one(at);
    return field;
}

struct shape {
    size_t width, filled;
    bool broken;
    bool untidy; /* A cell holds quotation marks, or ends in what may be the real separator. */
    char *next;
};

static struct shape scan_row(char *at, const struct dialect *dialect)
{
    struct shape shape = {.next = at};
    for (struct field field = {0}; !field.ends_row; shape.next = field.next) {
        field = scan_field(shape.next, dialect);
        size_t length = (size_t)(field.end - field.start);
        shape.width++;
        shape.filled += length > 0;
        shape.broken = shape.broken || field.fault;
        if (field.quoted || length == 0) continue;
        shape.untidy = shape.untidy || memchr(field.start, '"', length) ||
                       (!field.ends_row && strchr(",;", field.end[-1]));
    }
    return shape;
}

bool is_comment_line(char *at, const struct dialect *dialect)
{
    if (*skip_spaces(at, dialect->separator) != '#') return false;
    /* Judged alone, so that a quotation mark in it cannot swallow the rows below. */
    char *end = at + strcspn(at, "\r\n"), line_end = *end;
    *end = '\0';
    struct shape shape = scan_row(at, dialect);
    *end = line_end;
    return shape.broken || shape.filled < 2 || (shape.width != dialect->width && at[1] == ' ');
}

/* Two points for each of the first rows that the separator splits into the commonest number of
 * cells, and one more if that leaves them all tidy. Sets the dialect's width. */
static size_t score_dialect(char *text, struct dialect *dialect, bool with_comments)
{
    size_t widths[SAMPLED_ROWS], rows = 0, most = 0;
    bool tidy = true;
    while (*text && rows < SAMPLED_ROWS) {
        if (*text == '#' && !with_comments) {
            text = next_line(text);
            continue;
        }
        struct shape shape = scan_row(text, dialect);
        text = shape.next;
        tidy = tidy && !shape.untidy && !shape.broken;
        if (shape.filled == 0) continue;
        size_t alike = 0;
        widths[rows++] = shape.filled > 1 ? shape.width : 1;
        for (size_t i = 0; i < rows; i++)
            alike += widths[i] == shape.width;
        if (shape.filled < 2 || alike <= most) continue;
        most = alike;
        dialect->width = shape.width;
    }
    return most > 0 ? 2 * most + tidy : 0;
}

struct dialect choose_dialect(char **text, bool unquoted)
{
    /* On a tie the comma loses, being likelier than a tab or semicolon to stand inside a cell. */
    char candidates[] = "\t;,|";
    size_t line = strcspn(*text, "\r\n"), quoted = **text == '"';
    if (line >= 5 + quoted && strncasecmp(*text + quoted, "sep=", 4) == 0 &&
        strchr(candidates, (*text)[4 + quoted])) {
        candidates[0] = (*text)[4 + quoted];
        candidates[1] = '\0';
        *text += line;
    }
    struct dialect best = {.separator = candidates[candidates[1] ? 2 : 0], .unquoted = unquoted};
    size_t most = 0;
    /* Comments count only where nothing else has cells, or where MNE has its header in one. */
    for (int with_comments = unquoted; with_comments < 2 && most == 0; with_comments++)
        for (const char *candidate = candidates; *candidate; candidate++) {
            struct dialect dialect = {.separator = *candidate, .unquoted = unquoted};
            size_t score = score_dialect(*text, &dialect, with_comments);
            if (score <= most) continue;
            most = score;
            best = dialect;
        }
    return best;
}
