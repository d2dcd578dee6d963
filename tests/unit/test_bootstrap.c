#include <string.h>

#include "agreement/multinomial.h"
#include "support/simulated_votes.h"
#include "support/unit.h"

static struct arena arena;
static struct eeg_error err;

static void ratio(const double *sums, struct figure *figures, void *context)
{
    (void)context;
    figures[0] = figure_ratio(sums[0], sums[1], "Nothing to count.");
}

static struct figure ratio_of(struct unit_sums units, enum figure_range range, size_t resamples)
{
    struct figure figure;
    struct statistic statistic = {1, &range, ratio, NULL};
    assert_ok(
        bootstrap_figures(&units, &statistic, (struct resampling){7, resamples}, &figure, &err),
        err);
    return figure;
}

static void draws_have_the_multinomial_moments(void **state)
{
    (void)state;
    enum { KINDS = 4, DRAWS = 40000 };
    const size_t copies[][KINDS] = {{1, 1, 2, 5}, {1, 3, 9, 30}, {1, 20, 700, 9000}};
    struct rng rng = {3};
    for (size_t c = 0; c < sizeof copies / sizeof *copies; c++) {
        struct multinomial units;
        require(multinomial_prepare(&arena, copies[c], KINDS, &units), "no memory");
        double counts[KINDS], sums[KINDS] = {0}, squares[KINDS] = {0}, n = (double)units.total;
        for (size_t i = 0; i < DRAWS; i++) {
            multinomial_draw(&units, &rng, counts);
            assert_near(counts[0] + counts[1] + counts[2] + counts[3], n, 0);
            for (size_t k = 0; k < KINDS; k++) {
                double mean = (double)copies[c][k],
                       z = (counts[k] - mean) / sqrt(mean * (1 - mean / n));
                sums[k] += z / DRAWS;
                squares[k] += z * z / DRAWS;
            }
        }
        for (size_t k = 0; k < KINDS; k++) {
            assert_near(sums[k], 0, 0.02);
            assert_near(squares[k], 1, 0.035);
        }
    }
}

static void a_mean_gets_students_interval(void **state)
{
    (void)state;
    /* The mean of 1 to 10 has a standard error of 0.95743, and t with 9 degrees is 2.26216. */
    double rows[10][2];
    for (size_t i = 0; i < 10; i++) {
        rows[i][0] = (double)i + 1;
        rows[i][1] = 1;
    }
    struct figure mean =
        ratio_of((struct unit_sums){(double *)rows, 10, 2, NULL}, RANGE_UNBOUNDED, 10000);
    assert_near(mean.low, 5.5 - 2.26216 * 0.95743, 0.04);
    assert_near(mean.high, 5.5 + 2.26216 * 0.95743, 0.04);
}

static void a_share_of_many_is_close_to_wilsons_interval(void **state)
{
    (void)state;
    /* 81 of 263, from Newcombe, Stat Med 17:857, 1998. */
    const double rows[] = {1, 1, 0, 1};
    struct figure share =
        ratio_of((struct unit_sums){rows, 2, 2, (size_t[]){81, 182}}, RANGE_SHARE, 10000);
    assert_near(share.low, 0.2553, 0.003);
    assert_near(share.high, 0.3662, 0.003);
}

static void an_interval_that_would_mislead_is_withheld(void **state)
{
    (void)state;
    const struct {
        double rows[12];
        const char *reason;
    } cases[] = {
        {{1, 2, 1, 3, 0, 4, 2, 2, 0, 0, 0, 0}, "at least 5"},
        {{1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6}, "same value"},
        {{1, 9, 1, 0, 2, 0, 1, 0, 1, 0, 1, 0}, "single"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct figure share =
            ratio_of((struct unit_sums){cases[i].rows, 6, 2, NULL}, RANGE_SHARE, 1000);
        assert_false(share.reason || share.has_interval);
        assert_non_null(strstr(share.interval_reason, cases[i].reason));
    }
    assert_non_null(ratio_of((struct unit_sums){NULL, 0, 2, NULL}, RANGE_SHARE, 1000).reason);
}

enum { WATCHED = 6 };

static void study(struct rng *rng, size_t patients, bool by_item, size_t resamples,
                  struct figure *out)
{
    struct arena own = {0};
    struct vote_design design = usual_design(patients, 0.2);
    design.readers = 3;
    struct kappa_table table = simulate_votes(&own, rng, &design, NULL);
    if (by_item) table.units = NULL;
    struct kappa_report r;
    assert_ok(
        kappa_from_table(&own, &table, (struct resampling){rng_next(rng), resamples}, &r, &err),
        err);
    const struct figure figures[WATCHED] = {r.fleiss,         r.ac1,
                                            r.alpha,          r.weighted[WEIGHTS_QUADRATIC],
                                            r.pairs[0].cohen, r.classes[2].fleiss};
    memcpy(out, figures, sizeof figures);
    arena_free(&own);
}

static void patients_give_95_percent_and_items_do_not(void **state)
{
    (void)state;
    enum { STUDIES = 1000, BY_ITEM = 150 };
    struct rng rng = {11};
    struct figure truth[WATCHED], found[WATCHED];
    double held[2][WATCHED] = {{0}};
    study(&rng, 20000, false, 0, truth);
    for (size_t i = 0; i < STUDIES + BY_ITEM; i++) {
        bool by_item = i >= STUDIES;
        study(&rng, 30, by_item, 200, found);
        for (size_t f = 0; f < WATCHED; f++)
            held[by_item][f] += found[f].has_interval && found[f].low <= truth[f].value &&
                                truth[f].value <= found[f].high;
    }
    for (size_t f = 0; f < WATCHED; f++)
        assert_near(held[0][f] / STUDIES, 0.945, 0.025);
    assert_true(held[1][0] / BY_ITEM < 0.85);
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
        cmocka_unit_test(draws_have_the_multinomial_moments),
        cmocka_unit_test(a_mean_gets_students_interval),
        cmocka_unit_test(a_share_of_many_is_close_to_wilsons_interval),
        cmocka_unit_test(an_interval_that_would_mislead_is_withheld),
        cmocka_unit_test(patients_give_95_percent_and_items_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
