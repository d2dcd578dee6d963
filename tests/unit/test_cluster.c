#include <inttypes.h>
#include <string.h>

#include "agreement/cluster.h"
#include "base/buffer.h"
#include "base/text.h"
#include "support/marks.h"
#include "support/unit.h"

enum { RANDOM_MARKS = 24 };

static struct arena arena;

static struct mark_clustering cluster(const struct wave_mark *marks, size_t count,
                                      struct edge_rule rule)
{
    struct mark_clustering result;
    struct eeg_error err;
    assert_ok(cluster_marks(&arena, marks, count, &rule, 2, &result, &err), err);
    return result;
}

/* Such as "[1* 2 (3)]2": the ids of members, with a star on the centre; shared ids; scorers. */
static const char *spell(const struct wave_mark *marks, size_t count, struct edge_rule rule)
{
    struct mark_clustering result = cluster(marks, count, rule);
    struct buffer text = {0};
    for (const struct mark_cluster *c = result.clusters; c < result.clusters + result.count; c++) {
        buffer_text(&text, c == result.clusters ? "[" : " [");
        for (size_t i = 0; i < c->member_count; i++)
            buffer_format(&text, "%s%" PRId64 "%s", i ? " " : "", marks[c->members[i].mark].id,
                          c->members[i].mark == c->centre ? "*" : "");
        for (size_t i = 0; i < c->shared_count; i++)
            buffer_format(&text, " (%" PRId64 ")", marks[c->shared[i].mark].id);
        buffer_format(&text, "]%zu", c->scorers);
    }
    const char *copy = arena_text(&arena, text.bytes, text.length);
    buffer_free(&text);
    return copy;
}

#define OVERLAP edge_rule_default(CLUSTER_OVERLAP)
#define PADDED edge_rule_default(CLUSTER_PADDED)
#define assert_clusters(marks, rule, text) \
    assert_string_equal(spell(marks, COUNT_OF(marks), rule), text)

static void no_marks_give_no_clusters(void **state)
{
    (void)state;
    assert_int_equal(cluster(NULL, 0, OVERLAP).count, 0);
}

static void padded_joins_chains_and_minds_the_length(void **state)
{
    (void)state;
    /* C(1, 2) = C(2, 3) = .8 and C(1, 3) = .6. Mark 4 holds them all, but its C is .5. */
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 20, 120, UP),
                                mark_of(3, 3, 40, 140, UP), mark_of(4, 4, 0, 400, UP)};
    assert_clusters(marks, PADDED, "[4*]1 [1 2* 3]3");
    struct mark_cluster chain = cluster(marks, 4, PADDED).clusters[1];
    assert_near(chain.members[0].centrality, 1 + 0.8 + 0.6, 1e-12);
    assert_near(chain.members[1].centrality, 1 + 0.8 + 0.8, 1e-12);
}

static void an_edge_needs_both_overlap_and_correlation(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 80, UP), mark_of(2, 2, 40, 120, UP),
                                mark_of(3, 3, 84, 164, UP), mark_of(4, 4, 0, 80, ACROSS)};
    assert_clusters(marks, OVERLAP, "[1* 2]2 [4*]1 [3*]1");
}

static void a_container_that_reaches_one_cluster_joins_it(void **state)
{
    (void)state;
    /* 1 and 2 have C = .6; each has C = sqrt(100 / 140) = .85 with 3, which is thus the centre. */
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 40, 140, UP),
                                mark_of(3, 3, 0, 140, UP)};
    assert_clusters(marks, OVERLAP, "[1 3* 2]3");
}

static void a_box_over_a_run_of_spikes_is_shared_and_fuses_nothing(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, UP), mark_of(2, 1, 200, 300, UP),
                                mark_of(3, 2, 200, 300, UP), mark_of(4, 3, 0, 400, UP)};
    assert_clusters(marks, OVERLAP, "[1* (4)]2 [2* 3 (4)]3");
    struct mark_clustering result = cluster(marks, 4, OVERLAP);
    assert_true(result.clusters[0].kept);
    assert_near(result.clusters[0].members[0].centrality, 1, 1e-12);
    assert_near(result.clusters[0].shared[0].centrality, 0.5, 1e-12);
    assert_near(result.clusters[1].shared[0].centrality, 0.5 + 0.5, 1e-12);
}

static void equal_spans_do_not_contain_each_other(void **state)
{
    (void)state;
    /* Were 2 and 3 set aside, 1 and 4 would be two clusters that share them. */
    struct wave_mark marks[] = {mark_of(1, 1, 0, 80, UP), mark_of(2, 2, 40, 120, UP),
                                mark_of(3, 3, 40, 120, UP), mark_of(4, 4, 80, 160, UP)};
    assert_clusters(marks, OVERLAP, "[1 2* 3 4]4");
}

