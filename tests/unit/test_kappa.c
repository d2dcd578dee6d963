#include <string.h>

#include "agreement/readings.h"
#include "base/random.h"
#include "support/spelled_votes.h"

static struct arena arena;
static const struct resampling NO_INTERVALS = {0};

static struct kappa_report report_of(const char *text, size_t classes)
{
    struct kappa_table table = spelled_votes(&arena, text, classes);
    struct kappa_report report;
    struct eeg_error err;
    assert_ok(kappa_from_table(&arena, &table, NO_INTERVALS, &report, &err), err);
    return report;
}

static void two_scorers_worked_out_on_paper(void **state)
{
    (void)state;
    /* po = .7. Shares of a: .5 and .6, so Cohen's pe = .5; pooled, pe = .55^2 + .45^2 = .505. */
    struct kappa_report report = report_of("aa aa aa aa ab ba ba bb bb bb", 2);
    assert_int_equal(report.items, 10);
    assert_figure(report.raw_agreement, 0.7);
    assert_figure(report.pairs[0].cohen, 0.4);
    assert_figure(report.fleiss, (0.7 - 0.505) / 0.495);
    assert_figure(report.ac1, (0.7 - 0.495) / 0.505);
    assert_figure(report.alpha, 1 - 19.0 * 3 / (11 * 9));
    assert_figure(report.classes[0].prevalence, 0.55);
    assert_figure(report.classes[0].positive_agreement, 8.0 / 11);
    assert_figure(report.classes[0].negative_agreement, 6.0 / 9);
    assert_memory_equal(report.class_counts, ((size_t[]){5, 5, 6, 4}), 4 * sizeof(size_t));
}

static void ac1_counts_the_classes_on_offer(void **state)
{
    (void)state;
    struct kappa_report report = report_of("aa aa aa aa ab ba ba bb bb bb", 3);
    assert_figure(report.ac1, (0.7 - 0.2475) / (1 - 0.2475));
    assert_figure(report.pairs[0].cohen, 0.4);
    assert_figure(report.classes[2].prevalence, 0);
    assert_figure(report.classes[2].negative_agreement, 1);
    assert_non_null(report.classes[2].fleiss.reason);
    assert_non_null(report.classes[2].positive_agreement.reason);
    assert_non_null(report.classes[2].pairs[0].cohen.reason);
}

static void missing_votes_worked_out_on_paper(void **state)
{
    (void)state;
    /* po = (1 + 1/3 + 1) / 3 over three items; the share of a = (1 + 2/3 + 0 + 0) / 4 over four.
     * Alpha pairs 8 votes, 5 of them a, with one unit of disagreement. */
    struct kappa_report report = report_of("aaa aab bb. ..b ...", 2);
    double chance = (25.0 + 49) / 144;
    assert_int_equal(report.items, 4);
    assert_figure(report.fleiss, (7.0 / 9 - chance) / (1 - chance));
    assert_figure(report.alpha, 1 - 7.0 * 1 / (5 * 3));
    assert_int_equal(report.pairs[kappa_pair_index(0, 1)].items, 3);
    assert_figure(report.pairs[kappa_pair_index(0, 1)].cohen, 1);
    assert_int_equal(report.pairs[kappa_pair_index(2, 0)].items, 2);
    assert_figure(report.pairs[kappa_pair_index(2, 0)].cohen, 0);
}

static void a_class_against_the_rest_equals_the_table_recoded(void **state)
{
    (void)state;
    struct rng rng = {5};
    char table[5 * 60] = {0}, recoded[sizeof table] = {0};
    for (size_t i = 0; i + 1 < sizeof table; i++) {
        table[i] = (i % 5 == 4 ? "     " : "aabc.")[rng_below(&rng, 5)];
        recoded[i] = table[i];
        if (table[i] == 'c') recoded[i] = 'a';
    }
    struct kappa_class one = report_of(table, 3).classes[1];
    struct kappa_report whole = report_of(recoded, 2);
    assert_figure(one.fleiss, whole.fleiss.value);
    for (size_t pair = 0; pair < 6; pair++) {
        assert_figure(one.pairs[pair].cohen, whole.pairs[pair].cohen.value);
        assert_figure(one.pairs[pair].raw_agreement, whole.pairs[pair].raw_agreement.value);
    }
}

static void certain_chance_agreement_gives_a_reason(void **state)
{
    (void)state;
    struct kappa_report report = report_of("aaa aa. a..", 3);
    assert_true(report.fleiss.reason && report.alpha.reason && report.pairs[0].cohen.reason);
    assert_true(report.classes[0].fleiss.reason && report.classes[0].negative_agreement.reason);
    assert_figure(report.raw_agreement, 1);
    assert_figure(report.ac1, 1);
    assert_non_null(report_of("aa aa", 1).ac1.reason);
    /* Each scorer is constant here too, but pe = 0. */
    report = report_of("ab ab", 2);
    assert_figure(report.pairs[0].cohen, 0);
    assert_figure(report.fleiss, -1);
}

static void a_scorer_against_their_repeats(void **state)
{
    (void)state;
    const size_t first[] = {0, 0, 0, 0, 0, 2, 2, 2, 2, 2}, again[] = {0, 0, 0, 0, 2, 0, 0, 2, 2, 2};
    struct two_classes items[10];
    for (size_t i = 0; i < 10; i++)
        items[i] = (struct two_classes){(int64_t)(i % 3), first[i], again[i]};
    struct readings readings = {items, 10, 3, false};
    struct kappa_pair pair;
    struct class_accuracy classes[3];
    struct eeg_error err;
    assert_ok(readings_compare(&arena, &readings, NO_INTERVALS, &pair, classes, &err), err);
    assert_int_equal(pair.units, 3);
    assert_figure(pair.cohen, 0.4);
    assert_figure(pair.raw_agreement, 0.7);
    assert_figure(classes[0].sensitivity, 0.8);
    assert_figure(classes[0].specificity, 0.6);
    assert_non_null(classes[1].sensitivity.reason);
    readings.count = 0;
    assert_ok(readings_compare(&arena, &readings, NO_INTERVALS, &pair, NULL, &err), err);
    assert_non_null(pair.raw_agreement.reason);
}

