#include "formats/table.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/text_file.h"
#include "formats/csv.h"
#include "formats/escapes.h"
#include "formats/table_columns.h"
#include "formats/table_fields.h"

struct parser {
    struct arena *arena;
    struct dialect dialect;
    size_t max_rows;
    struct table *table;
    struct faults *faults;
    struct eeg_error *err;
};

bool table_is_missing(const char *cell)
{
    static const char *const spellings[] = {"", "NA", "N/A", "#N/A", "NaN"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcasecmp(cell, spellings[i]) == 0) return true;
    return false;
}

const char *table_text(const struct table_row *row, size_t column)
{
    if (column >= row->count) return NULL;
    if (row->literal && row->literal[column]) return row->literal[column];
    return table_is_missing(row->cells[column]) ? NULL : row->cells[column];
}

/* Turn the field into a string where it stands, which overwrites what ended it. `literal` is set
 * where quotes or escapes hold more than the trimmed cell shows. NULL without memory. */
static const char *take_text(const struct parser *parser, const struct field *field,
                             const char **literal)
{
    char *end = field->start;
    for (const char *at = field->start; at < field->end; at += field->quoted && *at == '"' ? 2 : 1)
        *end++ = *at;
    *end = '\0';
    size_t length = (size_t)(end - field->start);
    bool spaced = false;
    for (size_t last = 1; field->quoted && last <= 3 && last <= length; last++)
        spaced = spaced || text_space_at(field->start) || text_space_at(end - last) == last;
    if (spaced || (field->quoted && length > 0 && table_is_missing(field->start))) {
        const char *copy = arena_text(parser->arena, field->start, length);
        if (!copy) return NULL;
        *literal = csv_unguarded(copy);
    }
    const char *text = csv_unguarded(text_trim(field->start));
    if (parser->dialect.separator == '\t' && !field->quoted && strchr(text, '{') &&
        !(*literal = unescape_text(parser->arena, text, strlen(text))))
        return NULL;
    return text;
}

/* The number of cells up to the last that holds anything. */
static size_t extent(const struct table_row *row)
{
    size_t count = row->count;
    while (count > 0 && row->cells[count - 1][0] == '\0')
        count--;
    return count;
}

static enum eeg_status add_comment(struct parser *parser, size_t number, const char *text)
{
    struct table *table = parser->table;
    text += *text == '#';
    table->comments =
        arena_grow(parser->arena, table->comments, table->comment_count, sizeof *table->comments);
    if (!table->comments) return EEG_FAIL_MEMORY(parser->err);
    table->comments[table->comment_count++] =
        (struct table_comment){number, text + strspn(text, " ")};
    return EEG_OK;
}

static enum eeg_status take_comment(struct parser *parser, size_t number, char **text)
{
    char *line = *text;
    size_t length = strcspn(line, "\r\n");
    *text = next_line(line);
    /* A spreadsheet fills the line up with empty cells. */
    while (line[length - 1] == parser->dialect.separator)
        length--;
    line[length] = '\0';
    return add_comment(parser, number, text_trim(line));
}

/* `literal` is as long as the row's room for cells. A faulty row comes back empty. */
static enum eeg_status take_row(struct parser *parser, char **text, const char **literal,
                                struct table_row *row)
{
    bool faulty = false;
    for (struct field field = {0}; !field.ends_row; *text = field.next) {
        field = scan_field(*text, &parser->dialect);
        if (field.fault && !faulty)
            faults_add(parser->faults, FAULT_ERROR, row->number, row->count + 1, "%s", field.fault);
        faulty = faulty || field.fault;
        if (faulty) continue;
        const char *exact = NULL;
        row->cells[row->count] = take_text(parser, &field, &exact);
        if (!row->cells[row->count]) return EEG_FAIL_MEMORY(parser->err);
        row->quoted = row->quoted || field.quoted;
        if (exact) row->literal = literal;
        /* A blank or faulty row may have left its own here. */
        if (exact || literal[row->count]) literal[row->count] = exact;
        row->count++;
    }
    if (faulty) row->count = 0;
    return EEG_OK;
}

static enum eeg_status refuse_rows(const struct parser *parser)
{
    return EEG_FAIL(parser->err, EEG_TOO_LARGE, "table_too_large",
                    "The table has more than the limit of %zu rows (limits.table_rows).",
                    parser->max_rows);
}

