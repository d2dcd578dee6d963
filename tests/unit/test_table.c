#include <string.h>

#include "base/text.h"
#include "formats/csv.h"
#include "formats/json.h"
#include "formats/table.h"
#include "support/mark_files.h"
#include "support/unit.h"

static struct arena arena;

/* The header and the rows as "a|b/1|2/", or the message of the refusal. */
static const char *read_bytes(const char *bytes, size_t length)
{
    struct table table;
    struct eeg_error err;
    if (table_parse(&arena, bytes, length, &table, &err) != EEG_OK)
        return arena_format(&arena, "%s", err.message);
    const char *text = "";
    for (size_t i = 0; i <= table.row_count; i++) {
        const struct table_row *row = i ? &table.rows[i - 1] : &table.header;
        for (size_t c = 0; c < table.header.count; c++)
            text = arena_format(&arena, "%s%s%c", text, row->cells[c],
                                c + 1 < table.header.count ? '|' : '/');
    }
    return text;
}

#define READ(literal) read_bytes(literal, sizeof(literal) - 1)
#define assert_refused(literal, part) \
    require(strstr(READ(literal), part), "'%s' lacks '%s'", READ(literal), part)

static void every_way_of_saving_gives_one_table(void **state)
{
    (void)state;
    static const char *const files[] = {
        "id,a,b\n1,é,\n2,x y,z\n",
        "id,a,b\r\n1,é,\r\n2,x y,z",
        "id,a,b\r1,é,\r2,x y,z\r",
        "id;a;b\n1;é;\n2;x y;z\n",
        "id\ta\tb\n1\té\t\n2\tx y\tz\n",
        "id|a|b\n1|é|\n2|x y|z\n",
        "\xEF\xBB\xBF\"id\",\"a\",\"b\"\n\"1\",\"é\",\"\"\n\"2\", \" x y \" ,\"z\"\n",
        "id,a,b\n1,\xE9,\n2,x y,z\n",
        "sep=;\r\nid;a;b\r\n1;é;\r\n2;x y;z\r\n",
        "\n \nid , a,\tb\n\n1,é\xC2\xA0, \n,,\n2,x y,z\n\n",
        "id,a,b,\n1,é,\n2,x y,z,,\n",
        "id,\ta,\tb\n1,\té,\t\n2,\tx y,\tz\n\x1A",
        "# by reader1, \"site\n# a, b, c\nid,a,b\n1,é,\n#\n2,x y\u202F,z\n# end, of, the, table\n",
        "id,a,b\n1,é,\nid,a,b\n2,x y,z\n",
        "id,a,b\n1,é,\n2,x y,z\nTotal,1,2\n",
        "Ratings,,\nid,a,b\n1,é,\n2,x y,z\n",
        "Round 1, site 2, day 3\nid;a;b\n1;é;\n2;x y;z\n",
        "Study\nExported,today\n,,\nid,a,b\n1,é,\n2,x y,z\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_string_equal(read_bytes(files[i], strlen(files[i])), "id|a|b/1|é|/2|x y|z/");
    assert_string_equal(READ("\xFF\xFEx\0\t\0\xE9\0\n\0"), "x|é/");
    assert_string_equal(READ("\xFE\xFF\0x\0\t\0\xE9\0\n"), "x|é/");
    assert_string_equal(READ("x\0\t\0\xE9\0\n\0"), "x|é/");
    assert_string_equal(READ("\x16\x04,\0x\0"), "Ж|x/");
    assert_string_equal(READ("#,a\n#1,b\n"), "#|a/#1|b/");
    assert_string_equal(READ("x,\x80\x92"), "x|€’/");
}

static void separators_inside_cells_stay_there(void **state)
{
    (void)state;
    assert_string_equal(READ("t;v\n1,5;2,5\n3,5;4,5\n"), "t|v/1,5|2,5/3,5|4,5/");
    assert_string_equal(READ("t,v\n1,a;b\n2,c;d\n"), "t|v/1|a;b/2|c;d/");
    assert_string_equal(READ("t,v\n\"a,\"\"b\"\"\nc\",5\" disk\n"), "t|v/a,\"b\"\nc|5\" disk/");
    assert_string_equal(READ("name\nreader1\nreader2\n"), "name/reader1/reader2/");
}

static void faults_name_their_row_and_column(void **state)
{
    (void)state;
    assert_refused("a,b,c\n1,2,3\n\n4,5\n", "Row 4, column 3: The row ends after column 2");
    assert_refused("a,b\r\n\"1\n1\",2\r\n3,4,5\r\n", "Row 3, column 3: '5'");
    assert_refused("a,b\n1,\"2\n3,4\n", "Row 2, column 2: A quotation mark opens");
    assert_refused("a,b\n\"1\"x,2\n", "Row 2, column 1: Text follows");
    assert_refused("id,a,A\n", "columns 2 and 3");
    /* A header one cell short, as R writes it, must not pass for a title. */
    assert_refused("a,b\n1,x,y\n2,x,x\n", "Row 2, column 3");
    assert_refused("i,a,b,\n1,x,y,\n,,,\n2,x,y,why?\n3,x,x,\n", "Row 4, column 4");
    assert_refused("", "empty");
    assert_refused(" \n,,\n", "empty");
    assert_refused("a,b\n1,\0\n", "NUL");
    assert_refused("\xFF\xFEx\0y", "not text");
    assert_refused("PK\3\4", "workbook");
}

static void finds_columns_and_missing_values_in_any_case(void **state)
{
    (void)state;
    struct table table;
    struct eeg_error err;
    size_t column = 0;
    assert_ok(table_parse(&arena, "x, ITEM ", 8, &table, &err), err);
    assert_true(table_find_column(&table, "item", &column));
    assert_int_equal(column, 1);
    assert_false(table_find_column(&table, "class", &column));
    assert_true(table_is_missing("") && table_is_missing("NA") && table_is_missing("n/a"));
    assert_false(table_is_missing("0") || table_is_missing("none"));
}

static void written_cells_stay_text_and_read_back(void **state)
{
    (void)state;
    const char *const cells[] = {"é", NULL, "-1.5", "=1+1", "@x", "-a", "x,\"y\"\nz", "+1;2"};
    struct buffer out = {0};
    csv_row(&out, cells, COUNT_OF(cells));
    assert_string_equal(out.bytes, "é,,-1.5,'=1+1,'@x,'-a,\"x,\"\"y\"\"\nz\",\"'+1;2\"\r\n");
    assert_string_equal(read_bytes(out.bytes, out.length), "é||-1.5|=1+1|@x|-a|x,\"y\"\nz|+1;2/");
    buffer_free(&out);
    csv_row(&out, (const char *[]){" =1", "\t=1"}, 2);
    assert_string_equal(out.bytes, "\"' =1\",\"'\t=1\"\r\n");
    buffer_free(&out);
}

/* The first column's times in microseconds, with "!" for each that is refused and "?" at the end
 * for each warning. */
static const char *times_in(const char *text)
{
    struct faults faults = {.arena = &arena};
    struct table table;
    struct eeg_error err;
    assert_ok(table_parse(&arena, text, strlen(text), &table, &err), err);
    const char *times = "";
    for (size_t i = 0; i < table.row_count; i++) {
        int64_t us = 0;
        size_t errors = faults.errors;
        bool good = table_time(&table, &table.rows[i], 0, &faults, &us);
        assert_int_equal(faults.errors, errors + !good);
        times = good ? arena_format(&arena, "%s%lld ", times, (long long)us)
                     : arena_format(&arena, "%s! ", times);
    }
    return arena_format(&arena, "%s%.*s", times, (int)faults.warnings, "???");
}

static void times_are_exact_in_every_spelling(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"t;x\n999999999.999999;x\n1e-6;x\n\u22120.25;x\n+.5;x\n",
         "999999999999999 1 -250000 500000 "},
        {"t;x\n0,000001;x\n1 234,5;x\n1.234,5;x\n1'234;x\n", "1 1234500000 1234500000 1234000000 "},
        {"t;x\n100:00:01.000001;x\n-0:00:01;x\n02:03,5;x\n", "360001000001 -1000000 123500000 "},
        {"t（ms）;x\n12;x\n", "12000 "},
        {"t (mm:ss);x\n12:30;x\n", "750000000 "},
        {"t_min;x\n1.5;x\n20 ms;x\n3\u00B5s;x\n", "90000000 20000 3 "},
        {"t;x\n12:30;x\n0:61:00;x\n1:02:03 PM;x\n1.2.2024;x\n1e;x\n0x10;x\ninf;x\n1e10;x\nNA;x\n",
         "! ! ! ! ! ! ! ! ! "},
        {"t (samples);x\n256;x\n", "! "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(times_in(cases[i][0]), cases[i][1]);
}

static void a_number_with_two_readings_is_never_misread_in_silence(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"t,x\n1.234,x\n", "1234000 "},
        {"t,x\n\"1,234\",x\n", "! "},
        {"t\tx\n1,234\tx\n", "! "},
        {"t\tx\n1,234\t0,5\n", "1234000 "},
        {"t\tx\n1,234\tx\n0.5\tx\n", "! 500000 "},
        {"t\tx\n1,234\tx\n2,000.5\tx\n", "1234000000 2000500000 "},
        {"t;x\n1,234;x\n2,345;x\n", "1234000 2345000 ?"},
        {"t;x\n1.234;x\n", "1234000 ?"},
        {"t;x\n1.234;0,5\n", "! "},
        {"t (ms);x\n1.234;x\n850;x\n", "! 850000 "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(times_in(cases[i][0]), cases[i][1]);
}

static void quotes_make_na_text_unless_everything_is_quoted(void **state)
{
    (void)state;
    struct table table;
    struct eeg_error err;
    static const char ours[] = "a,b\n\"NA\",NA\n", quoted[] = "\"a\",\"b\"\n\"NA\",\" x\"\n";
    assert_ok(table_parse(&arena, ours, strlen(ours), &table, &err), err);
    assert_string_equal(table_text(&table.rows[0], 0), "NA");
    assert_null(table_text(&table.rows[0], 1));
    assert_null(table_text(&table.rows[0], NO_COLUMN));
    assert_ok(table_parse(&arena, quoted, strlen(quoted), &table, &err), err);
    assert_null(table_text(&table.rows[0], 0));
    assert_string_equal(table_text(&table.rows[0], 1), "x");
}

static void the_limits_come_from_the_config(void **state)
{
    (void)state;
    struct config config = {.table_mib = 1, .table_rows = 2};
    struct table_options options = {.config = &config};
    struct faults faults = {.arena = &arena};
    struct table table;
    struct eeg_error err;
    static const char text[] = "a,b\n1,1\n2,2\n3,3\n";
    assert_ok(table_read(&arena, text, 12, &options, &faults, &table, &err), err);
    assert_int_equal(table_read(&arena, text, 16, &options, &faults, &table, &err), EEG_TOO_LARGE);
    assert_holds(err.message, "limits.table_rows");
    assert_ok(table_check_size(&config, 1 << 20, &err), err);
    assert_int_equal(table_check_size(&config, (1 << 20) + 1, &err), EEG_TOO_LARGE);
}

static void faults_past_the_cap_are_counted_and_hide_no_error(void **state)
{
    (void)state;
    struct faults faults = {.arena = &arena, .file = "a.csv"};
    struct eeg_error err;
    for (size_t row = 1; row <= 300; row++)
        faults_add(&faults, FAULT_WARNING, row, 0, "Odd.");
    assert_ok(faults_check(&faults, "bad", &err), err);
    faults_add(&faults, FAULT_ERROR, 7, 0, "Wrong \xFF.");
    assert_int_equal(faults_check(&faults, "bad", &err), EEG_INVALID);
    assert_string_equal(err.message, "a.csv: Row 7: Wrong ?.");
    json_t *json = faults_put(json_object(), &faults);
    struct buffer text = {0};
    json_to_buffer(json, &text);
    assert_holds(text.bytes,
                 "{\"errors\":1,\"warnings\":300,\"faults\":[{\"file\":\"a.csv\","
                 "\"row\":7,\"column\":null,\"message\":\"Wrong ?.\",\"severity\":\"error\"}");
    assert_int_equal(json_array_size(json_object_get(json, "faults")), FAULTS_LISTED + 1);
    buffer_free(&text);
    json_decref(json);
}

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_gives_one_table),
        cmocka_unit_test(separators_inside_cells_stay_there),
        cmocka_unit_test(faults_name_their_row_and_column),
        cmocka_unit_test(finds_columns_and_missing_values_in_any_case),
        cmocka_unit_test(written_cells_stay_text_and_read_back),
        cmocka_unit_test(times_are_exact_in_every_spelling),
        cmocka_unit_test(a_number_with_two_readings_is_never_misread_in_silence),
        cmocka_unit_test(quotes_make_na_text_unless_everything_is_quoted),
        cmocka_unit_test(the_limits_come_from_the_config),
        cmocka_unit_test(faults_past_the_cap_are_counted_and_hide_no_error),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
