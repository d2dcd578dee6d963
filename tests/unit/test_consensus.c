#include <string.h>

#include "agreement/consensus.h"
#include "agreement/groups.h"
#include "agreement/panel_size.h"
#include "formats/kappa_json.h"
#include "support/simulated_votes.h"
#include "support/spelled_votes.h"

#define OPEN CONSENSUS_UNRESOLVED

static struct arena arena;
static struct eeg_error err;
static const struct resampling NO_INTERVALS = {0}, QUICK = {5, 100};
static const struct consensus_rule MAJORITY = {CONSENSUS_MAJORITY, 0},
                                   MODEL = {CONSENSUS_DAWID_SKENE, 0};

static struct consensus consensus_of(struct kappa_table table, struct consensus_rule rule,
                                     struct resampling resampling)
{
    struct consensus consensus;
    assert_ok(consensus_from_table(&arena, &table, rule, resampling, &consensus, &err), err);
    return consensus;
}

static struct consensus_member *members_of(struct kappa_table table, struct consensus_rule rule,
                                           struct resampling resampling)
{
    struct consensus_member *members;
    assert_ok(consensus_members(&arena, &table, rule, resampling, &members, &err), err);
    return members;
}

static void a_tie_or_too_few_votes_is_unresolved(void **state)
{
    (void)state;
    struct kappa_table table = spelled_votes(&arena, "aaab aabb ccab ...b ....", 3);
    struct consensus most = consensus_of(table, MAJORITY, NO_INTERVALS);
    assert_memory_equal(most.classes, ((size_t[]){0, OPEN, 2, 1, OPEN}), 5 * sizeof(size_t));
    assert_int_equal(most.resolved, 3);
    assert_int_equal(most.unresolved, 1);
    assert_near(most.support[0], 0.75, 0);
    struct consensus two =
        consensus_of(table, (struct consensus_rule){CONSENSUS_AT_LEAST, 2}, NO_INTERVALS);
    assert_memory_equal(two.classes, ((size_t[]){0, OPEN, 2, OPEN, OPEN}), 5 * sizeof(size_t));
}

static void a_member_meets_only_the_others_votes(void **state)
{
    (void)state;
    /* With their own vote, the first scorer would be right on the second and the last item. */
    struct consensus_member first =
        members_of(spelled_votes(&arena, "aaa aab baa bbb a..", 2), MAJORITY, NO_INTERVALS)[0];
    assert_int_equal(first.unresolved, 2);
    assert_figure(first.agreement.raw_agreement, 2.0 / 3);
    assert_figure(first.classes[0].sensitivity, 0.5);
    assert_figure(first.classes[0].specificity, 1);
}

static void the_model_is_fitted_without_the_member(void **state)
{
    (void)state;
    struct vote_design design = usual_design(15, 0.2);
    struct kappa_table table = simulate_votes(&arena, &(struct rng){2}, &design, NULL),
                       rest = table;
    struct kappa_vote *others = ARENA_NEW(&arena, struct kappa_vote, table.vote_count);
    require(others, "no memory");
    rest.votes = others;
    rest.vote_count = 0;
    for (size_t i = 0; i < table.vote_count; i++)
        if (table.votes[i].scorer != 3) others[rest.vote_count++] = table.votes[i];
    struct consensus without = consensus_of(rest, MODEL, NO_INTERVALS);
    size_t confusion[9] = {0};
    for (size_t i = 0; i < table.vote_count; i++)
        if (table.votes[i].scorer == 3)
            confusion[3 * without.classes[table.votes[i].item] + table.votes[i].class_index]++;
    assert_memory_equal(members_of(table, MODEL, NO_INTERVALS)[3].agreement.confusion, confusion,
                        sizeof confusion);
}

static void dawid_skene_recovers_planted_accuracies(void **state)
{
    (void)state;
    struct vote_design design = {.patients = 600,
                                 .readers = 5,
                                 .mean_items = 30,
                                 .prevalence = {0.5, 0.3, 0.2},
                                 .skills = {3, 1.5, 0.5, 0, -1.5},
                                 .missing = 0.15};
    size_t *truths, by_model = 0, by_majority = 0;
    struct kappa_table table = simulate_votes(&arena, &(struct rng){4}, &design, &truths);
    struct consensus fit = consensus_of(table, MODEL, NO_INTERVALS);
    assert_true(fit.model->converged && !fit.model->caution);
    for (size_t k = 0; k < 3; k++) {
        assert_near(fit.model->prevalence[k].value, design.prevalence[k], 0.015);
        for (size_t s = 0; s < design.readers; s++) {
            double sees = 1 / (1 + exp(-design.skills[s])),
                   guesses = (1 - sees) * design.prevalence[k];
            assert_near(fit.model->sensitivity[3 * s + k].value, sees + guesses, 0.025);
            assert_near(fit.model->specificity[3 * s + k].value, 1 - guesses, 0.025);
            assert_near(fit.model->confusion[(3 * s + (k + 1) % 3) * 3 + k], guesses, 0.025);
        }
    }
    struct consensus most = consensus_of(table, MAJORITY, NO_INTERVALS);
    for (size_t i = 0; i < table.item_count; i++) {
        by_model += most.classes[i] != OPEN && fit.classes[i] == truths[i];
        by_majority += most.classes[i] == truths[i];
    }
    assert_true(by_model > by_majority);
}

