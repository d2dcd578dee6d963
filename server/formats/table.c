#include "formats/table.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/buffer.h"
#include "base/text.h"
#include "formats/encoding.h"

enum { SAMPLED_ROWS = 200 };

/* One cell of the text, still with its doubled quotes. */
struct field {
    char *start, *end;
    bool quoted;
    const char *fault; /* What is wrong with its quotes, or NULL. */
    bool ends_row;
    char *next;
};

/* The bytes in the space, no-break space, zero-width space or byte-order mark at `at`, or 0. */
static size_t space_at(const char *at, char separator)
{
    if (*at == ' ' || (*at == '\t' && separator != '\t')) return 1;
    if ((unsigned char)*at < 0x80) return 0;
    if (strncmp(at, "\xC2\xA0", 2) == 0) return 2;
    return strncmp(at, "\xE2\x80\x8B", 3) == 0 || strncmp(at, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

static char *skip_spaces(char *at, char separator)
{
    for (size_t length; (length = space_at(at, separator)) > 0;)
        at += length;
    return at;
}

static bool ends_field(char character, char separator)
{
    return character == separator || character == '\r' || character == '\n' || character == '\0';
}

static struct field scan_field(char *at, char separator)
{
    at = skip_spaces(at, separator);
    struct field field = {.start = at, .quoted = *at == '"'};
    if (field.quoted) {
        field.start = ++at;
        while (*at && (at[0] != '"' || at[1] == '"'))
            at += *at == '"' ? 2 : 1;
        field.end = at;
        if (!*at) field.fault = "a quotation mark opens the cell but none closes it";
        if (*at) at = skip_spaces(at + 1, separator);
        if (!ends_field(*at, separator)) field.fault = "text follows the closing quotation mark";
    }
    while (!ends_field(*at, separator))
        at++;
    if (!field.quoted) field.end = at;
    field.ends_row = *at != separator;
    field.next = at + (at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0');
    return field;
}

/* Turn the field into a string where it stands, which overwrites what ended it. */
static const char *take_text(const struct field *field)
{
    char *end = field->start;
    for (const char *at = field->start; at < field->end; at += field->quoted && *at == '"' ? 2 : 1)
        *end++ = *at;
    *end = '\0';
    char *text = skip_spaces(field->start, '\0');
    end = text;
    for (char *at = text; *at; at = skip_spaces(at, '\0'))
        end = ++at;
    *end = '\0';
    /* The apostrophe with which csv_cell() keeps a spreadsheet from running the text. */
    return text + (text[0] == '\'' && text[1] && strchr("=+-@", text[1]));
}

/* Two points for each of the first rows that `separator` splits into the commonest number of
 * cells, and one more if quotation marks then stand only around cells. */
static size_t separator_score(char *text, char separator)
{
    size_t widths[SAMPLED_ROWS], rows = 0, most = 0;
    bool tidy = true;
    while (*text && rows < SAMPLED_ROWS) {
        struct field field = {.next = text};
        size_t width = 0, alike = 0;
        for (; !field.ends_row; width++) {
            field = scan_field(field.next, separator);
            bool stray =
                !field.quoted && memchr(field.start, '"', (size_t)(field.end - field.start));
            tidy = tidy && !stray && !field.fault;
        }
        text = field.next;
        if (width == 1 && field.start == field.end) continue;
        widths[rows++] = width;
        for (size_t i = 0; i < rows; i++)
            alike += widths[i] == width;
        if (width > 1 && alike > most) most = alike;
    }
    return most > 0 ? 2 * most + tidy : 0;
}

/* Empties a first line such as "sep=;", which Excel reads as an instruction. */
static char choose_separator(char **text)
{
    size_t line = strcspn(*text, "\r\n");
    size_t quoted = **text == '"';
    if (line >= 5 + quoted && strncasecmp(*text + quoted, "sep=", 4) == 0) {
        char stated = (*text)[4 + quoted];
        if (strchr("\t;,|", stated)) {
            *text += line;
            return stated;
        }
    }
    /* On a tie the comma loses, being the likeliest to stand inside a cell. */
    char best = ',';
    size_t most = 0;
    for (const char *candidate = "\t;,|"; *candidate; candidate++) {
        size_t score = separator_score(*text, *candidate);
        if (score <= most) continue;
        most = score;
        best = *candidate;
    }
    return best;
}

/* The number of cells up to the last that holds anything. */
static size_t extent(const struct table_row *row)
{
    size_t count = row->count;
    while (count > 0 && row->cells[count - 1][0] == '\0')
        count--;
    return count;
}

/* Fill out->rows with every row that is not blank. */
static enum eeg_status split_rows(struct arena *arena, char *text, struct table *out,
                                  struct eeg_error *err)
{
    char separator = choose_separator(&text);
    size_t most_cells = 1;
    for (const char *at = text; *at; at++)
        most_cells += ends_field(*at, separator);
    const char **cells = ARENA_NEW(arena, const char *, most_cells);
    if (!cells) return EEG_FAIL_MEMORY(err);
    for (size_t number = 1; *text; number++) {
        struct table_row row = {.number = number, .cells = cells};
        for (struct field field = {0}; !field.ends_row; text = field.next) {
            field = scan_field(text, separator);
            if (field.fault)
                return EEG_FAIL(err, EEG_INVALID, "bad_table", "Row %zu, column %zu: %s.", number,
                                row.count + 1, field.fault);
            row.cells[row.count++] = take_text(&field);
        }
        if (extent(&row) == 0) continue;
        if (out->row_count == TABLE_MAX_ROWS)
            return EEG_FAIL(err, EEG_TOO_LARGE, "table_too_large",
                            "The table has more than the limit of %d rows.", TABLE_MAX_ROWS);
        out->rows = arena_grow(arena, out->rows, out->row_count, sizeof row);
        if (!out->rows) return EEG_FAIL_MEMORY(err);
        out->rows[out->row_count++] = row;
        cells += row.count;
    }
    return EEG_OK;
}

/* Above a header may stand rows with only their first cell filled, and rows of two cells (a label
 * and a value) if a blank row follows them. Anything else could be the header itself. */
static size_t count_title_rows(const struct table_row *rows, size_t count)
{
    size_t header = 0, widest = 0;
    for (size_t i = 0; i < count && i < SAMPLED_ROWS; i++) {
        bool follows_blank = i > 0 && rows[i].number > rows[i - 1].number + 1;
        size_t width = extent(&rows[i]);
        if (width <= widest) continue;
        if (widest <= 1 || (widest == 2 && follows_blank)) header = i;
        widest = width;
    }
    return header;
}

static enum eeg_status check_header(const struct table_row *header, struct eeg_error *err)
{
    if (header->count > TABLE_MAX_COLUMNS)
        return EEG_FAIL(err, EEG_TOO_LARGE, "table_too_large",
                        "The table has %zu columns; the limit is %d.", header->count,
                        TABLE_MAX_COLUMNS);
    for (size_t i = 0; i < header->count; i++)
        for (size_t j = 0; j < i && header->cells[i][0]; j++)
            if (strcasecmp(header->cells[i], header->cells[j]) == 0)
                return EEG_FAIL(err, EEG_INVALID, "bad_table",
                                "Row %zu, the header: columns %zu and %zu are both called '%.80s'.",
                                header->number, j + 1, i + 1, header->cells[i]);
    return EEG_OK;
}

/* A short row is refused because nothing tells which of its cells was left out. */
static enum eeg_status check_row(const struct table_row *row, const struct table_row *header,
                                 struct eeg_error *err)
{
    if (row->count < header->count)
        return EEG_FAIL(err, EEG_INVALID, "bad_table",
                        "Row %zu ends after column %zu, but the header in row %zu has %zu columns. "
                        "An empty cell still needs its separator.",
                        row->number, row->count, header->number, header->count);
    size_t last = extent(row);
    if (last > header->count)
        return EEG_FAIL(err, EEG_INVALID, "bad_table",
                        "Row %zu, column %zu: '%.80s' lies beyond the %zu columns of the header in "
                        "row %zu. Name the column, quote text that holds the separator, or remove "
                        "what stands above the real header.",
                        row->number, last, row->cells[last - 1], header->count, header->number);
    return EEG_OK;
}

enum eeg_status table_parse(struct arena *arena, const char *bytes, size_t length,
                            struct table *out, struct eeg_error *err)
{
    if (length > TABLE_MAX_BYTES)
        return EEG_FAIL(err, EEG_TOO_LARGE, "table_too_large",
                        "The table is larger than the limit of %d MiB.", TABLE_MAX_BYTES >> 20);
    char *text;
    *out = (struct table){0};
    EEG_TRY(encoding_to_utf8(arena, bytes, length, &text, err));
    EEG_TRY(split_rows(arena, text, out, err));
    if (!out->rows) return EEG_FAIL(err, EEG_INVALID, "bad_table", "The table is empty.");
    out->title_rows = count_title_rows(out->rows, out->row_count);
    out->header = out->rows[out->title_rows];
    out->header.count = extent(&out->header);
    out->rows += out->title_rows + 1;
    out->row_count -= out->title_rows + 1;
    EEG_TRY(check_header(&out->header, err));
    for (size_t i = 0; i < out->row_count; i++)
        EEG_TRY(check_row(&out->rows[i], &out->header, err));
    return EEG_OK;
}

enum eeg_status table_read_file(struct arena *arena, const char *path, struct table *out,
                                struct eeg_error *err)
{
    FILE *file = fopen(path, "rbe");
    if (!file) return EEG_FAIL(err, EEG_IO, "io", "Cannot open %s: %s.", path, strerror(errno));
    struct buffer content = {0};
    char chunk[16384];
    while (!feof(file) && !ferror(file) && !content.failed && content.length <= TABLE_MAX_BYTES)
        buffer_append(&content, chunk, fread(chunk, 1, sizeof chunk, file));
    enum eeg_status status;
    if (ferror(file))
        status = EEG_FAIL(err, EEG_IO, "io", "Cannot read %s: %s.", path, strerror(errno));
    else if (content.failed || !content.bytes)
        status = EEG_FAIL_MEMORY(err);
    else
        status = table_parse(arena, content.bytes, content.length, out, err);
    (void)fclose(file);
    buffer_free(&content);
    return status;
}

bool table_find_column(const struct table *table, const char *name, size_t *column)
{
    for (size_t i = 0; i < table->header.count; i++) {
        if (strcasecmp(table->header.cells[i], name) != 0) continue;
        *column = i;
        return true;
    }
    return false;
}

bool table_is_missing(const char *cell)
{
    static const char *const spellings[] = {"", "NA", "N/A", "#N/A", "NaN"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcasecmp(cell, spellings[i]) == 0) return true;
    return false;
}