static void a_mark_is_set_aside_for_containing_an_unlike_one(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 80, UP), mark_of(2, 2, 40, 120, UP),
                                mark_of(3, 3, 80, 160, UP), mark_of(4, 4, 72, 88, ACROSS)};
    assert_clusters(marks, OVERLAP, "[1* (2)]2 [4*]1 [3* (2)]2");
}

static void set_aside_marks_without_an_edge_cluster_among_themselves(void **state)
{
    (void)state;
    /* Round one places 1 and 2; round two has 3 and 4, which share 5; round three is for 6 and 7.
     */
    struct wave_mark marks[] = {
        mark_of(1, 1, 40, 60, ACROSS), mark_of(2, 1, 240, 260, ACROSS), mark_of(3, 2, 20, 100, UP),
        mark_of(4, 2, 220, 300, UP),   mark_of(5, 3, 12, 320, UP),      mark_of(6, 4, 0, 400, DOWN),
        mark_of(7, 5, 0, 400, DOWN),
    };
    assert_clusters(marks, OVERLAP, "[6* 7]2 [3* (5)]2 [1*]1 [4* (5)]2 [2*]1");
}

static void a_mark_that_joined_late_draws_no_others_in(void **state)
{
    (void)state;
    /* 3 has an edge to 2 alone, and 2 is no member until the set-aside marks are placed. */
    struct wave_mark marks[] = {mark_of(1, 1, 0, 40, UP), mark_of(2, 2, 0, 200, UP),
                                mark_of(3, 3, 100, 300, UP), mark_of(4, 4, 240, 280, ACROSS)};
    assert_clusters(marks, OVERLAP, "[1* 2]2 [3*]1 [4*]1");
}

static void ties_go_to_the_earlier_start_then_the_lower_id(void **state)
{
    (void)state;
    struct wave_mark shifted[] = {mark_of(1, 1, 10, 100, "3917"), mark_of(2, 2, 2, 96, "2806")};
    assert_clusters(shifted, OVERLAP, "[2* 1]2");
    struct wave_mark alike[] = {mark_of(9, 1, 0, 99, "391"), mark_of(5, 2, 0, 99, "391"),
                                mark_of(7, 3, 0, 99, "391")};
    assert_clusters(alike, OVERLAP, "[5* 7 9]3");
}

static void rounding_does_not_break_a_tie(void **state)
{
    (void)state;
    /* Marks 1 and 2 are one waveform at two gains, so only rounding tells them apart. */
    struct rng rng = {3};
    for (int round = 0; round < 50; round++) {
        float samples[3][64];
        struct wave_mark marks[3];
        for (size_t i = 0; i < 64; i++) {
            double value = rng_normal(&rng);
            samples[0][i] = (float)value;
            samples[1][i] = (float)(value * 3.7);
            samples[2][i] = (float)(value + 0.5 * rng_normal(&rng));
        }
        for (int m = 0; m < 3; m++)
            marks[m] = (struct wave_mark){m + 1, m, 0, 250000, .wave = {256, 0, samples[m], 64}};
        assert_clusters(marks, OVERLAP, "[1* 2 3]3");
    }
}

static void size_counts_scorers_not_marks(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, UP), mark_of(2, 1, 0, 100, UP)};
    assert_clusters(marks, OVERLAP, "[1* 2]1");
    assert_false(cluster(marks, 2, OVERLAP).clusters[0].kept);
    struct mark_clustering result;
    struct edge_rule rule = OVERLAP;
    struct eeg_error err;
    assert_ok(cluster_marks(&arena, marks, 2, &rule, 1, &result, &err), err);
    assert_true(result.clusters[0].kept);
}

static void polarity_decides_a_phase_reversal(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 20, 120, DOWN),
                                mark_of(3, 3, 40, 140, UP), mark_of(4, 4, 0, 100, ACROSS)};
    struct edge_rule rule = OVERLAP;
    assert_clusters(marks, rule, "[1* 3]2 [4*]1 [2*]1");
    assert_int_equal(cluster(marks, 4, rule).split_by_sign, 2);
    rule.polarity = POLARITY_ABSOLUTE;
    assert_clusters(marks, rule, "[4*]1 [1 2* 3]3");
    assert_int_equal(cluster(marks, 4, rule).split_by_sign, 0);
    rule = PADDED;
    rule.polarity = POLARITY_ABSOLUTE;
    assert_clusters(marks, rule, "[4*]1 [1 2* 3]3");
}

static void marks_without_signal_stand_alone(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(1, 1, 0, 100, "5"), mark_of(2, 2, 0, 100, "5"),
                                mark_of(3, 3, 0, 100, "_"), mark_of(4, 4, 50, 50, UP)};
    assert_clusters(marks, OVERLAP, "[1*]1 [2*]1 [3*]1 [4*]1");
    assert_near(cluster(marks, 4, OVERLAP).clusters[2].members[0].centrality, 0, 0);
}

