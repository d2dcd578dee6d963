#include "agreement/f_figures.h"
#include "agreement/match_panel.h"
#include "base/text.h"
#include "support/unit.h"

static struct arena arena;
static struct eeg_error err;

enum { SECOND = 1000000 };

static void shifted_marks_stay_inside_and_out_of_gaps(void **state)
{
    (void)state;
    const struct mark_span stretches[] = {{0, 10000}, {15000, 500}, {20000, 30000}};
    struct mark_span spans[5 * (FIELD_MAX_SHIFTS + 1)] = {
        {0, 1000}, {49000, 1000}, {15100, 0}, {9000, 12000}, {1000, 45000}};
    assert_true(shift_spans(&arena, stretches, 3, &(struct rng){1}, FIELD_MAX_SHIFTS, spans, 5));
    size_t in_first = 0;
    for (size_t place = 5; place < COUNT_OF(spans); place++) {
        struct mark_span span = spans[place];
        size_t holders = 0;
        for (size_t i = 0; i < 3; i++)
            holders += span.start_us >= stretches[i].start_us &&
                       span.start_us + span.duration_us <=
                           stretches[i].start_us + stretches[i].duration_us;
        assert_int_equal(span.duration_us, spans[place % 5].duration_us);
        /* The last mark fits nowhere. */
        assert_true(place % 5 == 4 ? span.start_us == 1000 : holders == 1);
        in_first += place % 5 == 0 && span.start_us < 10000;
    }
    assert_near((double)in_first, FIELD_MAX_SHIFTS * 10000 / 40500.0, 1);
}

/* Over marks without waveforms, on a recording of `length_us`. */
static struct mark_field field_of(struct wave_mark *marks, size_t count, int64_t length_us,
                                  size_t shifts, struct rng *rng)
{
    struct mark_span *spans = ARENA_NEW(&arena, struct mark_span, (shifts + 1) * count);
    require(spans, "no memory");
    for (size_t i = 0; i < count; i++)
        spans[i] = (struct mark_span){marks[i].start_us, marks[i].duration_us};
    assert_true(
        shift_spans(&arena, &(struct mark_span){0, length_us}, 1, rng, shifts, spans, count));
    struct mark_field field = {&arena,
                               &err,
                               marks,
                               count,
                               shifts,
                               spans,
                               edge_rule_default(CLUSTER_OVERLAP),
                               .tolerance_us = 50000};
    assert_ok(field_begin(&field), err);
    return field;
}

/* Two readers mark the same second in the middle of 21. A shifted mark starts anywhere in 20 s. It
 * is within the tolerance over 2.1 s of those, and overlaps by half over 1 s. */
static void the_chance_level_is_the_share_of_places_that_match(void **state)
{
    (void)state;
    struct rng rng = {2};
    struct match_counts totals[2] = {0};
    for (size_t recording = 0; recording < 200; recording++) {
        struct wave_mark marks[2];
        for (int64_t i = 0; i < 2; i++)
            marks[i] = (struct wave_mark){i, i, INT64_C(10) * SECOND, SECOND, .timed = true};
        struct mark_field field = field_of(marks, 2, INT64_C(21) * SECOND, 25, &rng);
        bool to_read[2] = {0};
        assert_ok(field_find_candidates(&field, (bool[]){false, true, true, false}, 2, to_read),
                  err);
        struct mark_set a = {(size_t[]){0}, .count = 1}, b = {(size_t[]){1}, .count = 1};
        for (enum match_kind kind = MATCH_EDGE; kind <= MATCH_TIME; kind++) {
            struct match_counts counts;
            assert_ok(match_sets(&field, kind, &a, &b, &counts), err);
            match_counts_add(&totals[kind], &counts);
        }
    }
    for (enum match_kind kind = MATCH_EDGE; kind <= MATCH_TIME; kind++) {
        struct f_figures figures;
        struct match_rows rows = {&(struct match_row){.counts = totals[kind]}, 1};
        assert_ok(f_of_pair(rows, (struct resampling){0}, &figures, &err), err);
        assert_near(figures.score.f.value, 1, 0);
        assert_near(figures.chance, kind == MATCH_EDGE ? 1 / 20.0 : 2.1 / 20, 0.005);
    }
}

