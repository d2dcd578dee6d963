/* simulated_votes.h: a simulated panel's votes, with correlation planted within patients.
 *
 * Each patient has their own mix of classes and their own difficulty. A reader sees an item's true
 * class with a chance whose log odds are the reader's skill plus the patient's ease, and otherwise
 * guesses by the prevalences. */
#pragma once

#include "agreement/kappa.h"
#include "base/random.h"

enum { SIMULATED_CLASSES = 3, SIMULATED_MAX_READERS = 16 };

struct vote_design {
    size_t patients, readers;
    size_t mean_items; /* Of a patient; their numbers vary widely. */
    double prevalence[SIMULATED_CLASSES];
    double skills[SIMULATED_MAX_READERS];
    double
        patient_spread; /* The deviation of a patient's ease, and of their log share of a class. */
    double reader_spread; /* That of a random addition to each skill. */
    bool fresh_readers;   /* Draw that addition anew for each patient. */
    double missing;       /* The share of votes left out. */
};

/* Five equal readers, 20 items a patient, and the last class as common as given. */
struct vote_design usual_design(size_t patients, double last_prevalence);

/* An ordered table with units. `truths`, if not NULL, gets each item's class. Aborts without
 * memory. */
struct kappa_table simulate_votes(struct arena *arena, struct rng *rng,
                                  const struct vote_design *design, size_t **truths);
