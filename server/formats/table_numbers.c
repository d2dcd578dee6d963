/* Cells as numbers and times. "1,234" has two readings, so the table's other numbers decide. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/text_file.h"
#include "formats/table_columns.h"

#define DIGITS "0123456789"

enum { DECIMAL_POINT = 1, DECIMAL_COMMA = 2, DECIMAL_EITHER = 3, GROUPED = 4 };
enum { NUMERAL_SIZE = 64 };

/* Times that were rounded one by one, to hundredths, may disagree by this much. */
static const int64_t END_TOLERANCE_US = 15000;

struct numeral {
    char text[NUMERAL_SIZE]; /* As strtod() reads it. */
    char mark;               /* The decimal mark that was written, or 0. */
    bool ambiguous;          /* The mark could also stand between thousands. */
    unsigned signs;
    const char *rest; /* What follows the number and any spaces. */
};

static const char *skip_spaces(const char *at)
{
    for (size_t length; (length = text_space_at(at)) > 0;)
        at += length;
    return at;
}

static const char *skip_sign(const char *at, bool *negative)
{
    bool typeset = strncmp(at, "\u2212", 3) == 0;
    *negative = typeset || *at == '-';
    return at + (typeset ? 3 : *at == '-' || *at == '+');
}

/* Where the whole part ends that starts at `at`, with any separators between its thousands. A lone
 * point or comma is not taken for one. */
static const char *skip_thousands(const char *at, struct numeral *numeral)
{
    size_t lead = strspn(at, DIGITS), groups = 0;
    const char *first = at + lead, *end = first;
    size_t width = *first && strchr(".,'", *first) ? 1 : text_space_at(first);
    if (strncmp(first, "\u2019", 3) == 0) width = 3;
    if (lead == 0 || lead > 3 || *at == '0' || width == 0) return first;
    for (; strncmp(end, first, width) == 0 && strspn(end + width, DIGITS) == 3; groups++)
        end += width + 3;
    if (groups == 0 || (*first != '.' && *first != ',')) return end;
    if (groups == 1 && *end != (*first == '.' ? ',' : '.')) {
        numeral->ambiguous = *end != 'e' && *end != 'E';
        return first;
    }
    numeral->signs = GROUPED | (*first == '.' ? DECIMAL_COMMA : DECIMAL_POINT);
    return end;
}

static bool scan_numeral(const char *cell, struct numeral *numeral)
{
    bool negative;
    *numeral = (struct numeral){0};
    const char *at = skip_sign(cell, &negative);
    if (strnlen(at, NUMERAL_SIZE) > NUMERAL_SIZE - 2) return false;
    char *out = numeral->text;
    *out++ = negative ? '-' : '+';
    for (const char *end = skip_thousands(at, numeral); at < end; at++)
        if (isdigit((unsigned char)*at)) *out++ = *at;
    if (*at == '.' || *at == ',') {
        numeral->mark = *at++;
        if (!numeral->ambiguous && isdigit((unsigned char)*at))
            numeral->signs |= numeral->mark == '.' ? DECIMAL_POINT : DECIMAL_COMMA;
        for (*out++ = '.'; isdigit((unsigned char)*at);)
            *out++ = *at++;
    }
    size_t exponent = *at == 'e' || *at == 'E' ? 1 + strspn(at + 1, "+-" DIGITS) : 0;
    memcpy(out, at, exponent);
    numeral->rest = skip_spaces(at + exponent);
    return (numeral->signs & DECIMAL_EITHER) != DECIMAL_EITHER && strpbrk(numeral->text, DIGITS);
}

unsigned table_number_signs(const char *cell)
{
    struct numeral numeral;
    if (!strpbrk(cell, ".,") || !scan_numeral(cell, &numeral)) return 0;
    return !numeral.rest[0] || time_unit_named(numeral.rest) ? numeral.signs : 0;
}

struct cell {
    const struct table *table;
    const struct table_row *row;
    size_t column;
    struct faults *faults;
};