static void dawid_skene_is_safe_on_degenerate_tables(void **state)
{
    (void)state;
    const char *const too_few[] = {"", "...", "a b a", "aa ab bb", "a.. .b. ..a"};
    for (size_t i = 0; i < sizeof too_few / sizeof *too_few; i++) {
        struct kappa_table table = spelled_votes(&arena, too_few[i], 2);
        struct consensus fit = consensus_of(table, MODEL, QUICK);
        assert_true(fit.model->caution && !fit.model->converged && fit.model->prevalence[0].reason);
        assert_memory_equal(fit.classes, consensus_of(table, MAJORITY, QUICK).classes,
                            table.item_count * sizeof(size_t));
        assert_non_null(members_of(table, MODEL, QUICK));
    }
    struct consensus same =
        consensus_of(spelled_votes(&arena, "aaa. aaa. aaa. aaa. aaa. ...a", 2), MODEL, QUICK);
    assert_int_equal(same.resolved, 6);
    assert_figure(same.model->sensitivity[0], 1);
    assert_true(same.model->specificity[0].reason && same.model->sensitivity[1].reason);
    assert_non_null(same.model->sensitivity[6].reason);
    assert_true(isnan(same.model->confusion[2]));
}

static void panels_agree_as_the_binomial_says(void **state)
{
    (void)state;
    /* Readers are right with a chance of 0.75 between two even classes, so three are with 27/32. */
    struct vote_design design = {
        .patients = 500, .readers = 7, .mean_items = 20, .prevalence = {0.5, 0.5, 0}};
    struct kappa_table table = simulate_votes(&arena, &(struct rng){6}, &design, NULL);
    struct panel_curve curve;
    assert_ok(panel_curve_from_table(&arena, &table, QUICK, &curve, &err), err);
    assert_int_equal(curve.size_count, 7);
    assert_near(curve.sizes[0].kappa.value, 0.25, 0.02);
    assert_near(curve.sizes[1].kappa.value, 0.25, 0.02);
    assert_near(curve.sizes[1].unresolved.value, 0.375, 0.01);
    assert_near(curve.sizes[2].kappa.value, pow(22.0 / 32, 2), 0.02);
    assert_true(curve.sizes[2].kappa.has_interval && curve.sizes[3].kappa.reason);
    assert_true(curve.sizes[4].matches_panel.value > curve.sizes[2].matches_panel.value);
    assert_figure(curve.sizes[6].matches_panel, 1);
    table = spelled_votes(&arena, "a. .b", 2);
    assert_ok(panel_curve_from_table(&arena, &table, QUICK, &curve, &err), err);
    assert_int_equal(curve.size_count, 0);
}

static void groups_give_fleiss_within_and_cohen_between(void **state)
{
    (void)state;
    struct kappa_table table = spelled_votes(&arena, "aaaa aaba bb.b ..ba abbb", 2);
    struct kappa_table three = spelled_votes(&arena, "aaa aab bb. ..b", 2);
    struct kappa_report report;
    struct group_comparison found;
    enum reader_group groups[] = {GROUP_FIRST, GROUP_FIRST, GROUP_FIRST, GROUP_SECOND};
    assert_ok(groups_compare(&three, groups, QUICK, &found, &err), err);
    assert_ok(kappa_from_table(&arena, &three, NO_INTERVALS, &report, &err), err);
    assert_figure(found.within[0], report.fleiss.value);
    assert_true(found.within[1].reason && found.between.reason && found.difference.reason);
    groups[1] = groups[2] = GROUP_NEITHER;
    assert_ok(groups_compare(&table, groups, QUICK, &found, &err), err);
    assert_ok(kappa_from_table(&arena, &table, NO_INTERVALS, &report, &err), err);
    assert_figure(found.between, report.pairs[kappa_pair_index(0, 3)].cohen.value);
    assert_false(found.between.has_interval);
}

