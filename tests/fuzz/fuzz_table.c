/* Any bytes as a table: every cell is text, and what we write of them reads back the same. */
#include <math.h>

#include "formats/csv.h"
#include "formats/table.h"
#include "fuzz/fuzz.h"

enum { MOST_CELLS = 200 };

static void read_table(struct arena *arena, const char *bytes, size_t length, struct faults *faults,
                       struct table *table)
{
    struct eeg_error err;
    const struct table_options options = {.header_names = table_start_names};
    enum eeg_status status = table_read(arena, bytes, length, &options, faults, table, &err);
    HOLDS(status == EEG_OK || status == EEG_TOO_LARGE);
    if (status != EEG_OK) *table = (struct table){0};
    for (size_t i = 0; i < faults->count; i++)
        HOLDS(is_utf8(faults->items[i].message));
}

/* One cell, as the only row of a table of our own. */
static void check_round_trip(struct arena *arena, const char *text, int64_t us)
{
    struct buffer out = {0};
    struct number_text seconds = seconds_text(us, 0);
    csv_row(&out, (const char *[]){"start", "text"}, 2);
    csv_row(&out, (const char *[]){seconds.text, text}, 2);
    struct faults faults = {.arena = arena};
    struct table table;
    int64_t back;
    read_table(arena, out.bytes, out.length, &faults, &table);
    HOLDS(faults.errors == 0 && table.row_count == 1);
    HOLDS(text_same(table_text(&table.rows[0], 1), text));
    HOLDS(table_time(&table, &table.rows[0], 0, &faults, &back) && back == us);
    buffer_free(&out);
}

static void check_cell(struct arena *arena, const struct table *table, const struct table_row *row,
                       size_t column)
{
    struct faults faults = {.arena = arena};
    double value;
    int64_t us;
    HOLDS(is_utf8(row->cells[column]));
    bool is_number = table_number(table, row, column, &faults, &value);
    HOLDS(is_number ? isfinite(value) && faults.errors == 0 : faults.errors == 1);
    bool is_time = table_time(table, row, column, &faults, &us);
    HOLDS(faults.errors == (size_t)(!is_number + !is_time));
    check_round_trip(arena, table_text(row, column), is_time ? us : 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct faults faults = {.arena = &arena};
    struct table table;
    read_table(&arena, (const char *)data, size, &faults, &table);
    HOLDS(table.header.count > 0 || table.row_count == 0);
    for (size_t r = 0, cells = 0; r < table.row_count; r++) {
        const struct table_row *row = &table.rows[r];
        HOLDS(row->count >= table.header.count);
        HOLDS(row->number > (r ? row[-1].number : table.header.number));
        for (size_t c = 0; c < table.header.count && cells < MOST_CELLS; c++, cells++)
            check_cell(&arena, &table, row, c);
    }
    arena_free(&arena);
    return 0;
}
