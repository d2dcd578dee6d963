/* How often the 95% intervals hold the truth, in simulated studies. The truth is the same figure in
 * one study of very many patients. Prints the tables of docs/agreement.md.
 * Usage: coverage [STUDIES [SEED]] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agreement/consensus.h"
#include "agreement/groups.h"
#include "base/text.h"
#include "support/simulated_votes.h"

enum { MOST_FIGURES = 12, ENDLESS_PATIENTS = 60000 };

struct experiment {
    const char *columns;
    size_t figure_count;
    void (*measure)(struct arena *arena, const struct kappa_table *table,
                    struct resampling resampling, struct figure *out);
    size_t studies;
    struct rng *rng;
};

static struct eeg_error err;

static void check(enum eeg_status status)
{
    if (status == EEG_OK) return;
    (void)fprintf(stderr, "%s\n", err.message);
    abort();
}

static void measure_kappa(struct arena *arena, const struct kappa_table *table,
                          struct resampling resampling, struct figure *out)
{
    struct kappa_report r;
    check(kappa_from_table(arena, table, resampling, &r, &err));
    const struct kappa_class *last = &r.classes[SIMULATED_CLASSES - 1];
    const struct figure figures[] = {r.fleiss,
                                     r.ac1,
                                     r.alpha,
                                     r.weighted[WEIGHTS_QUADRATIC],
                                     r.pairs[0].cohen,
                                     last->fleiss,
                                     last->prevalence,
                                     last->positive_agreement,
                                     last->pairs[0].cohen};
    memcpy(out, figures, sizeof figures);
}

static void measure_groups(struct arena *arena, const struct kappa_table *table,
                           struct resampling resampling, struct figure *out)
{
    (void)arena;
    enum reader_group groups[SIMULATED_MAX_READERS];
    for (size_t s = 0; s < SIMULATED_MAX_READERS; s++)
        groups[s] = s % 2 ? GROUP_SECOND : GROUP_FIRST;
    struct group_comparison comparison;
    check(groups_compare(table, groups, resampling, &comparison, &err));
    out[0] = comparison.within[0];
    out[1] = comparison.between;
    out[2] = comparison.difference;
}

static void measure_consensus(struct arena *arena, const struct kappa_table *table,
                              struct resampling resampling, struct figure *out)
{
    struct consensus consensus;
    struct consensus_member *members;
    struct consensus_rule model = {CONSENSUS_DAWID_SKENE, 0}, majority = {CONSENSUS_MAJORITY, 0};
    check(consensus_members(arena, table, majority, resampling, &members, &err));
    check(consensus_from_table(arena, table, model, resampling, &consensus, &err));
    out[0] = members[0].classes[2].sensitivity;
    out[1] = members[0].classes[2].specificity;
    out[2] = consensus.model->sensitivity[2];
    out[3] = consensus.model->specificity[2];
}

static void study(const struct experiment *experiment, const struct vote_design *design,
                  bool by_item, size_t resamples, struct figure *out)
{
    struct arena arena = {0};
    struct kappa_table table = simulate_votes(&arena, experiment->rng, design, NULL);
    if (by_item) table.units = NULL;
    experiment->measure(&arena, &table, (struct resampling){rng_next(experiment->rng), resamples},
                        out);
    arena_free(&arena);
}

/* Coverage is of the studies that give an interval; the last column is the most that give none. */
static void print_row(const struct experiment *experiment, const char *label,
                      struct vote_design design, bool by_item)
{
    struct figure truth[MOST_FIGURES], found[MOST_FIGURES];
    double given[MOST_FIGURES] = {0}, held[MOST_FIGURES] = {0};
    struct vote_design endless = design;
    endless.patients = ENDLESS_PATIENTS;
    endless.fresh_readers = true;
    study(experiment, &endless, false, 0, truth);
    for (size_t i = 0; i < experiment->studies; i++) {
        study(experiment, &design, by_item, BOOTSTRAP_DEFAULT_RESAMPLES, found);
        for (size_t f = 0; f < experiment->figure_count; f++) {
            if (!found[f].has_interval) continue;
            given[f]++;
            held[f] += found[f].low <= truth[f].value && truth[f].value <= found[f].high;
        }
    }
    double studies = (double)experiment->studies, fewest = studies;
    printf("| %s | %zu |", label, design.patients);
    for (size_t f = 0; f < experiment->figure_count; f++) {
        printf(" %.1f |", 100 * held[f] / given[f]);
        if (given[f] < fewest) fewest = given[f];
    }
    printf(" %.1f |\n", 100 * (1 - fewest / studies));
    (void)fflush(stdout);
}

static void print_head(const struct experiment *experiment)
{
    printf("\n%zu studies a row, in percent\n| Design | Patients | %s | No interval |\n",
           experiment->studies, experiment->columns);
}

int main(int argc, char **argv)
{
    int64_t studies = 2000, seed = 2026;
    if ((argc > 1 && (!text_to_int(argv[1], &studies) || studies < 4)) ||
        (argc > 2 && !text_to_int(argv[2], &seed)))
        return EXIT_FAILURE;
    struct rng rng = {(uint64_t)seed};
    const struct experiment kappa = {"Fleiss | AC1 | Alpha | Quadratic | Cohen | Class: Fleiss | "
                                     "Prevalence | Positive | Class: Cohen",
                                     9, measure_kappa, (size_t)studies, &rng};
    const size_t patients[] = {10, 20, 50, 100};
    print_head(&kappa);
    for (size_t i = 0; i < COUNT_OF(patients); i++)
        print_row(&kappa, "Class of 20%", usual_design(patients[i], 0.2), false);
    for (size_t i = 0; i < COUNT_OF(patients); i++)
        print_row(&kappa, "Class of 2%", usual_design(patients[i], 0.02), false);
    print_row(&kappa, "Items resampled", usual_design(50, 0.2), true);

    const struct experiment groups = {"Within | Between | Difference", 3, measure_groups,
                                      (size_t)studies / 4, &rng};
    print_head(&groups);
    const char *const labels[] = {"3 readers a group", "6 readers a group"};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        struct vote_design design = usual_design(30, 0.2);
        design.readers = 6 * (i + 1);
        design.reader_spread = 0.5;
        print_row(&groups, labels[i], design, false);
    }

    const struct experiment consensus = {
        "Sensitivity | Specificity | Model's sensitivity | Model's specificity", 4,
        measure_consensus, (size_t)studies / 4, &rng};
    print_head(&consensus);
    print_row(&consensus, "Class of 20%", usual_design(20, 0.2), false);
    return 0;
}