/* The sweep against a comparison of every mark with every other, in each layer. */
static void finds_the_edges_of_every_shifted_copy(void **state)
{
    (void)state;
    enum { COUNT = 40, SHIFTS = 3 };
    struct rng rng = {3};
    struct wave_mark marks[COUNT];
    size_t indices[2][COUNT];
    struct mark_set sets[2] = {{.marks = indices[0]}, {.marks = indices[1]}};
    for (size_t i = 0; i < COUNT; i++) {
        marks[i] =
            (struct wave_mark){(int64_t)i, (int64_t)(i % 2), (int64_t)rng_below(&rng, 9000000),
                               100000 + (int64_t)rng_below(&rng, 400000), .timed = true};
        sets[i % 2].marks[sets[i % 2].count++] = i;
    }
    struct mark_field field = field_of(marks, COUNT, INT64_C(10) * SECOND, SHIFTS, &rng);
    bool to_read[COUNT] = {0};
    struct match_counts counts;
    assert_ok(field_find_candidates(&field, (bool[]){false, true, true, false}, 2, to_read), err);
    assert_ok(match_sets(&field, MATCH_EDGE, &sets[0], &sets[1], &counts), err);
    double matched[2] = {0};
    for (size_t turn = 0; turn < 2 * (size_t)(SHIFTS + 1); turn++) {
        struct wave_mark placed[COUNT];
        for (size_t i = 0; i < COUNT; i++) {
            placed[i] = marks[i];
            if (i % 2 == turn % 2) placed[i].start_us = field.spans[turn / 2 * COUNT + i].start_us;
        }
        for (size_t a = 0; a < COUNT; a += 2) {
            bool any = false;
            for (size_t b = 1; b < COUNT; b += 2)
                any |= marks_join(&field.rule, &placed[a], &placed[b]);
            matched[turn >= 2] += any;
        }
    }
    assert_true(matched[0] > 0 && matched[1] > 0);
    assert_near((double)counts.matched_a, matched[0] / 2, 0);
    assert_near(counts.chance_a, matched[1] / (2 * SHIFTS), 1e-12);
}

/* A patient's events are found by each reader with a chance of the patient's own, uniform from 0.3
 * to 0.9. So precision, recall and F are all E[p^2] / E[p] = 0.39 / 0.6. */
static void intervals_cover_the_planted_f(void **state)
{
    (void)state;
    enum { STUDIES = 600, PATIENTS = 25, CLIPS = 2, ROWS = PATIENTS * CLIPS };
    const double truth = 0.65;
    struct rng rng = {4};
    size_t covered[4] = {0};
    for (size_t study = 0; study < STUDIES; study++) {
        struct match_row rows[ROWS];
        double found = 0;
        for (size_t i = 0; i < ROWS; i++) {
            if (i % CLIPS == 0) found = 0.3 + 0.6 * rng_uniform(&rng);
            rows[i] = (struct match_row){.unit = (uint32_t)(i / CLIPS), .counts.recordings = 1};
            for (size_t events = 5 + rng_below(&rng, 20); events > 0; events--) {
                bool a = rng_uniform(&rng) < found, b = rng_uniform(&rng) < found;
                match_counts_add(&rows[i].counts,
                                 &(struct match_counts){0, a, b, a && b, .matched_b = a && b});
            }
        }
        struct f_figures pair;
        struct f_pooled pool;
        struct resampling resampling = {study, 200};
        assert_ok(f_of_pair((struct match_rows){rows, ROWS}, resampling, &pair, &err), err);
        assert_ok(f_of_pool((struct match_rows){rows, ROWS}, PATIENTS, resampling, &pool, &err),
                  err);
        const struct figure each[] = {pair.score.precision, pair.score.recall, pair.score.f,
                                      pool.f};
        for (size_t f = 0; f < COUNT_OF(each); f++)
            covered[f] += each[f].has_interval && each[f].low <= truth && truth <= each[f].high;
    }
    for (size_t f = 0; f < COUNT_OF(covered); f++) {
        print_message("coverage %.3f\n", (double)covered[f] / STUDIES);
        assert_in_range(covered[f], STUDIES * 92 / 100, STUDIES * 97 / 100);
    }
}

