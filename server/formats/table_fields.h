/* table_fields.h: finds where a table's cells begin and end. For table.c only. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { SAMPLED_ROWS = 200 }; /* The separator and the header are judged by this many. */

struct dialect {
    char separator;
    bool unquoted; /* A quotation mark is a character like any other. */
    size_t width;  /* The commonest number of cells in a row, or 0. */
};

/* One cell of the text, still with its doubled quotes. */
struct field {
    char *start, *end;
    bool quoted;
    const char *fault; /* What is wrong with its quotes, or NULL. */
    bool ends_row;
    char *next;
};

struct field scan_field(char *at, const struct dialect *dialect);

/* Empties a first line such as "sep=;", which Excel reads as an instruction. */
struct dialect choose_dialect(char **text, bool unquoted);

/* A line that starts with '#' and does not have the shape of the table's rows. */
bool is_comment_line(char *at, const struct dialect *dialect);

/* The start of the line after the one at `at`. */
char *next_line(char *at);
