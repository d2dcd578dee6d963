/* table_columns.h: what a table's header and numbers tell of each column. For this folder only. */
#pragma once

#include "formats/table.h"

enum { COLUMN_KEY_SIZE = 64 };

enum time_unit {
    UNIT_NONE,
    UNIT_SECONDS,
    UNIT_MINUTES_SECONDS, /* mm:ss */
    UNIT_MILLISECONDS,
    UNIT_MICROSECONDS,
    UNIT_MINUTES,
    UNIT_HOURS,
    UNIT_SAMPLES,
};

struct column_name {
    char key[COLUMN_KEY_SIZE]; /* Its letters and digits, in lower case. */
    size_t stem;               /* The length of the key without the unit. */
    enum time_unit unit;
};

struct table_column {
    struct column_name name;
    unsigned signs, table_signs; /* From table_number_signs(), for the column and for all. */
};

struct column_name column_name_of(const char *text);

/* Whether `name` is `key`, with or without a unit. */
bool column_name_matches(const struct column_name *name, const char *key);

/* The unit that a word names, in any letter case. */
enum time_unit time_unit_named(const char *word);

/* Bits for what a cell proves about how its table writes numbers. */
unsigned table_number_signs(const char *cell);