static struct wave_mark timed(int64_t id, int64_t scorer, int64_t start_ms, int64_t end_ms)
{
    struct wave_mark mark = {.id = id,
                             .scorer = scorer,
                             .start_us = start_ms * 1000,
                             .duration_us = (end_ms - start_ms) * 1000};
    mark_by_time(&mark);
    return mark;
}

static void a_timed_mark_fuses_no_waveforms_and_is_not_their_centre(void **state)
{
    (void)state;
    struct wave_mark one[] = {mark_of(1, 1, 1000, 1400, UP), timed(2, 2, 1200, 1200),
                              timed(3, 3, 1200, 1200)};
    assert_clusters(one, OVERLAP, "[1* 2 3]3");
    assert_clusters(one, PADDED, "[1* 2 3]3");
    struct wave_mark two[] = {mark_of(1, 1, 1000, 1400, UP), mark_of(2, 2, 1000, 1400, ACROSS),
                              timed(3, 3, 1200, 1200)};
    assert_clusters(two, OVERLAP, "[1* (3)]2 [2* (3)]2");
    assert_clusters(two, PADDED, "[1* (3)]2 [2* (3)]2");
}

static void timed_marks_join_by_overlap_and_like_length(void **state)
{
    (void)state;
    struct wave_mark instants[] = {timed(1, 1, 1000, 1000), timed(2, 2, 1050, 1050),
                                   timed(3, 3, 1101, 1101)};
    assert_clusters(instants, OVERLAP, "[1* 2]2 [3*]1");
    struct wave_mark seizure[] = {timed(1, 1, 0, 50000), timed(2, 2, 5000, 60000),
                                  timed(3, 3, 12000, 70000), mark_of(4, 4, 20000, 20200, UP)};
    assert_clusters(seizure, OVERLAP, "[1 2* 3]3 [4*]1");
}

static void input_order_and_a_shift_in_time_change_nothing(void **state)
{
    (void)state;
    struct rng rng = {1};
    for (int round = 0; round < 200; round++) {
        struct wave_mark marks[RANDOM_MARKS], moved[RANDOM_MARKS];
        size_t order[RANDOM_MARKS];
        marks_at_random(&rng, marks, RANDOM_MARKS);
        for (size_t i = 0; i < RANDOM_MARKS; i++)
            order[i] = i;
        rng_shuffle(&rng, order, RANDOM_MARKS);
        for (size_t i = 0; i < RANDOM_MARKS; i++) {
            moved[i] = marks[order[i]];
            moved[i].start_us += INT64_C(86400000000);
            moved[i].wave.first += 86400000;
        }
        struct edge_rule rule = round % 2 ? OVERLAP : PADDED;
        rule.polarity = round % 4 < 2 ? POLARITY_SIGNED : POLARITY_ABSOLUTE;
        assert_clusters(moved, rule, spell(marks, RANDOM_MARKS, rule));
    }
}

/* The overlap method, word for word and with no regard for speed; a bit stands for a mark. */
static uint32_t neighbours(const struct wave_mark *marks, uint32_t of)
{
    struct edge_rule rule = OVERLAP;
    uint32_t found = 0;
    for (size_t i = 0; i < RANDOM_MARKS; i++) {
        for (size_t j = 0; j < RANDOM_MARKS && of >> i & 1; j++) {
            struct similarity similarity = mark_similarity(&marks[i], &marks[j]);
            if (edge_rule_joins(&rule, &similarity)) found |= 1U << j;
        }
    }
    return found;
}

static uint32_t containers(const struct wave_mark *marks, uint32_t among)
{
    uint32_t found = 0;
    for (size_t i = 0; i < RANDOM_MARKS; i++) {
        for (size_t j = 0; j < RANDOM_MARKS; j++) {
            int64_t before = marks[j].start_us - marks[i].start_us;
            int64_t after = marks[i].duration_us - marks[j].duration_us - before;
            if (among >> j & 1 && before >= 0 && after >= 0 && before + after > 0) found |= 1U << i;
        }
    }
    return found & among;
}

/* Each cluster as its members and shared marks together. */
static size_t cluster_slowly(const struct wave_mark *marks, uint32_t *clusters, uint32_t *shared)
{
    size_t count = 0;
    for (uint32_t left = (1U << RANDOM_MARKS) - 1, placed = 0; left; left &= ~placed) {
        uint32_t aside = containers(marks, left);
        for (uint32_t core = left & ~aside; core; core &= ~placed) {
            uint32_t component = core & -core;
            for (uint32_t before = 0; before != component;) {
                before = component;
                component |= neighbours(marks, component) & core;
            }
            clusters[count] = component | (neighbours(marks, component) & aside);
            *shared |= clusters[count] & placed;
            placed |= clusters[count++];
        }
    }
    return count;
}

