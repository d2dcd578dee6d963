#include "support/unit.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "formats/float_text.h"

static void check_like_printf(float value)
{
    char ours[FLOAT_TEXT_ROOM + 1], expected[FLOAT_TEXT_ROOM];
    ours[float_to_text(value, ours)] = '\0';
    (void)snprintf(expected, sizeof expected, "%.9g", (double)value);
    assert_string_equal(ours, expected);
}

static void zeros_extremes_and_ties_match_printf(void **state)
{
    (void)state;
    const float values[] = {0,    FLT_MAX, FLT_MIN,      FLT_TRUE_MIN,
                            0.5F, 120,     1048576.125F, 1048576.375F};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        check_like_printf(values[i]);
        check_like_printf(-values[i]);
    }
}

static void the_neighbours_of_each_power_of_ten_match_printf(void **state)
{
    (void)state;
    for (int exponent = -6; exponent <= 10; exponent++) {
        float power = (float)pow(10, exponent);
        check_like_printf(nextafterf(power, 0));
        check_like_printf(power);
        check_like_printf(nextafterf(power, INFINITY));
    }
}

static void random_floats_match_printf(void **state)
{
    (void)state;
    struct rng rng = {0};
    for (int i = 0; i < 100000; i++) {
        uint64_t bits = rng_next(&rng);
        float value = ldexpf((float)(bits >> 40), (int)(bits % 48) - 40);
        check_like_printf(i % 2 ? value : -value);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zeros_extremes_and_ties_match_printf),
        cmocka_unit_test(the_neighbours_of_each_power_of_ten_match_printf),
        cmocka_unit_test(random_floats_match_printf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