static void readers_who_differ_widen_a_groups_interval(void **state)
{
    (void)state;
    /* The second group guesses. Paired with their own copies, they would seem to agree. */
    struct vote_design design = usual_design(100, 0.2);
    design.readers = 8;
    memcpy(design.skills, (double[]){3, 3, 0, -1, -20, -20, -20, -20}, 8 * sizeof(double));
    struct kappa_table table = simulate_votes(&arena, &(struct rng){8}, &design, NULL);
    const enum reader_group groups[] = {0, 0, 0, 0, 1, 1, 1, 1};
    struct group_comparison found;
    assert_ok(groups_compare(&table, groups, QUICK, &found, &err), err);
    assert_true(found.within[0].high - found.within[0].low > 0.5);
    assert_true(found.within[1].low < 0 && found.within[1].high > 0);
    assert_true(found.within[1].high - found.within[1].low < 0.1);
    assert_true(found.difference.high - found.difference.low > 0.5);
}

/* Every result, as text. Scorer s is called names[s], and is in a group by that name. */
static char *everything(const struct kappa_table *table, const char *const *names)
{
    const char *const classes[] = {"a", "b", "c"};
    enum reader_group groups[SIMULATED_MAX_READERS];
    for (size_t s = 0; s < table->scorer_count; s++)
        groups[s] = names[s][0] < '4' ? GROUP_FIRST : GROUP_SECOND;
    struct kappa_report report;
    struct panel_curve curve;
    struct group_comparison comparison;
    assert_ok(kappa_from_table(&arena, table, QUICK, &report, &err), err);
    assert_ok(panel_curve_from_table(&arena, table, QUICK, &curve, &err), err);
    assert_ok(groups_compare(table, groups, QUICK, &comparison, &err), err);
    struct consensus fit = consensus_of(*table, MODEL, QUICK);
    json_t *json =
        json_pack("[o, o, o, o]", kappa_report_to_json(&report, names, classes),
                  panel_curve_to_json(&curve), group_comparison_to_json(&comparison, "x", "y"),
                  consensus_to_json(&fit, members_of(*table, MODEL, QUICK), names, classes));
    char *text = json_dumps(json, 0);
    json_decref(json);
    require(text, "no JSON");
    return text;
}

static void order_and_numbering_change_no_digit(void **state)
{
    (void)state;
    const char *const names[] = {"1", "2", "3", "4", "5", "6"};
    struct rng rng = {9};
    for (size_t round = 0; round < 4; round++) {
        struct vote_design design = usual_design(8, 0.2);
        design.readers = 6;
        design.missing = 0.1 * (double)round;
        struct kappa_table table = simulate_votes(&arena, &rng, &design, NULL), mixed = table;
        size_t seats[] = {0, 1, 2, 3, 4, 5}, *order = ARENA_NEW(&arena, size_t, table.vote_count);
        struct kappa_vote *votes = ARENA_NEW(&arena, struct kappa_vote, table.vote_count);
        int64_t *units = ARENA_NEW(&arena, int64_t, table.item_count);
        require(order && votes && units, "no memory");
        for (size_t i = 0; i < table.vote_count; i++)
            order[i] = i;
        rng_shuffle(&rng, order, table.vote_count);
        rng_shuffle(&rng, seats, 6);
        const char *seated[6] = {0};
        for (size_t s = 0; s < 6; s++)
            seated[seats[s]] = names[s];
        for (size_t i = 0; i < table.vote_count; i++) {
            votes[i] = table.votes[order[i]];
            votes[i].scorer = seats[votes[i].scorer];
        }
        for (size_t i = 0; i < table.item_count; i++)
            units[i] = table.units[i] * 5 % 8 - 3;
        mixed.votes = votes;
        mixed.units = units;
        if (round % 2) table.units = mixed.units = NULL;
        char *before = everything(&table, names), *after = everything(&mixed, seated);
        assert_string_equal(before, after);
        free(before);
        free(after);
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
        cmocka_unit_test(a_tie_or_too_few_votes_is_unresolved),
        cmocka_unit_test(a_member_meets_only_the_others_votes),
        cmocka_unit_test(the_model_is_fitted_without_the_member),
        cmocka_unit_test(dawid_skene_recovers_planted_accuracies),
        cmocka_unit_test(dawid_skene_is_safe_on_degenerate_tables),
        cmocka_unit_test(panels_agree_as_the_binomial_says),
        cmocka_unit_test(groups_give_fleiss_within_and_cohen_between),
        cmocka_unit_test(readers_who_differ_widen_a_groups_interval),
        cmocka_unit_test(order_and_numbering_change_no_digit),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
