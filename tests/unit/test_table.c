#include <string.h>

#include "base/text.h"
#include "formats/csv.h"
#include "formats/table.h"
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
        "Ratings,,\nid,a,b\n1,é,\n2,x y,z\n",
        "Round 1, site 2, day 3\nid;a;b\n1;é;\n2;x y;z\n",
        "Study\nExported,today\n,,\nid,a,b\n1,é,\n2,x y,z\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_string_equal(read_bytes(files[i], strlen(files[i])), "id|a|b/1|é|/2|x y|z/");
    assert_string_equal(READ("\xFF\xFEx\0\t\0\xE9\0\n\0"), "x|é/");
    assert_string_equal(READ("\xFE\xFF\0x\0\t\0\xE9\0\n"), "x|é/");
    assert_string_equal(READ("x\0\t\0\xE9\0\n\0"), "x|é/");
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
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