/* Two groups of five are drawn from one population of readers, who find 40% to 90% of the events.
 * An interval over patients alone would take the luck of that draw for a difference. */
static void groups_from_one_population_seldom_differ(void **state)
{
    (void)state;
    enum { STUDIES = 200, READERS = 10, PATIENTS = 12, EVENTS = 60 };
    static struct match_row rows[READERS * READERS * PATIENTS];
    const size_t group_of[READERS] = {0, 0, 0, 0, 0, 1, 1, 1, 1, 1};
    const struct f_groups groups = {group_of, READERS, PATIENTS, 0, 1};
    struct rng rng = {5};
    size_t covered = 0;
    double width = 0;
    for (size_t study = 0; study < STUDIES; study++) {
        uint64_t found[READERS][PATIENTS] = {{0}};
        for (size_t reader = 0; reader < READERS; reader++) {
            double share = 0.4 + 0.5 * rng_uniform(&rng);
            for (size_t i = 0; i < (size_t)PATIENTS * EVENTS; i++)
                found[reader][i / EVENTS] |= (uint64_t)(rng_uniform(&rng) < share) << i % EVENTS;
        }
        size_t count = 0;
        for (uint32_t i = 0; i < COUNT_OF(rows); i++) {
            uint32_t a = i / PATIENTS / READERS, b = i / PATIENTS % READERS, unit = i % PATIENTS;
            size_t both = (size_t)__builtin_popcountll(found[a][unit] & found[b][unit]);
            struct match_counts counts = {1, (size_t)__builtin_popcountll(found[a][unit]),
                                          (size_t)__builtin_popcountll(found[b][unit]), both,
                                          .matched_b = both};
            if (a < b) rows[count++] = (struct match_row){0, a, b, unit, counts};
        }
        struct f_group_comparison out;
        assert_ok(f_compare_groups((struct match_rows){rows, count}, &groups,
                                   (struct resampling){study, 100}, &out, &err),
                  err);
        covered +=
            out.difference.has_interval && out.difference.low <= 0 && out.difference.high >= 0;
        width += (out.difference.high - out.difference.low) / STUDIES;
    }
    print_message("coverage %.3f, width %.3f\n", (double)covered / STUDIES, width);
    assert_true(covered >= STUDIES * 92 / 100);
    /* The difference has a standard deviation of 0.09, so t at 8 degrees of freedom gives 0.42. */
    assert_true(width < 0.6);
}

static void a_tie_is_neither_a_hit_nor_a_miss(void **state)
{
    (void)state;
    /* Of readers 1 to 4, three mark the first and the last event, two the second, one the third. */
    static const int64_t marked[][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {2, 0}, {3, 0},
                                        {1, 1}, {2, 1}, {4, 2}, {2, 3}, {3, 3}, {4, 3}};
    struct wave_mark marks[COUNT_OF(marked)];
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        marks[i] = (struct wave_mark){(int64_t)i, marked[i][0], marked[i][1] * SECOND,
                                      .duration_us = 200000};
    struct mark_field field = field_of(marks, COUNT_OF(marks), INT64_C(5) * SECOND, 0, NULL);
    struct panel_events events;
    struct match_counts counts;
    struct mark_set own = {(size_t[]){0, 1, 2}, .count = 3};
    const bool in_panel[] = {false, true, true, true, true};
    assert_ok(panel_find_events(&field, MATCH_TIME, in_panel, 4, &events), err);
    assert_ok(match_panel(&field, MATCH_TIME, &own, &events, &counts), err);
    assert_int_equal(counts.marks_b, 2);
    assert_int_equal(counts.marks_a, 2);
    assert_int_equal(counts.matched_a, 1);
    assert_int_equal(counts.unresolved, 1);
}

static int free_all(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shifted_marks_stay_inside_and_out_of_gaps),
        cmocka_unit_test(the_chance_level_is_the_share_of_places_that_match),
        cmocka_unit_test(finds_the_edges_of_every_shifted_copy),
        cmocka_unit_test(intervals_cover_the_planted_f),
        cmocka_unit_test(groups_from_one_population_seldom_differ),
        cmocka_unit_test(a_tie_is_neither_a_hit_nor_a_miss),
    };
    return cmocka_run_group_tests(tests, NULL, free_all);
}