/* Fill the table's rows with every one that is neither blank, nor a comment, nor faulty. */
static enum eeg_status split_rows(struct parser *parser, char *text)
{
    struct table *table = parser->table;
    size_t most_cells = 1, used = 0;
    for (const char *at = text; *at; at++)
        most_cells += *at == parser->dialect.separator || *at == '\r' || *at == '\n';
    /* The pages of `literal` are written only where a cell needs one. */
    const char **cells = ARENA_NEW(parser->arena, const char *, most_cells);
    const char **literal = ARENA_NEW(parser->arena, const char *, most_cells);
    if (!cells || !literal) return EEG_FAIL_MEMORY(parser->err);
    for (size_t number = 1; *text; number++) {
        if (table->row_count > parser->max_rows + SAMPLED_ROWS ||
            table->comment_count > parser->max_rows + SAMPLED_ROWS)
            return refuse_rows(parser);
        if (is_comment_line(text, &parser->dialect)) {
            EEG_TRY(take_comment(parser, number, &text));
            continue;
        }
        struct table_row row = {.number = number, .cells = cells + used};
        EEG_TRY(take_row(parser, &text, literal + used, &row));
        if (extent(&row) == 0) continue;
        table->rows = arena_grow(parser->arena, table->rows, table->row_count, sizeof row);
        if (!table->rows) return EEG_FAIL_MEMORY(parser->err);
        table->rows[table->row_count++] = row;
        used += row.count;
    }
    return EEG_OK;
}

/* Above a header may stand rows that start with "# ", rows with only their first cell filled, and
 * rows of two cells (a label and a value) if a blank row follows them. Anything else could be the
 * header itself. */
static size_t header_by_shape(const struct table_row *rows, size_t count)
{
    size_t header = 0, widest = 0;
    for (size_t i = 0; i < count && i < SAMPLED_ROWS; i++) {
        bool follows_blank = i > 0 && rows[i].number > rows[i - 1].number + 1;
        size_t width = strncmp(rows[i].cells[0], "# ", 2) == 0 ? 1 : extent(&rows[i]);
        if (width <= widest) continue;
        if (widest <= 1 || (widest == 2 && follows_blank)) header = i;
        widest = width;
    }
    return header;
}

static bool holds_name(const struct table_row *row, const char *const *names)
{
    for (; *names; names++) {
        struct column_name wanted = column_name_of(*names);
        for (size_t i = 0; i < row->count && i < TABLE_MAX_COLUMNS; i++) {
            struct column_name name = column_name_of(row->cells[i]);
            if (column_name_matches(&name, wanted.key)) return true;
        }
    }
    return false;
}

/* A title or a label in the data may happen to be one of `names`. So the first row that has one
 * gives way to a wider one only if it is as narrow as a label and its value. */
static size_t find_header(const struct table *table, const char *const *names)
{
    size_t by_shape = header_by_shape(table->rows, table->row_count), header = by_shape, widest = 0;
    for (size_t i = 0; names && i < table->row_count && i < SAMPLED_ROWS; i++) {
        size_t width = extent(&table->rows[i]);
        if (width <= widest || widest > 2 || (i < by_shape && width == 1)) continue;
        if (!holds_name(&table->rows[i], names)) continue;
        header = i;
        widest = width;
    }
    return header;
}

static enum eeg_status take_header(struct parser *parser, const char *const *names)
{
    struct table *table = parser->table;
    table->title_rows = find_header(table, names);
    for (size_t i = 0; i < table->title_rows; i++)
        EEG_TRY(add_comment(parser, table->rows[i].number, table->rows[i].cells[0]));
    struct table_row *header = &table->header;
    *header = table->rows[table->title_rows];
    header->count = extent(header);
    table->rows += table->title_rows + 1;
    table->row_count -= table->title_rows + 1;
    if (table->row_count > parser->max_rows) return refuse_rows(parser);
    if (header->count > TABLE_MAX_COLUMNS)
        return EEG_FAIL(parser->err, EEG_TOO_LARGE, "table_too_large",
                        "The table has %zu columns; the limit is %d.", header->count,
                        TABLE_MAX_COLUMNS);
    for (size_t i = 0; i < header->count; i++)
        for (size_t j = 0; j < i && header->cells[i][0]; j++) {
            if (strcasecmp(header->cells[i], header->cells[j]) != 0) continue;
            faults_add(parser->faults, FAULT_ERROR, header->number, i + 1,
                       "In the header, columns %zu and %zu are both called '%.80s'.", j + 1, i + 1,
                       header->cells[i]);
            break;
        }
    return EEG_OK;
}

static bool repeats_header(const struct table_row *row, const struct table_row *header)
{
    for (size_t i = 0; i < header->count; i++)
        if (strcmp(row->cells[i], header->cells[i]) != 0) return false;
    return header->count > 1;
}