static bool refuse(const struct cell *cell, const char *fault)
{
    const char *name = cell->table->header.cells[cell->column];
    const char *text = cell->row->cells[cell->column];
    if (table_is_missing(text))
        faults_add(cell->faults, FAULT_ERROR, cell->row->number, cell->column + 1,
                   "The value of '%.60s' is missing.", name);
    else
        faults_add(cell->faults, FAULT_ERROR, cell->row->number, cell->column + 1,
                   "'%.60s' under '%.60s' %s.", text, name, fault);
    return false;
}

/* Settle whether the mark of an ambiguous numeral is a decimal one, and take it out if not. */
static bool settle_mark(const struct cell *cell, struct numeral *numeral)
{
    const struct table_column *column = &cell->table->columns[cell->column];
    bool point = numeral->mark == '.', semicolons = cell->table->separator == ';';
    unsigned own = point ? DECIMAL_POINT : DECIMAL_COMMA, other = own ^ DECIMAL_EITHER;
    unsigned signs = column->signs;
    if (!signs && (column->table_signs & DECIMAL_EITHER) != DECIMAL_EITHER)
        signs = column->table_signs;
    if ((signs & DECIMAL_EITHER) == own || (!signs && point && !semicolons)) return true;
    if (signs == (other | GROUPED)) {
        char *mark = numeral->text + strcspn(numeral->text, ".");
        memmove(mark, mark + 1, strlen(mark));
        return true;
    }
    bool often_thousands =
        column->name.unit == UNIT_MILLISECONDS || column->name.unit == UNIT_MICROSECONDS;
    if (signs || !semicolons || often_thousands)
        return refuse(cell, "is ambiguous: its mark could stand before decimals or between "
                            "thousands. Leave out marks between thousands, and write decimals in "
                            "one way, with a point or with a fourth digit");
    faults_add(cell->faults, FAULT_WARNING, cell->table->header.number, cell->column + 1,
               "In numbers such as 1%c234 under '%.60s', the %s is read as a decimal mark.",
               numeral->mark, cell->table->header.cells[cell->column], point ? "point" : "comma");
    return true;
}

static bool value_of(const struct cell *cell, struct numeral *numeral, double *value)
{
    if (numeral->ambiguous && !settle_mark(cell, numeral)) return false;
    return text_to_double(numeral->text, value) || refuse(cell, "is not a number");
}

bool table_number(const struct table *table, const struct table_row *row, size_t column,
                  struct faults *faults, double *value)
{
    struct cell cell = {table, row, column, faults};
    struct numeral numeral;
    if (!scan_numeral(row->cells[column], &numeral) || numeral.rest[0])
        return refuse(&cell, "is not a number");
    return value_of(&cell, &numeral, value);
}

static bool read_clock(const struct cell *cell, double *seconds)
{
    static const char not_clock[] = "is not a time from the recording's start, as hh:mm:ss or in "
                                    "seconds; a date or a time of day cannot be used";
    bool negative;
    const char *at = skip_sign(cell->row->cells[cell->column], &negative);
    size_t parts = 0;
    *seconds = 0;
    for (bool more = true; more; at += more) {
        size_t digits = strspn(at, DIGITS);
        if (digits == 0 || digits > (parts ? 2 : 9)) return refuse(cell, not_clock);
        double part = (double)strtol(at, NULL, 10);
        if ((parts > 0 && part >= 60) || parts >= 3) return refuse(cell, not_clock);
        parts++;
        *seconds = *seconds * 60 + part;
        at += digits;
        more = *at == ':';
    }
    bool has_fraction = *at == '.' || *at == ',';
    double place = 1, fraction = 0;
    for (at += has_fraction; has_fraction && isdigit((unsigned char)*at); at++) {
        place /= 10;
        fraction += (*at - '0') * place;
    }
    if (*at) return refuse(cell, not_clock);
    if (parts == 2 && !has_fraction &&
        cell->table->columns[cell->column].name.unit != UNIT_MINUTES_SECONDS)
        return refuse(cell, "could be hours and minutes, or minutes and seconds. Write it as "
                            "hh:mm:ss, or add (mm:ss) to the column's name");
    *seconds = negative ? -(*seconds + fraction) : *seconds + fraction;
    return true;
}

