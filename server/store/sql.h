/* sql.h: running statements. For store/ only.
 * Statements are cached by address, so `sql` must be a string literal. */
#pragma once

#include <sqlite3.h>

#include "base/text.h"
#include "store/store.h"

enum { STATEMENT_SLOTS = 2048 };

struct connection {
    sqlite3 *db;
    struct connection *next_idle;
    struct cached_statement {
        const char *sql;
        sqlite3_stmt *statement;
    } cache[STATEMENT_SLOTS];
};

/* Give the txn a connection, where it has none yet. */
enum eeg_status txn_connect(struct txn *txn);

/* Report the connection's last failure. */
enum eeg_status sql_failure(sqlite3 *db, struct eeg_error *err);

/* Apply the migrations that the database lacks. The txn is writing. */
enum eeg_status sql_migrate(struct txn *txn);

enum sql_type { SQL_END, SQL_NULL, SQL_INT, SQL_REAL, SQL_TEXT, SQL_BOOL, SQL_SIZE, SQL_ENUM };

struct sql_value {
    enum sql_type type;
    int64_t whole;
    double real;
    const char *text;
};

/* clang-format off */
#define INT(value) {.type = SQL_INT, .whole = (int64_t)(value)}
#define REAL(value) {.type = SQL_REAL, .real = (value)}
#define TEXT(value) {.type = SQL_TEXT, .text = (value)}
#define ID(value) {.type = (value) ? SQL_INT : SQL_NULL, .whole = (value)}
#define INT_UNLESS_NEGATIVE(value) {.type = (value) < 0 ? SQL_NULL : SQL_INT, .whole = (value)}
/* clang-format on */
#define PAGE(page) INT((page).limit), INT((page).offset)
#define ARGS(...) ((const struct sql_value[]){__VA_ARGS__, {.type = SQL_END}})

/* Where the columns of a result go in a struct, in order. NULL reads as 0, false or NULL. */
struct sql_column {
    enum sql_type type;
    size_t offset;
    const char *const *names; /* Of an enum's values, which are stored by name. */
    size_t name_count;
};

struct sql_shape {
    size_t size;
    const struct sql_column *columns;
};

/* clang-format off */
#define COLUMN(row, member) {.offset = offsetof(row, member), .type = _Generic(((row *)0)->member, \
    int64_t: SQL_INT, size_t: SQL_SIZE, double: SQL_REAL, bool: SQL_BOOL, const char *: SQL_TEXT)}
#define ENUM_COLUMN(row, member, names) {SQL_ENUM, offsetof(row, member), names, COUNT_OF(names)}
#define SHAPE(row, ...) {sizeof(row), (const struct sql_column[]){__VA_ARGS__, {.type = SQL_END}}}
/* clang-format on */

/* Run a statement that gives no rows. `args` may be NULL, here and below. */
enum eeg_status sql_run(struct txn *txn, const char *sql, const struct sql_value *args);

/* Run an INSERT, and give the new row's id. */
enum eeg_status sql_insert(struct txn *txn, int64_t *id, const char *sql,
                           const struct sql_value *args);

/* How many rows the last statement changed. */
int sql_changes(const struct txn *txn);

/* `array` is the address of a pointer to the shape's struct. */
enum eeg_status sql_rows(struct txn *txn, const struct sql_shape *shape, void *array, size_t *count,
                         const char *sql, const struct sql_value *args);

/* The first row; where there is none, EEG_NOT_FOUND with "There is no such `noun`." */
enum eeg_status sql_row(struct txn *txn, const struct sql_shape *shape, void *row, const char *noun,
                        const char *sql, const struct sql_value *args);

/* For statements that give one column. */
enum eeg_status sql_int(struct txn *txn, int64_t *value, const char *sql,
                        const struct sql_value *args);
enum eeg_status sql_ids(struct txn *txn, struct id_list *list, const char *sql,
                        const struct sql_value *args);
enum eeg_status sql_texts(struct txn *txn, struct text_list *list, const char *sql,
                          const struct sql_value *args);

/* Whether the statement gives any row. */
enum eeg_status sql_exists(struct txn *txn, bool *exists, const char *sql,
                           const struct sql_value *args);