static void confusion_has_the_lower_scorer_in_its_rows(void **state)
{
    (void)state;
    struct kappa_report report = report_of("baa bab aa.", 2);
    const size_t first_two[] = {1, 0, 2, 0}, last_two[] = {1, 1, 0, 0}, pooled[] = {4, 4, 4, 2};
    assert_memory_equal(report.pairs[kappa_pair_index(0, 1)].confusion, first_two, sizeof pooled);
    assert_memory_equal(report.pairs[kappa_pair_index(1, 2)].confusion, last_two, sizeof pooled);
    assert_memory_equal(report.confusion, pooled, sizeof pooled);
}

static void a_scale_gives_the_published_figures(void **state)
{
    (void)state;
    /* Krippendorff's example in "Computing Krippendorff's alpha-reliability" (2011), which gives
     * the ordinal alpha. The quadratic figures are those of Gwet's irrCAC for the same table. */
    struct kappa_table table =
        spelled_votes(&arena, "aa.a bbcb cccc cccc bbbb abcd dddd aaba bbbb .eee ..aa ..c.", 5);
    table.ordered = true;
    struct kappa_report report;
    struct eeg_error err;
    assert_ok(kappa_from_table(&arena, &table, NO_INTERVALS, &report, &err), err);
    assert_near(report.ordinal_alpha.value, 0.815, 5e-4);
    assert_near(report.weighted[WEIGHTS_QUADRATIC].value, 0.8649351, 5e-8);
    assert_near(report.ac2[WEIGHTS_QUADRATIC].value, 0.9140007, 5e-8);
}

static void linear_weights_worked_out_on_paper(void **state)
{
    (void)state;
    /* With weights 1, 1/2 and 0, po = 3/4. The pooled shares are 3/8, 2/8 and 3/8, so Fleiss' pe is
     * 34/64; the weights sum to 5, so Gwet's is 5/6 * 42/64. Cohen's is 8/16. */
    struct kappa_table table = spelled_votes(&arena, "aa ac bb cc", 3);
    table.ordered = true;
    struct kappa_report report;
    struct eeg_error err;
    assert_ok(kappa_from_table(&arena, &table, NO_INTERVALS, &report, &err), err);
    assert_figure(report.weighted[WEIGHTS_LINEAR], (0.75 - 34.0 / 64) / (1 - 34.0 / 64));
    assert_figure(report.ac2[WEIGHTS_LINEAR], (0.75 - 35.0 / 64) / (1 - 35.0 / 64));
    assert_figure(report.pairs[0].weighted[WEIGHTS_LINEAR], 0.5);
}

static void each_word_includes_its_upper_bound(void **state)
{
    (void)state;
    const char *const words[] = {"slight", "fair", "moderate", "substantial", "almost perfect"};
    assert_string_equal(kappa_strength(-0.001), "none");
    assert_string_equal(kappa_strength(0), "slight");
    for (int i = 0; i < 5; i++) {
        assert_string_equal(kappa_strength(0.2 * i + 0.001), words[i]);
        assert_string_equal(kappa_strength(0.2 * (i + 1)), words[i]);
    }
}

static void refuses_bad_votes_and_huge_reports(void **state)
{
    (void)state;
    const struct kappa_vote votes[] = {{7, 0, 0}, {7, 1, 1}, {7, 0, 1}};
    const struct {
        size_t votes, items, scorers, classes, resamples;
        const char *code;
    } cases[] = {
        {3, 8, 2, 2, 0, "duplicate_vote"},
        {2, 7, 2, 2, 0, "bad_vote"},
        {2, 8, 1, 2, 0, "bad_vote"},
        {2, 8, 2, 1, 0, "bad_vote"},
        {2, 8, 2, 2, 99, "bad_resamples"},
        {2, 8, 1000, 2, 0, "report_too_large"},
        {2, 8, 4, 1000, 0, "report_too_large"},
        {2, 8, 400, 2, 10000, "report_too_large"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct kappa_table table = {
            votes, cases[i].votes, cases[i].items, cases[i].scorers, cases[i].classes, NULL, false};
        struct resampling resampling = {1, cases[i].resamples};
        struct kappa_report report;
        struct eeg_error err;
        assert_int_not_equal(kappa_from_table(&arena, &table, resampling, &report, &err), EEG_OK);
        assert_string_equal(err.code, cases[i].code);
    }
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
        cmocka_unit_test(two_scorers_worked_out_on_paper),
        cmocka_unit_test(ac1_counts_the_classes_on_offer),
        cmocka_unit_test(missing_votes_worked_out_on_paper),
        cmocka_unit_test(a_class_against_the_rest_equals_the_table_recoded),
        cmocka_unit_test(certain_chance_agreement_gives_a_reason),
        cmocka_unit_test(a_scorer_against_their_repeats),
        cmocka_unit_test(confusion_has_the_lower_scorer_in_its_rows),
        cmocka_unit_test(a_scale_gives_the_published_figures),
        cmocka_unit_test(linear_weights_worked_out_on_paper),
        cmocka_unit_test(each_word_includes_its_upper_bound),
        cmocka_unit_test(refuses_bad_votes_and_huge_reports),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