static bool read_amount(const struct cell *cell, double *seconds)
{
    static const double seconds_in[UNIT_SAMPLES] = {[UNIT_NONE] = 1,
                                                    [UNIT_SECONDS] = 1,
                                                    [UNIT_MINUTES_SECONDS] = 1,
                                                    [UNIT_MILLISECONDS] = 1e-3,
                                                    [UNIT_MICROSECONDS] = 1e-6,
                                                    [UNIT_MINUTES] = 60,
                                                    [UNIT_HOURS] = 3600};
    struct numeral numeral;
    enum time_unit unit = cell->table->columns[cell->column].name.unit;
    if (!scan_numeral(cell->row->cells[cell->column], &numeral) ||
        (numeral.rest[0] && !(unit = time_unit_named(numeral.rest))))
        return refuse(cell, "is not a time: write seconds, or hh:mm:ss");
    if (unit == UNIT_SAMPLES) return refuse(cell, "counts samples. Give seconds");
    if (!value_of(cell, &numeral, seconds)) return false;
    *seconds *= seconds_in[unit];
    return true;
}

/* Up to MAX_SECONDS a double is finer than a quarter of a microsecond, so rounding is exact. */
static bool read_seconds(const struct cell *cell, double *seconds)
{
    bool is_clock = strchr(cell->row->cells[cell->column], ':');
    if (!(is_clock ? read_clock(cell, seconds) : read_amount(cell, seconds))) return false;
    return fabs(*seconds) <= MAX_SECONDS ||
           refuse(cell, "is too large for a time from the recording's start");
}

bool table_time(const struct table *table, const struct table_row *row, size_t column,
                struct faults *faults, int64_t *us)
{
    double seconds = 0;
    if (!read_seconds(&(struct cell){table, row, column, faults}, &seconds)) return false;
    *us = seconds_to_us(seconds);
    return true;
}

static void warn_of_unit(const struct cell *cell, size_t beside)
{
    const struct table *table = cell->table;
    if (beside == NO_COLUMN || table->columns[cell->column].name.unit != UNIT_NONE ||
        table->columns[beside].name.unit < UNIT_MILLISECONDS)
        return;
    faults_add(cell->faults, FAULT_WARNING, table->header.number, cell->column + 1,
               "'%.60s' names no unit, so it is read as seconds, unlike '%.60s'.",
               table->header.cells[cell->column], table->header.cells[beside]);
}

bool table_span(const struct table *table, const struct table_row *row,
                const struct span_columns *columns, struct faults *faults, int64_t *start_us,
                int64_t *duration_us)
{
    struct cell start_cell = {table, row, columns->start, faults};
    struct cell duration_cell = {table, row, columns->duration, faults};
    struct cell end_cell = {table, row, columns->end, faults};
    bool has_duration = table_text(row, columns->duration), has_end = table_text(row, columns->end);
    double start = 0, duration = 0, end = 0;
    bool good = read_seconds(&start_cell, &start);
    if (has_duration && !read_seconds(&duration_cell, &duration))
        good = false;
    else if (duration < 0)
        good = refuse(&duration_cell, "is negative");
    if (has_end && !read_seconds(&end_cell, &end)) good = false;
    if (!good) return false;

    warn_of_unit(&start_cell, has_duration ? columns->duration : columns->end);
    if (has_duration) warn_of_unit(&duration_cell, columns->start);
    if (has_end) warn_of_unit(&end_cell, columns->start);
    *start_us = seconds_to_us(start);
    int64_t to_end = seconds_to_us(end) - *start_us;
    *duration_us = has_duration ? span_to_us(start, duration) : has_end ? to_end : 0;
    if (has_end && to_end < 0) return refuse(&end_cell, "lies before the start");
    if (has_end && llabs(to_end - *duration_us) > END_TOLERANCE_US)
        return refuse(&end_cell, "is not the start plus the duration");
    return true;
}
