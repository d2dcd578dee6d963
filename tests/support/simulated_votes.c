#include "support/simulated_votes.h"

#include <math.h>
#include <stdlib.h>

struct vote_design usual_design(size_t patients, double last_prevalence)
{
    struct vote_design design = {
        .patients = patients,
        .readers = 5,
        .mean_items = 20,
        .prevalence = {0.65 - last_prevalence, 0.35, last_prevalence},
        .patient_spread = 0.8,
    };
    for (size_t s = 0; s < SIMULATED_MAX_READERS; s++)
        design.skills[s] = 1.2;
    return design;
}

static size_t draw_class(struct rng *rng, const double *weights)
{
    double left = rng_uniform(rng) * (weights[0] + weights[1] + weights[2]);
    return (size_t)(left >= weights[0]) + (left >= weights[0] + weights[1]);
}

/* In order of item: each patient's, in numbers that follow a gamma distribution of shape 2. */
static int64_t *draw_units(struct arena *arena, struct rng *rng, const struct vote_design *design,
                           size_t *count)
{
    int64_t *units = NULL;
    for (size_t patient = 0; patient < design->patients; patient++) {
        double gamma = -log(1 - rng_uniform(rng));
        gamma -= log(1 - rng_uniform(rng));
        size_t items = 1 + (size_t)(gamma * ((double)design->mean_items - 0.5) / 2);
        for (size_t i = 0; i < items; i++) {
            units = arena_grow(arena, units, *count, sizeof *units);
            if (!units) abort();
            units[(*count)++] = (int64_t)patient;
        }
    }
    return units;
}

struct kappa_table simulate_votes(struct arena *arena, struct rng *rng,
                                  const struct vote_design *design, size_t **truths)
{
    struct kappa_table table = {
        .scorer_count = design->readers, .class_count = SIMULATED_CLASSES, .ordered = true};
    table.units = draw_units(arena, rng, design, &table.item_count);
    struct kappa_vote *votes =
        ARENA_NEW(arena, struct kappa_vote, table.item_count * design->readers);
    size_t *classes = ARENA_NEW(arena, size_t, table.item_count);
    if (!votes || !classes) abort();
    double skills[SIMULATED_MAX_READERS] = {0}, sees[SIMULATED_MAX_READERS] = {0};
    double mix[SIMULATED_CLASSES] = {0};
    for (size_t i = 0; i < table.item_count; i++) {
        if (i == 0 || table.units[i] != table.units[i - 1]) {
            double ease = design->patient_spread * rng_normal(rng);
            for (size_t k = 0; k < SIMULATED_CLASSES; k++)
                mix[k] = design->prevalence[k] * exp(design->patient_spread * rng_normal(rng));
            for (size_t s = 0; s < design->readers; s++) {
                if (i == 0 || design->fresh_readers)
                    skills[s] = design->skills[s] + design->reader_spread * rng_normal(rng);
                sees[s] = 1 / (1 + exp(-skills[s] - ease));
            }
        }
        classes[i] = draw_class(rng, mix);
        for (size_t s = 0; s < design->readers; s++) {
            size_t vote =
                rng_uniform(rng) < sees[s] ? classes[i] : draw_class(rng, design->prevalence);
            if (rng_uniform(rng) >= design->missing)
                votes[table.vote_count++] = (struct kappa_vote){(int64_t)i, s, vote};
        }
    }
    table.votes = votes;
    if (truths) *truths = classes;
    return table;
}
