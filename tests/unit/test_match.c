#include "agreement/match.h"
#include "base/text.h"
#include "support/marks.h"
#include "support/unit.h"

static const int64_t scorers[] = {0, 1, 2};
static const bool all_done[] = {true, true, true};

static void add(struct match_counts totals[9], const struct wave_mark *marks, size_t count,
                struct match_rule rule, const bool *done)
{
    struct eeg_error err;
    assert_ok(match_recording(marks, count, &rule, scorers, done, 3, totals, &err), err);
}

/* Between scorers 0 and 1. */
static struct match_counts match(const struct wave_mark *marks, size_t count,
                                 struct match_rule rule)
{
    struct match_counts totals[9] = {0};
    add(totals, marks, count, rule, all_done);
    assert_int_equal(totals[1].matched_a, totals[3].matched_b);
    assert_int_equal(totals[1].marks_b, totals[3].marks_a);
    return totals[1];
}

static void edges_match_many_to_one(void **state)
{
    (void)state;
    /* One long box covers two of scorer 0's four marks; a third has the opposite sign. */
    struct wave_mark marks[] = {
        mark_of(1, 0, 0, 100, UP),   mark_of(2, 0, 200, 300, UP), mark_of(3, 0, 300, 400, DOWN),
        mark_of(4, 0, 900, 990, UP), mark_of(5, 1, 0, 400, UP),   mark_of(6, 2, 900, 990, UP),
    };
    struct match_rule rule = match_rule_default(MATCH_EDGE);
    struct match_counts counts = match(marks, COUNT_OF(marks), rule);
    struct f_score score = f_score_from_counts(&counts);
    assert_near(score.precision.value, 0.5, 1e-15);
    assert_near(score.recall.value, 1, 1e-15);
    assert_near(score.f.value, 2.0 / 3, 1e-15);
    rule.edge.polarity = POLARITY_ABSOLUTE;
    assert_int_equal(match(marks, COUNT_OF(marks), rule).matched_a, 3);
    counts = match(marks, COUNT_OF(marks), match_rule_default(MATCH_TIME));
    assert_int_equal(counts.matched_a, 1);
    assert_int_equal(counts.matched_b, 1);
}

static void the_tolerance_is_inclusive(void **state)
{
    (void)state;
    struct wave_mark marks[] = {{.duration_us = 100000},
                                {.id = 1, .scorer = 1, .start_us = 150000}};
    assert_int_equal(match(marks, 2, match_rule_default(MATCH_TIME)).matched_a, 1);
    marks[1].start_us++;
    assert_int_equal(match(marks, 2, match_rule_default(MATCH_TIME)).matched_a, 0);
}

static void a_long_mark_leaves_the_first_partner_to_a_short_one(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 0, 0, 900, UP), mark_of(2, 0, 100, 200, UP),
                                mark_of(3, 1, 50, 150, UP), mark_of(4, 1, 700, 800, UP)};
    assert_int_equal(match(marks, 4, match_rule_default(MATCH_TIME)).matched_a, 2);
}

enum { RANDOM_MARKS = 18 };

/* Tries every way of pairing scorer 0's marks from `next` on with scorer 1's free ones. */
static size_t most_pairs(const struct wave_mark *marks, size_t next, uint32_t taken, int64_t reach)
{
    if (next == RANDOM_MARKS) return 0;
    size_t most = most_pairs(marks, next + 1, taken, reach);
    const struct wave_mark *a = &marks[next];
    for (size_t j = 0; j < RANDOM_MARKS && a->scorer == 0; j++) {
        const struct wave_mark *b = &marks[j];
        if (b->scorer != 1 || taken >> j & 1 ||
            b->start_us > a->start_us + a->duration_us + reach ||
            a->start_us > b->start_us + b->duration_us + reach)
            continue;
        size_t with = 1 + most_pairs(marks, next + 1, taken | 1U << j, reach);
        if (with > most) most = with;
    }
    return most;
}

static void pairs_off_as_many_as_an_exhaustive_search(void **state)
{
    (void)state;
    struct rng rng = {4};
    for (int round = 0; round < 500; round++) {
        struct wave_mark marks[RANDOM_MARKS];
        marks_at_random(&rng, marks, RANDOM_MARKS);
        struct match_rule rule = {.kind = MATCH_TIME, .tolerance_us = round % 3 * 2000};
        assert_int_equal(match(marks, RANDOM_MARKS, rule).matched_a,
                         most_pairs(marks, 0, 0, rule.tolerance_us));
    }
}

static void only_recordings_that_both_have_done_count(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 0, 0, 100, UP), mark_of(2, 1, 0, 100, UP),
                                mark_of(3, 2, 0, 100, UP), mark_of(4, 77, 0, 100, UP)};
    for (enum match_kind kind = MATCH_EDGE; kind <= MATCH_TIME; kind++) {
        struct match_counts totals[9] = {0};
        add(totals, marks, 4, match_rule_default(kind), (bool[]){true, true, false});
        add(totals, marks, 1, match_rule_default(kind), (bool[]){true, true, false});
        add(totals, marks, 4, match_rule_default(kind), (bool[]){true, false, false});
        assert_memory_equal(&totals[1], (&(struct match_counts){2, 2, 1, 1, .matched_b = 1}),
                            sizeof *totals);
        assert_memory_equal(&totals[2], &(struct match_counts){0}, sizeof *totals);
    }
}

static void nothing_to_count_gives_a_reason(void **state)
{
    (void)state;
    struct f_score score = f_score_from_counts(&(struct match_counts){0});
    assert_true(score.precision.reason && score.recall.reason && score.f.reason);
    score = f_score_from_counts(&(struct match_counts){.recordings = 1});
    assert_true(score.precision.reason && score.recall.reason && score.f.reason);
    score = f_score_from_counts(&(struct match_counts){.recordings = 1, .marks_a = 3});
    assert_true(!score.precision.reason && score.recall.reason && !score.f.reason);
    assert_near(score.f.value, 0, 0);
    score = f_score_from_counts(&(struct match_counts){1, 3, .marks_b = 2});
    assert_null(score.f.reason);
    assert_near(score.f.value, 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_match_many_to_one),
        cmocka_unit_test(the_tolerance_is_inclusive),
        cmocka_unit_test(a_long_mark_leaves_the_first_partner_to_a_short_one),
        cmocka_unit_test(pairs_off_as_many_as_an_exhaustive_search),
        cmocka_unit_test(only_recordings_that_both_have_done_count),
        cmocka_unit_test(nothing_to_count_gives_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, marks_free);
}