static uint32_t bits_of(const struct cluster_place *places, size_t count)
{
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= 1U << places[i].mark;
    return bits;
}

static void agrees_with_a_literal_reading_of_the_method(void **state)
{
    (void)state;
    struct rng rng = {2};
    int rounds_with_shared = 0;
    for (int round = 0; round < 200; round++) {
        struct wave_mark marks[RANDOM_MARKS];
        uint32_t expected[RANDOM_MARKS], shared = 0;
        marks_at_random(&rng, marks, RANDOM_MARKS);
        size_t count = cluster_slowly(marks, expected, &shared);
        struct mark_clustering result = cluster(marks, RANDOM_MARKS, OVERLAP);
        assert_int_equal(result.count, count);
        for (size_t i = 0; i < count; i++) {
            const struct mark_cluster *c = &result.clusters[i];
            uint32_t whole = 0;
            for (size_t k = 0; k < count; k++)
                if (expected[k] >> c->centre & 1) whole = expected[k];
            assert_int_equal(bits_of(c->members, c->member_count), whole & ~shared);
            assert_int_equal(bits_of(c->shared, c->shared_count), whole & shared);
        }
        rounds_with_shared += shared != 0;
    }
    assert_true(rounds_with_shared > 50);
}

static void many_marks_are_fine_unless_they_all_overlap(void **state)
{
    (void)state;
    enum { MANY = 100000 };
    struct wave_mark *marks = ARENA_NEW(&arena, struct wave_mark, MANY);
    require(marks, "no memory");
    for (int64_t i = 0; i < MANY; i++)
        marks[i] = mark_of(i, i % 2, i / 2 * 8, i / 2 * 8 + 4, UP);
    assert_int_equal(cluster(marks, MANY, OVERLAP).count, MANY / 2);
    for (size_t i = 0; i < MANY; i++)
        marks[i].start_us = 0;
    struct mark_clustering result;
    struct edge_rule rule = OVERLAP;
    struct eeg_error err;
    assert_int_equal(cluster_marks(&arena, marks, MANY, &rule, 2, &result, &err), EEG_TOO_LARGE);
}

static void refuses_impossible_input(void **state)
{
    (void)state;
    struct wave_mark mark = mark_of(1, 1, 0, 100, UP);
    struct mark_clustering result;
    struct eeg_error err;
    struct edge_rule rule = OVERLAP;
    rule.omega = NAN;
    assert_int_equal(cluster_marks(&arena, &mark, 1, &rule, 2, &result, &err), EEG_INVALID);
    assert_non_null(strstr(err.message, "omega"));
    rule = OVERLAP;
    mark.wave.rate = 0;
    assert_int_equal(cluster_marks(&arena, &mark, 1, &rule, 2, &result, &err), EEG_INVALID);
    mark = (struct wave_mark){.start_us = 1, .duration_us = INT64_MAX};
    assert_int_equal(cluster_marks(&arena, &mark, 1, &rule, 2, &result, &err), EEG_INVALID);
}

static int free_all(void **state)
{
    arena_free(&arena);
    return marks_free(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_marks_give_no_clusters),
        cmocka_unit_test(padded_joins_chains_and_minds_the_length),
        cmocka_unit_test(an_edge_needs_both_overlap_and_correlation),
        cmocka_unit_test(a_container_that_reaches_one_cluster_joins_it),
        cmocka_unit_test(a_box_over_a_run_of_spikes_is_shared_and_fuses_nothing),
        cmocka_unit_test(equal_spans_do_not_contain_each_other),
        cmocka_unit_test(a_mark_is_set_aside_for_containing_an_unlike_one),
        cmocka_unit_test(set_aside_marks_without_an_edge_cluster_among_themselves),
        cmocka_unit_test(a_mark_that_joined_late_draws_no_others_in),
        cmocka_unit_test(ties_go_to_the_earlier_start_then_the_lower_id),
        cmocka_unit_test(rounding_does_not_break_a_tie),
        cmocka_unit_test(size_counts_scorers_not_marks),
        cmocka_unit_test(polarity_decides_a_phase_reversal),
        cmocka_unit_test(marks_without_signal_stand_alone),
        cmocka_unit_test(a_timed_mark_fuses_no_waveforms_and_is_not_their_centre),
        cmocka_unit_test(timed_marks_join_by_overlap_and_like_length),
        cmocka_unit_test(input_order_and_a_shift_in_time_change_nothing),
        cmocka_unit_test(agrees_with_a_literal_reading_of_the_method),
        cmocka_unit_test(many_marks_are_fine_unless_they_all_overlap),
        cmocka_unit_test(refuses_impossible_input),
    };
    return cmocka_run_group_tests(tests, NULL, free_all);
}