/* A short row is refused because nothing tells which of its cells was left out. */
static bool check_row(const struct table_row *row, const struct table_row *header,
                      struct faults *faults)
{
    size_t last = extent(row);
    if (row->count < header->count)
        faults_add(faults, FAULT_ERROR, row->number, row->count + 1,
                   "The row ends after column %zu, but the header in row %zu has %zu columns. An "
                   "empty cell still needs its separator.",
                   row->count, header->number, header->count);
    else if (last > header->count)
        faults_add(faults, FAULT_ERROR, row->number, last,
                   "'%.80s' lies beyond the %zu columns of the header in row %zu. Name the column, "
                   "quote text that holds the separator, or remove what stands above the real "
                   "header.",
                   row->cells[last - 1], header->count, header->number);
    else if (repeats_header(row, header))
        faults_add(faults, FAULT_WARNING, row->number, 0, "The header is repeated, and skipped.");
    else
        return true;
    return false;
}

/* A spreadsheet's sums, which could otherwise pass for a mark or an item. */
static bool ends_in_totals(const struct table *table)
{
    static const char *const words[] = {"total", "totals", "total:", "sum", "grand total"};
    if (table->row_count < 2) return false;
    const char *first = table->rows[table->row_count - 1].cells[0];
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(first, words[i]) != 0) continue;
        for (size_t row = 0; row + 1 < table->row_count; row++)
            if (strcasecmp(first, table->rows[row].cells[0]) == 0) return false;
        return true;
    }
    return false;
}

static enum eeg_status check_rows(struct parser *parser)
{
    struct table *table = parser->table;
    size_t kept = 0, width = table->header.count;
    struct table_column *columns = ARENA_NEW(parser->arena, struct table_column, width);
    if (!columns) return EEG_FAIL_MEMORY(parser->err);
    if (ends_in_totals(table))
        faults_add(parser->faults, FAULT_WARNING, table->rows[--table->row_count].number, 0,
                   "The row is taken for totals, and skipped.");
    for (size_t i = 0; i < table->row_count; i++) {
        struct table_row row = table->rows[i];
        if (!check_row(&row, &table->header, parser->faults)) continue;
        /* A program that quotes even the header means nothing by its quotes. */
        if (table->header.quoted) row.literal = NULL;
        table->rows[kept++] = row;
        for (size_t c = 0; c < width; c++)
            columns[c].signs |= table_number_signs(row.cells[c]);
    }
    unsigned signs = 0;
    for (size_t c = 0; c < width; c++)
        signs |= columns[c].signs;
    for (size_t c = 0; c < width; c++) {
        columns[c].name = column_name_of(table->header.cells[c]);
        columns[c].table_signs = signs;
    }
    table->row_count = kept;
    table->columns = columns;
    return EEG_OK;
}

static const struct config *or_defaults(const struct config *config, struct config *defaults)
{
    if (!config) config_defaults(defaults);
    return config ? config : defaults;
}

enum eeg_status table_check_size(const struct config *config, size_t length, struct eeg_error *err)
{
    struct config defaults;
    int64_t mib = or_defaults(config, &defaults)->table_mib;
    if (length <= (size_t)mib << 20) return EEG_OK;
    return EEG_FAIL(err, EEG_TOO_LARGE, "table_too_large",
                    "The file is larger than the limit of %" PRId64 " MiB (limits.table_mib).",
                    mib);
}

enum eeg_status table_read(struct arena *arena, const char *bytes, size_t length,
                           const struct table_options *options, struct faults *faults,
                           struct table *out, struct eeg_error *err)
{
    struct config defaults;
    *out = (struct table){0};
    EEG_TRY(table_check_size(options->config, length, err));
    char *text = NULL;
    enum eeg_status status = text_file_decode(arena, bytes, length, &text, err);
    if (status == EEG_INVALID) faults_add(faults, FAULT_ERROR, 0, 0, "%s", err->message);
    if (status != EEG_OK) return status == EEG_INVALID ? EEG_OK : status;

    struct parser parser = {.arena = arena,
                            .dialect = choose_dialect(&text, options->unquoted),
                            .max_rows = (size_t)or_defaults(options->config, &defaults)->table_rows,
                            .table = out,
                            .faults = faults,
                            .err = err};
    size_t errors = faults->errors;
    out->separator = parser.dialect.separator;
    EEG_TRY(split_rows(&parser, text));
    if (out->rows) {
        EEG_TRY(take_header(&parser, options->header_names));
        EEG_TRY(check_rows(&parser));
    } else if (faults->errors == errors) {
        faults_add(faults, FAULT_ERROR, 0, 0, "The table is empty.");
    }
    return faults->failed ? EEG_FAIL_MEMORY(err) : EEG_OK;
}

enum eeg_status table_parse(struct arena *arena, const char *bytes, size_t length,
                            struct table *out, struct eeg_error *err)
{
    struct faults faults = {.arena = arena};
    EEG_TRY(table_read(arena, bytes, length, &(struct table_options){0}, &faults, out, err));
    return faults_check(&faults, "bad_table", err);
}
