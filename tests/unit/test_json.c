#include "support/unit.h"

#include "formats/json.h"

/* A negative number stands for a row that found no memory. */
static json_t *number_to_json(const void *numbers, size_t index)
{
    int number = ((const int *)numbers)[index];
    return number < 0 ? NULL : json_pack("{s:i}", "n", number);
}

static void rows_join_the_object_that_was_written(void **state)
{
    (void)state;
    struct buffer out = {0};
    buffer_text(&out, "{\"id\":1}");
    json_add_rows_to_buffer("none", NULL, 0, number_to_json, &out);
    json_add_rows_to_buffer("two", (int[]){3, 4}, 2, number_to_json, &out);
    assert_false(out.failed);
    assert_string_equal(out.bytes, "{\"id\":1,\"none\":[],\"two\":[{\"n\":3},{\"n\":4}]}");
    buffer_free(&out);
}

static void a_row_that_fails_spoils_the_buffer_for_good(void **state)
{
    (void)state;
    struct buffer out = {0};
    buffer_text(&out, "{\"id\":1}");
    json_add_rows_to_buffer("cut", (int[]){3, -1, 4}, 3, number_to_json, &out);
    json_add_rows_to_buffer("none", NULL, 0, number_to_json, &out);
    assert_true(out.failed);
    buffer_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_join_the_object_that_was_written),
        cmocka_unit_test(a_row_that_fails_spoils_the_buffer_for_good),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
