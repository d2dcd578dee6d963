#include "formats/table_columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/text_file.h"

enum time_unit time_unit_named(const char *word)
{
    static const char *const words[][8] = {
        [UNIT_SECONDS] = {"s", "sec", "secs", "second", "seconds", "hhmmss", "hmmss", "hhmmssms"},
        [UNIT_MINUTES_SECONDS] = {"mmss", "minsec"},
        [UNIT_MILLISECONDS] = {"ms", "msec", "msecs", "millis", "millisecond", "milliseconds"},
        [UNIT_MICROSECONDS] = {"us", "\u00B5s", "\u03BCs", "usec", "microsecond", "microseconds"},
        [UNIT_MINUTES] = {"min", "mins", "minute", "minutes"},
        [UNIT_HOURS] = {"h", "hr", "hrs", "hour", "hours"},
        [UNIT_SAMPLES] = {"sample", "samples", "samp"},
    };
    for (size_t unit = 0; unit < COUNT_OF(words); unit++)
        for (size_t i = 0; i < COUNT_OF(words[0]) && words[unit][i]; i++)
            if (strcasecmp(word, words[unit][i]) == 0) return (enum time_unit)unit;
    return UNIT_NONE;
}

struct column_name column_name_of(const char *text)
{
    struct column_name name = {0};
    size_t starts[COLUMN_KEY_SIZE] = {0}, words = 0, length = 0;
    unsigned char before = 0; /* 0 between words. */
    for (const char *at = text; *at && length + 1 < COLUMN_KEY_SIZE; at++) {
        unsigned char byte = (unsigned char)*at;
        bool wide_bracket = strncmp(at, "\uFF08", 3) == 0 || strncmp(at, "\uFF09", 3) == 0;
        size_t space = wide_bracket ? 3 : text_space_at(at);
        if (space || (byte < 0x80 && !isalnum(byte))) {
            at += space ? space - 1 : 0;
            before = 0;
            continue;
        }
        if (!before || (islower(before) && isupper(byte))) starts[words++] = length;
        name.key[length++] = (char)tolower(byte);
        before = byte;
    }
    name.stem = length;
    /* The longest run of final words that is a unit: "hh:mm:ss" is three. */
    for (size_t i = 0; i < words && !name.unit; i++) {
        name.unit = time_unit_named(name.key + starts[i]);
        bool after_in = i > 1 && starts[i] - starts[i - 1] == 2 &&
                        strncmp(name.key + starts[i - 1], "in", 2) == 0;
        if (name.unit) name.stem = starts[i - after_in];
    }
    return name;
}

bool column_name_matches(const struct column_name *name, const char *key)
{
    if (strcmp(name->key, key) == 0) return key[0] != '\0';
    return name->stem > 0 && strlen(key) == name->stem && strncmp(name->key, key, name->stem) == 0;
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

size_t table_column(const struct table *table, const char *const *names)
{
    size_t in_samples = NO_COLUMN; /* Of no use as a time, so the last choice. */
    for (; *names; names++) {
        struct column_name wanted = column_name_of(*names);
        size_t with_unit = NO_COLUMN;
        for (size_t i = table->header.count; i-- > 0;) {
            const struct column_name *name = &table->columns[i].name;
            if (!column_name_matches(name, wanted.key)) continue;
            if (strcmp(name->key, wanted.key) == 0) return i;
            *(name->unit == UNIT_SAMPLES ? &in_samples : &with_unit) = i;
        }
        if (with_unit != NO_COLUMN) return with_unit;
    }
    return in_samples;
}

const char *const table_start_names[] = {"onset", "start",   "start_time", "onset_time",
                                         "begin", "t_start", "time_start", "begin_time",
                                         "from",  "time",    NULL};

struct span_columns table_span_columns(const struct table *table)
{
    struct span_columns columns = {
        .start = table_column(table, table_start_names),
        .duration = table_column(table, COLUMN_NAMES("duration", "dur", "length")),
        .end = table_column(table, COLUMN_NAMES("end", "stop", "end_time", "stop_time", "t_end",
                                                "t_stop", "time_end", "finish", "to")),
    };
    /* An offset is an end only as the counterpart of an onset. */
    if (columns.end == NO_COLUMN && columns.duration == NO_COLUMN &&
        table_column(table, COLUMN_NAMES("onset", "onset_time")) != NO_COLUMN)
        columns.end = table_column(table, COLUMN_NAMES("offset", "offset_time"));
    return columns;
}
