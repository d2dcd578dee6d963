#include "support/marks.h"
#include "support/unit.h"

static void expect(struct wave_mark a, struct wave_mark b, double padded, double overlapping,
                   double overlap)
{
    struct similarity forth = mark_similarity(&a, &b), back = mark_similarity(&b, &a);
    assert_near(forth.padded, padded, 1e-12);
    assert_near(forth.overlapping, overlapping, 1e-12);
    assert_near(forth.overlap, overlap, 1e-12);
    assert_true(forth.padded == back.padded && forth.overlapping == back.overlapping);
}

static void follows_the_three_definitions(void **state)
{
    (void)state;
    /* Centred: -1.5 -.5 .5 1.5 (energy 5) and, two samples later, -2 0 -1 3 (energy 14). */
    expect(mark_of(1, 1, 0, 4, "1234"), mark_of(2, 2, 2, 6, "1326"), -1 / sqrt(70), 1, 0.5);
    expect(mark_of(1, 1, 0, 400, UP), mark_of(2, 2, 100, 200, DOWN), -0.5, -1, 1);
    expect(mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 0, 100, ACROSS), 0, 0, 1);
}

static void ignores_offset_and_scale(void **state)
{
    (void)state;
    expect(mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 0, 100, "96"), 1, 1, 1);
}

static void marks_that_only_touch_are_not_compared(void **state)
{
    (void)state;
    expect(mark_of(1, 1, 0, 100, UP), mark_of(2, 2, 100, 200, UP), 0, 0, 0);
    struct edge_rule anything = {.delta = 0, .omega = 0};
    assert_false(edge_rule_joins(&anything, &(struct similarity){0}));
}

static void flat_empty_and_missing_waveforms_correlate_with_nothing(void **state)
{
    (void)state;
    struct wave_mark lively = mark_of(1, 1, 0, 100, UP), flat = mark_of(2, 2, 0, 100, "7");
    expect(lively, flat, 0, 0, 1);
    expect(flat, flat, 0, 0, 1);
    expect(lively, mark_of(2, 2, 0, 100, "_"), 0, 0, 1);
    expect(lively, mark_of(2, 2, 50, 50, UP), 0, 0, 1);
    const float residue[] = {1e-12F, -1e-12F, 1e-12F, -1e-12F};
    flat.wave = (struct mark_waveform){1000, 0, residue, 4};
    expect(lively, flat, 0, 0, 1);
    flat.wave = (struct mark_waveform){0};
    expect(lively, flat, 0, 0, 1);
}

static void a_gap_counts_as_padding(void **state)
{
    (void)state;
    expect(mark_of(1, 1, 0, 8, UP), mark_of(2, 2, 0, 8, "20__"), sqrt(0.5), 1, 1);
}

/* A 10 Hz sine of the recording's own time, over a whole number of periods. */
static struct wave_mark sine(double rate, double start_s, double end_s, double phase,
                             float *samples)
{
    int64_t first = (int64_t)ceil(start_s * rate);
    size_t count = (size_t)((int64_t)ceil(end_s * rate) - first);
    for (size_t i = 0; i < count; i++)
        samples[i] = (float)sin(2 * M_PI * 10 * (double)(first + (int64_t)i) / rate + phase);
    return (struct wave_mark){.start_us = llround(start_s * 1e6),
                              .duration_us = llround((end_s - start_s) * 1e6),
                              .wave = {rate, first, samples, count}};
}

static void different_rates_are_compared_at_the_same_moments(void **state)
{
    (void)state;
    float fast_samples[501], slow_samples[257];
    struct wave_mark fast = sine(500, 3600.25, 3601.25, 0, fast_samples);
    struct wave_mark slow = sine(256, 3600.75, 3601.75, M_PI / 3, slow_samples);
    struct similarity forth = mark_similarity(&fast, &slow), back = mark_similarity(&slow, &fast);
    assert_near(forth.overlapping, cos(M_PI / 3), 0.005);
    assert_near(forth.padded, cos(M_PI / 3) / 2, 0.005);
    assert_true(forth.padded == back.padded && forth.overlapping == back.overlapping);
}

static void thresholds_are_inclusive(void **state)
{
    (void)state;
    struct edge_rule overlap = edge_rule_default(CLUSTER_OVERLAP);
    assert_true(edge_rule_joins(&overlap, &(struct similarity){0, 0.35, 0.5, false, false}));
    assert_false(edge_rule_joins(&overlap, &(struct similarity){1, 0.3499, 1, false, false}));
    assert_false(edge_rule_joins(&overlap, &(struct similarity){1, 1, 0.4999, false, false}));
    struct edge_rule padded = edge_rule_default(CLUSTER_PADDED);
    assert_true(edge_rule_joins(&padded, &(struct similarity){0.75, 0, 0.1, false, false}));
    assert_false(edge_rule_joins(&padded, &(struct similarity){0.7499, 1, 1, false, false}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(follows_the_three_definitions),
        cmocka_unit_test(ignores_offset_and_scale),
        cmocka_unit_test(marks_that_only_touch_are_not_compared),
        cmocka_unit_test(flat_empty_and_missing_waveforms_correlate_with_nothing),
        cmocka_unit_test(a_gap_counts_as_padding),
        cmocka_unit_test(different_rates_are_compared_at_the_same_moments),
        cmocka_unit_test(thresholds_are_inclusive),
    };
    return cmocka_run_group_tests(tests, NULL, marks_free);
}
