#include "store/sql.h"

#include <assert.h>
#include <string.h>

enum eeg_status sql_failure(sqlite3 *db, struct eeg_error *err)
{
    if (sqlite3_errcode(db) == SQLITE_NOMEM) return EEG_FAIL_MEMORY(err);
    return EEG_FAIL(err, EEG_IO, "database", "The database failed: %s.", sqlite3_errmsg(db));
}

static int bind_value(sqlite3_stmt *statement, int index, const struct sql_value *value)
{
    switch (value->type) {
    case SQL_INT:
        return sqlite3_bind_int64(statement, index, value->whole);
    case SQL_REAL:
        return sqlite3_bind_double(statement, index, value->real);
    case SQL_TEXT:
        return sqlite3_bind_text(statement, index, value->text, -1, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, index);
    }
}

/* On success the caller must reset the statement. */
static enum eeg_status prepare(struct txn *txn, const char *sql, const struct sql_value *args,
                               sqlite3_stmt **statement)
{
    EEG_TRY(txn_connect(txn));
    sqlite3 *db = txn->connection->db;
    struct cached_statement *slot = &txn->connection->cache[(uintptr_t)sql / 8 % STATEMENT_SLOTS];
    if (slot->sql != sql) {
        sqlite3_finalize(slot->statement);
        *slot = (struct cached_statement){0};
        if (sqlite3_prepare_v2(db, sql, -1, &slot->statement, NULL) != SQLITE_OK)
            return sql_failure(db, txn->err);
        slot->sql = sql;
    }
    *statement = slot->statement;
    int bound = 0;
    for (; args && args[bound].type != SQL_END; bound++)
        if (bind_value(*statement, bound + 1, &args[bound]) != SQLITE_OK)
            return sql_failure(db, txn->err);
    assert(bound == sqlite3_bind_parameter_count(*statement));
    return EEG_OK;
}

static enum eeg_status read_text(struct txn *txn, sqlite3_stmt *statement, int index,
                                 const char **text)
{
    if (sqlite3_column_type(statement, index) == SQLITE_NULL) return EEG_OK;
    const char *stored = (const char *)sqlite3_column_text(statement, index);
    *text = stored ? arena_text(txn->arena, stored, strlen(stored)) : NULL;
    return *text ? EEG_OK : EEG_FAIL_MEMORY(txn->err);
}

static enum eeg_status read_enum(struct txn *txn, sqlite3_stmt *statement, int index,
                                 const struct sql_column *column, int *value)
{
    const char *name = (const char *)sqlite3_column_text(statement, index);
    *value = name ? text_index_of(name, column->names, column->name_count) : -1;
    if (*value >= 0) return EEG_OK;
    return EEG_FAIL(txn->err, EEG_IO, "database", "The database holds an unknown value, '%s'.",
                    name ? name : "NULL");
}

/* `row` starts zeroed. */
static enum eeg_status read_row(struct txn *txn, sqlite3_stmt *statement,
                                const struct sql_shape *shape, char *row)
{
    int i = 0;
    for (const struct sql_column *column; (column = &shape->columns[i])->type != SQL_END; i++) {
        void *member = row + column->offset;
        if (column->type == SQL_TEXT)
            EEG_TRY(read_text(txn, statement, i, member));
        else if (column->type == SQL_ENUM)
            EEG_TRY(read_enum(txn, statement, i, column, member));
        else if (column->type == SQL_REAL)
            *(double *)member = sqlite3_column_double(statement, i);
        else if (column->type == SQL_BOOL)
            *(bool *)member = sqlite3_column_int64(statement, i) != 0;
        else if (column->type == SQL_SIZE)
            *(size_t *)member = (size_t)sqlite3_column_int64(statement, i);
        else
            *(int64_t *)member = sqlite3_column_int64(statement, i);
    }
    assert(i == sqlite3_column_count(statement));
    return EEG_OK;
}

static enum eeg_status read_rows(struct txn *txn, sqlite3_stmt *statement,
                                 const struct sql_shape *shape, char **rows, size_t *count)
{
    int step;
    while ((step = sqlite3_step(statement)) == SQLITE_ROW) {
        *rows = arena_grow(txn->arena, *rows, *count, shape->size);
        if (!*rows) return EEG_FAIL_MEMORY(txn->err);
        EEG_TRY(read_row(txn, statement, shape, *rows + (*count)++ * shape->size));
    }
    return step == SQLITE_DONE ? EEG_OK : sql_failure(txn->connection->db, txn->err);
}

enum eeg_status sql_rows(struct txn *txn, const struct sql_shape *shape, void *array, size_t *count,
                         const char *sql, const struct sql_value *args)
{
    sqlite3_stmt *statement = NULL;
    EEG_TRY(prepare(txn, sql, args, &statement));
    char *rows = NULL;
    *count = 0;
    enum eeg_status status = read_rows(txn, statement, shape, &rows, count);
    sqlite3_reset(statement);
    memcpy(array, &rows, sizeof rows);
    return status;
}

enum eeg_status sql_row(struct txn *txn, const struct sql_shape *shape, void *row, const char *noun,
                        const char *sql, const struct sql_value *args)
{
    char *rows;
    size_t count;
    EEG_TRY(sql_rows(txn, shape, &rows, &count, sql, args));
    if (!rows) return EEG_FAIL(txn->err, EEG_NOT_FOUND, "not_found", "There is no such %s.", noun);
    memcpy(row, rows, shape->size);
    return EEG_OK;
}

enum eeg_status sql_exists(struct txn *txn, bool *exists, const char *sql,
                           const struct sql_value *args)
{
    sqlite3_stmt *statement = NULL;
    EEG_TRY(prepare(txn, sql, args, &statement));
    int step = sqlite3_step(statement);
    *exists = step == SQLITE_ROW;
    enum eeg_status status = EEG_OK;
    if (step != SQLITE_ROW && step != SQLITE_DONE)
        status = sql_failure(txn->connection->db, txn->err);
    sqlite3_reset(statement);
    return status;
}

enum eeg_status sql_run(struct txn *txn, const char *sql, const struct sql_value *args)
{
    bool gave_a_row;
    return sql_exists(txn, &gave_a_row, sql, args);
}

enum eeg_status sql_insert(struct txn *txn, int64_t *id, const char *sql,
                           const struct sql_value *args)
{
    EEG_TRY(sql_run(txn, sql, args));
    *id = sqlite3_last_insert_rowid(txn->connection->db);
    return EEG_OK;
}

int sql_changes(const struct txn *txn)
{
    return sqlite3_changes(txn->connection->db);
}

static const struct sql_shape one_int = SHAPE(int64_t, {.type = SQL_INT});
static const struct sql_shape one_text = SHAPE(const char *, {.type = SQL_TEXT});

enum eeg_status sql_int(struct txn *txn, int64_t *value, const char *sql,
                        const struct sql_value *args)
{
    return sql_row(txn, &one_int, value, "row", sql, args);
}

enum eeg_status sql_ids(struct txn *txn, struct id_list *list, const char *sql,
                        const struct sql_value *args)
{
    return sql_rows(txn, &one_int, &list->ids, &list->count, sql, args);
}

enum eeg_status sql_texts(struct txn *txn, struct text_list *list, const char *sql,
                          const struct sql_value *args)
{
    return sql_rows(txn, &one_text, &list->texts, &list->count, sql, args);
}
