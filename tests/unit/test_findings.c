#include "agreement/findings.h"
#include "agreement/learning.h"
#include "agreement/match.h"
#include "base/random.h"
#include "base/text.h"
#include "support/unit.h"

enum { TOLERANCE_US = 50000, MOST_SPANS = 12 };

/* How many findings have each outcome. */
static void judge(struct span_list events, struct span_list marks, size_t counts[5])
{
    struct arena arena = {0};
    struct eeg_error err;
    struct finding *findings;
    size_t count;
    assert_ok(find_against(&arena, events, marks, TOLERANCE_US, &findings, &count, &err), err);
    for (size_t i = 0; i < count; i++)
        counts[findings[i].outcome]++;
    arena_free(&arena);
}

static void finds_as_many_as_the_match_by_time(void **state)
{
    (void)state;
    static const int64_t scorers[] = {0, 1};
    static const bool done[] = {true, true};
    struct match_rule rule = match_rule_default(MATCH_TIME);
    struct rng rng = {5};
    for (int round = 0; round < 300; round++) {
        struct classed_span spans[2][MOST_SPANS];
        struct wave_mark waves[MOST_SPANS];
        size_t sizes[2] = {0}, counts[5] = {0};
        for (size_t i = 0; i < MOST_SPANS; i++) {
            size_t side = rng_below(&rng, 2);
            int64_t start = 25000 * (int64_t)rng_below(&rng, 80);
            int64_t duration = 25000 * (1 + (int64_t)rng_below(&rng, 16));
            spans[side][sizes[side]++] =
                (struct classed_span){.start_us = start, .duration_us = duration};
            waves[i] = (struct wave_mark){.id = (int64_t)i,
                                          .scorer = (int64_t)side,
                                          .start_us = start,
                                          .duration_us = duration};
        }
        struct match_counts totals[4] = {0};
        struct eeg_error err;
        assert_ok(match_recording(waves, MOST_SPANS, &rule, scorers, done, 2, totals, &err), err);
        judge((struct span_list){spans[0], sizes[0]}, (struct span_list){spans[1], sizes[1]},
              counts);
        assert_int_equal(counts[FINDING_FOUND], totals[1].matched_a);
        assert_int_equal(counts[FINDING_MISSED], sizes[0] - totals[1].matched_a);
        assert_int_equal(counts[FINDING_EXTRA], sizes[1] - totals[1].matched_b);
    }
}

static void own_class_comes_first_and_unresolved_last(void **state)
{
    (void)state;
    struct classed_span events[] = {
        {0, 100000, 0, true},
        {0, 200000, 1, false},
        {0, 300000, 2, false},
        {5000000, 100000, 0, true},
    };
    struct classed_span marks[] = {
        {0, 100000, 2, false},
        {5000000, 100000, 1, false},
        {5000000, 200000, 2, false},
    };
    size_t counts[5] = {0};
    judge((struct span_list){events, COUNT_OF(events)}, (struct span_list){marks, COUNT_OF(marks)},
          counts);
    const size_t expected[5] = {
        [FINDING_FOUND] = 1, [FINDING_MISSED] = 1, [FINDING_UNRESOLVED] = 3};
    assert_memory_equal(counts, expected, sizeof counts);
}

static void the_others_may_tie(void **state)
{
    (void)state;
    assert_int_equal(majority_without((int64_t[]){2, 1, 0}, 3, 0), UNCLASSED);
    assert_int_equal(majority_without((int64_t[]){2, 1, 0}, 3, 1), 0);
    assert_int_equal(majority_without((int64_t[]){1, 2, 2}, 3, 1), 2);
    assert_int_equal(majority_without((int64_t[]){0, 1, 0}, 3, 1), UNCLASSED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finds_as_many_as_the_match_by_time),
        cmocka_unit_test(own_class_comes_first_and_unresolved_last),
        cmocka_unit_test(the_others_may_tie),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
