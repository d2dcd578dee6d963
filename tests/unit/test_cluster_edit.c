#include <math.h>
#include <stdlib.h>

#include "agreement/cluster_checks.h"
#include "agreement/cluster_edit.h"
#include "base/text.h"
#include "support/marks.h"
#include "support/unit.h"

enum { ROOM = 64 };

struct bench {
    struct arena arena;
    struct edge_rule rule;
    struct mark_cluster clusters[ROOM];
    struct cluster_editor editor;
    struct eeg_error err;
};

static void begin(struct bench *bench, const struct wave_mark *marks, size_t count)
{
    struct mark_clustering found;
    *bench = (struct bench){.rule = edge_rule_default(CLUSTER_OVERLAP)};
    assert_int_equal(
        cluster_marks(&bench->arena, marks, count, &bench->rule, 2, &found, &bench->err), EEG_OK);
    for (size_t i = 0; i < found.count; i++)
        bench->clusters[i] = found.clusters[i];
    bench->editor = (struct cluster_editor){&bench->arena,   marks,      &bench->rule, 2,
                                            bench->clusters, found.count};
}

#define APPLY(bench, action, ...)                                              \
    cluster_apply(&(bench).editor,                                             \
                  &(struct cluster_edit){action, (size_t[]){__VA_ARGS__},      \
                                         COUNT_OF(((size_t[]){__VA_ARGS__}))}, \
                  &(bench).err)

static const struct mark_cluster *holder(const struct bench *bench, size_t mark)
{
    for (size_t c = 0; c < bench->editor.count; c++)
        for (size_t m = 0; m < bench->clusters[c].member_count; m++)
            if (bench->clusters[c].members[m].mark == mark) return &bench->clusters[c];
    fail_msg("Mark %zu is no member.", mark);
    return bench->clusters;
}

static void a_shared_mark_becomes_a_member_with_its_last_merge(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(0, 1, 0, 1600, UP), mark_of(1, 2, 100, 200, UP),
                                mark_of(2, 2, 500, 600, UP), mark_of(3, 3, 900, 1000, UP)};
    struct bench bench;
    begin(&bench, marks, 4);
    assert_int_equal(APPLY(bench, CLUSTER_EXCLUDE, 0), EEG_INVALID);
    assert_int_equal(APPLY(bench, CLUSTER_MERGE, 1, 2), EEG_OK);
    assert_int_equal(holder(&bench, 1)->shared_count, 1);
    assert_int_equal(holder(&bench, 1)->scorers, 2);
    assert_int_equal(APPLY(bench, CLUSTER_MERGE, 2, 3), EEG_OK);
    const struct mark_cluster *whole = holder(&bench, 0);
    assert_int_equal(bench.editor.count, 1);
    assert_int_equal(whole->shared_count, 0);
    assert_int_equal(whole->scorers, 3);
    assert_int_equal(whole->centre, 0);
    /* Its own 1, and 100 / sqrt(100 * 1600) with each of three. */
    assert_true(fabs(whole->members[0].centrality - 1.75) < 1e-9);
    arena_free(&bench.arena);
}

static void a_shared_mark_follows_its_edges_through_a_split(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(0, 1, 0, 1600, UP), mark_of(1, 2, 100, 200, UP),
                                mark_of(2, 3, 100, 200, UP), mark_of(3, 4, 100, 200, DOWN),
                                mark_of(4, 2, 900, 1000, UP)};
    struct bench bench;
    begin(&bench, marks, 5);
    assert_int_equal(APPLY(bench, CLUSTER_MERGE, 1, 3), EEG_OK);
    assert_int_equal(holder(&bench, 3)->scorers, 4);
    assert_int_equal(APPLY(bench, CLUSTER_SPLIT, 1, 2, 3), EEG_INVALID);
    assert_int_equal(APPLY(bench, CLUSTER_SPLIT, 1, 4), EEG_INVALID);
    assert_int_equal(APPLY(bench, CLUSTER_SPLIT, 1, 2), EEG_OK);
    assert_int_equal(holder(&bench, 3)->shared_count, 0);
    assert_false(holder(&bench, 3)->kept);
    assert_int_equal(APPLY(bench, CLUSTER_SPLIT, 2), EEG_OK);
    assert_int_equal(holder(&bench, 1)->shared_count, 1);
    assert_int_equal(holder(&bench, 2)->shared_count, 1);
    assert_true(holder(&bench, 2)->kept);
    arena_free(&bench.arena);
}

