#include "support/unit.h"

#include <string.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"
#include "base/random.h"
#include "base/text.h"

static void utf8_check_refuses_overlong_surrogate_and_cut_characters(void **state)
{
    (void)state;
    assert_true(text_is_utf8("\xC2\xB5V \xF0\x9F\xA7\xA0", 8));
    assert_false(text_is_utf8("\xB5V", 2));
    assert_false(text_is_utf8("\xE0\x80\xAF", 3));
    assert_false(text_is_utf8("\xED\xA0\x80", 3));
    assert_false(text_is_utf8("\xE2\x82\xAC", 2));
}

static void a_truncated_error_message_is_still_utf8(void **state)
{
    (void)state;
    struct buffer micros = {0};
    for (int i = 0; i < 400; i++)
        buffer_text(&micros, "\xC2\xB5");
    struct eeg_error err;
    assert_int_equal(EEG_FAIL(&err, EEG_INVALID, "bad", "%s", micros.bytes), EEG_INVALID);
    assert_int_equal(strlen(err.message), sizeof err.message - 1);
    assert_true(text_is_utf8(err.message, strlen(err.message)));
    buffer_free(&micros);
}

static void numbers_must_fill_their_text(void **state)
{
    (void)state;
    int64_t whole = 0;
    double real = 0;
    assert_true(text_to_int("-12", &whole) && whole == -12);
    assert_true(text_to_double("2.5e1", &real) && real == 25);
    const char *const bad[] = {"", " 1", "1x", "0x10", "nan", "inf", "1e999", "-"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(text_to_int(bad[i], &whole) || text_to_double(bad[i], &real));
    assert_false(text_to_int("9223372036854775808", &whole));
}

static void a_grown_array_keeps_its_elements_and_overflow_is_refused(void **state)
{
    (void)state;
    struct arena arena = {0};
    size_t *squares = NULL;
    for (size_t i = 0; i < 100; i++) {
        squares = arena_grow(&arena, squares, i, sizeof *squares);
        require(squares, "no memory");
        squares[i] = i * i;
    }
    for (size_t i = 0; i < 100; i++)
        assert_int_equal(squares[i], i * i);
    assert_null(arena_array(&arena, SIZE_MAX / 2, 4));
    arena_free(&arena);
}

static void formatting_grows_the_buffer(void **state)
{
    (void)state;
    struct buffer buffer = {0};
    buffer_format(&buffer, "%s%1000d", "a", 7);
    assert_int_equal(buffer.length, 1001);
    assert_string_equal(buffer.bytes + 999, " 7");
    buffer_free(&buffer);
}

static void the_generator_gives_splitmix64s_first_value(void **state)
{
    (void)state;
    struct rng rng = {0};
    assert_true(rng_next(&rng) == 0xE220A8397B1DCDAFU);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(utf8_check_refuses_overlong_surrogate_and_cut_characters),
        cmocka_unit_test(a_truncated_error_message_is_still_utf8),
        cmocka_unit_test(numbers_must_fill_their_text),
        cmocka_unit_test(a_grown_array_keeps_its_elements_and_overflow_is_refused),
        cmocka_unit_test(formatting_grows_the_buffer),
        cmocka_unit_test(the_generator_gives_splitmix64s_first_value),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
