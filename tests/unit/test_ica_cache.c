#include "support/unit.h"

#include "study/ica_cache.h"

enum { SAMPLES = 25000, ENTRY_BYTES = SAMPLES * sizeof(float) + 4096 };

static struct ica_cache_key key_of(float sample)
{
    struct ica_input input = {.channels = 1, .samples = 1, .microvolts = &sample};
    return ica_cache_key(1, &input, ICA_ALL_PAIRS, ICA_BACKEND_CPU);
}

static void keep(struct ica_cache *cache, int number, size_t samples)
{
    static float values[4 * SAMPLES];
    values[samples - 1] = (float)number;
    struct ica_cache_key key = key_of((float)number);
    ica_cache_keep(cache, &key,
                   &(struct ica_result){.channels = 1,
                                        .samples = samples,
                                        .count = 1,
                                        .components = values,
                                        .unmixing = values,
                                        .mixing = values,
                                        .variance_shares = values});
}

static bool holds(struct ica_cache *cache, int number)
{
    struct arena arena = {0};
    struct ica_result result;
    struct ica_cache_key key = key_of((float)number);
    bool found = ica_cache_find(cache, &key, &arena, &result);
    if (found) assert_near(result.components[result.samples - 1], number, 0);
    arena_free(&arena);
    return found;
}

static void the_entry_used_least_recently_makes_room(void **state)
{
    (void)state;
    struct ica_cache *cache = ica_cache_create(2 * (size_t)ENTRY_BYTES);
    require(cache, "no memory");
    keep(cache, 1, SAMPLES);
    keep(cache, 2, SAMPLES);
    keep(cache, 2, SAMPLES);
    assert_true(holds(cache, 1));
    keep(cache, 3, SAMPLES);
    keep(cache, 4, 3 * (size_t)SAMPLES);
    assert_true(holds(cache, 1) && holds(cache, 3));
    assert_false(holds(cache, 2) || holds(cache, 4));
    ica_cache_destroy(cache);
}

static void small_entries_are_bounded_in_number(void **state)
{
    (void)state;
    struct ica_cache *cache = ica_cache_create(SIZE_MAX / 2);
    require(cache, "no memory");
    for (int number = 1; number <= 257; number++)
        keep(cache, number, 1);
    assert_false(holds(cache, 1));
    assert_true(holds(cache, 2) && holds(cache, 257));
    ica_cache_destroy(cache);
}

static void a_key_tells_shapes_and_rounding_apart(void **state)
{
    (void)state;
    const float values[] = {1, 2};
    const double fine = 0.01, coarse = 1;
    const struct ica_input inputs[] = {
        {.channels = 2, .samples = 1, .microvolts = values},
        {.channels = 1, .samples = 2, .microvolts = values},
        {.channels = 1, .samples = 2, .microvolts = values, .rounding_noise = &fine},
        {.channels = 1, .samples = 2, .microvolts = values, .rounding_noise = &coarse},
    };
    struct ica_cache_key keys[4];
    for (size_t i = 0; i < 4; i++) {
        keys[i] = ica_cache_key(1, &inputs[i], ICA_ALL_PAIRS, ICA_BACKEND_CPU);
        for (size_t j = 0; j < i; j++)
            assert_memory_not_equal(&keys[i], &keys[j], sizeof *keys);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_entry_used_least_recently_makes_room),
        cmocka_unit_test(small_entries_are_bounded_in_number),
        cmocka_unit_test(a_key_tells_shapes_and_rounding_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