static void a_chosen_centre_lasts_and_an_excluded_cluster_rests(void **state)
{
    (void)state;
    struct wave_mark marks[] = {mark_of(0, 1, 0, 100, UP), mark_of(1, 2, 20, 120, UP),
                                mark_of(2, 3, 40, 140, UP), mark_of(3, 4, 400, 500, UP)};
    struct bench bench;
    begin(&bench, marks, 4);
    assert_int_equal(holder(&bench, 0)->centre, 1);
    assert_int_equal(APPLY(bench, CLUSTER_RECENTRE, 2), EEG_OK);
    assert_int_equal(APPLY(bench, CLUSTER_MERGE, 3, 0), EEG_OK);
    assert_int_equal(holder(&bench, 0)->centre, 2);
    assert_int_equal(APPLY(bench, CLUSTER_SPLIT, 2, 3), EEG_OK);
    assert_int_equal(holder(&bench, 0)->centre, 0);
    assert_int_equal(holder(&bench, 3)->centre, 2);

    assert_int_equal(APPLY(bench, CLUSTER_INCLUDE, 0), EEG_INVALID);
    assert_int_equal(APPLY(bench, CLUSTER_EXCLUDE, 0), EEG_OK);
    assert_false(holder(&bench, 0)->kept);
    assert_int_equal(APPLY(bench, CLUSTER_MERGE, 0, 2), EEG_INVALID);
    assert_int_equal(APPLY(bench, CLUSTER_INCLUDE, 1), EEG_OK);
    assert_true(holder(&bench, 0)->kept);
    arena_free(&bench.arena);
}

static int by_start(const void *left, const void *right)
{
    const struct wave_mark *a = left, *b = right;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

/* The editor's sums are written apart from those of cluster_marks, so each checks the other. */
static void splitting_and_merging_again_gives_what_clustering_gave(void **state)
{
    (void)state;
    struct rng rng = {5};
    size_t compared = 0;
    for (int round = 0; round < 200; round++) {
        struct wave_mark marks[24];
        struct bench bench;
        marks_at_random(&rng, marks, COUNT_OF(marks));
        qsort(marks, COUNT_OF(marks), sizeof *marks, by_start);
        begin(&bench, marks, COUNT_OF(marks));
        struct mark_cluster before = bench.clusters[rng_below(&rng, bench.editor.count)];
        if (before.member_count > 1) {
            size_t first = before.members[0].mark, second = before.members[1].mark;
            assert_int_equal(APPLY(bench, CLUSTER_SPLIT, first), EEG_OK);
            assert_int_equal(APPLY(bench, CLUSTER_MERGE, first, second), EEG_OK);
            const struct mark_cluster *after = holder(&bench, first);
            assert_int_equal(after->centre, before.centre);
            assert_int_equal(after->scorers, before.scorers);
            assert_int_equal(after->member_count, before.member_count);
            assert_int_equal(after->shared_count, before.shared_count);
            for (size_t i = 0; i < before.member_count; i++)
                assert_true(fabs(after->members[i].centrality - before.members[i].centrality) <
                            1e-9);
            compared++;
        }
        arena_free(&bench.arena);
    }
    assert_true(compared > 20);
}

/* The degrees of a cluster of two marks on these channels, or 0 if it is not flagged. */
static double flagged_degrees(const char *a, const char *b)
{
    struct arena arena = {0};
    struct checked_mark marks[] = {{1, 1, 0, 100, a}, {1, 2, 0, 100, b}};
    struct cluster_place members[] = {{0, 1}, {1, 1}};
    struct mark_cluster cluster = {
        .members = members, .member_count = 2, .scorers = 2, .kept = true};
    struct check_cases found[CHECK_COUNT];
    assert_true(cluster_checks(&arena, marks, &cluster, 1, found));
    double degrees = found[CHECK_DISTANT].count ? found[CHECK_DISTANT].items[0].apart : 0;
    arena_free(&arena);
    return degrees;
}

static void distance_is_between_the_nearest_electrodes(void **state)
{
    (void)state;
    /* Neighbours of the 10-20 system lie 20% of a half circle apart. */
    assert_true(fabs(flagged_degrees("Fz-AVG", "Pz-AVG") - 72) < 1e-6);
    assert_true(fabs(flagged_degrees("t3-c3", "C4-T4") - 72) < 1e-6);
    assert_true(fabs(flagged_degrees("T7-Cz", "EEG T8-Cz") - 144) < 1e-6);
    assert_true(fabs(flagged_degrees("C3-A1", "C4-A1") - 72) < 1e-6);
    assert_true(flagged_degrees("F7-T3", "T5-O1") == 0);
    assert_true(flagged_degrees("Fp1-F7", "Fp2-F8") == 0);
    assert_true(flagged_degrees("ECG", "O1-AVG") == 0);
    assert_true(flagged_degrees(NULL, "O1-AVG") == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shared_mark_becomes_a_member_with_its_last_merge),
        cmocka_unit_test(a_shared_mark_follows_its_edges_through_a_split),
        cmocka_unit_test(a_chosen_centre_lasts_and_an_excluded_cluster_rests),
        cmocka_unit_test(splitting_and_merging_again_gives_what_clustering_gave),
        cmocka_unit_test(distance_is_between_the_nearest_electrodes),
    };
    return cmocka_run_group_tests(tests, NULL, marks_free);
}
