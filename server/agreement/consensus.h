/* consensus.h: the panel's class for each item, and each member against the others'. */
#pragma once

#include "agreement/readings.h"

#define CONSENSUS_UNRESOLVED SIZE_MAX

enum consensus_method {
    CONSENSUS_MAJORITY, /* The class with the most votes. */
    CONSENSUS_AT_LEAST, /* The same, if it has `least_votes`. */
    CONSENSUS_DAWID_SKENE,
    CONSENSUS_METHOD_COUNT,
};

/* "majority", "at_least", "dawid_skene". */
extern const char *const CONSENSUS_METHOD_NAMES[CONSENSUS_METHOD_COUNT];

struct consensus_rule {
    enum consensus_method method;
    size_t least_votes; /* 1 or more, for CONSENSUS_AT_LEAST. */
};

/* What Dawid and Skene's model estimates. */
struct reader_model {
    size_t iterations;
    bool converged;
    const char *caution;                      /* NULL, or why the fit should not be trusted. */
    struct figure *prevalence;                /* By class. */
    struct figure *sensitivity, *specificity; /* At [scorer * class_count + class]. */
    /* The chance of each answer, at [(scorer * class_count + truth) * class_count + answer]. A row
     * is NaN where the scorer met no item of that class. */
    double *confusion;
};

struct consensus {
    struct consensus_rule rule;
    size_t item_count, scorer_count, class_count;
    size_t *classes; /* By item. CONSENSUS_UNRESOLVED for a tie, too few votes or none. */
    /* At [item * class_count + class]: the share of the votes, or Dawid-Skene's posterior. All 0
     * for an item without votes. */
    double *support;
    size_t resolved, unresolved; /* Of the items with any vote. */
    struct reader_model *model;  /* NULL but for Dawid-Skene. */
};

/* `resampling` is for the model's intervals only: pass {0} where just the classes are wanted. */
enum eeg_status consensus_from_table(struct arena *arena, const struct kappa_table *table,
                                     struct consensus_rule rule, struct resampling resampling,
                                     struct consensus *out, struct eeg_error *err);

/* A scorer (the second reading) against the consensus of the others (the first). */
struct consensus_member {
    size_t unresolved; /* Their items that the others left open, which count for nothing. */
    struct kappa_pair agreement;
    struct class_accuracy *classes;
};

/* `*out` gets one for each scorer. Dawid-Skene is fitted afresh without each. */
enum eeg_status consensus_members(struct arena *arena, const struct kappa_table *table,
                                  struct consensus_rule rule, struct resampling resampling,
                                  struct consensus_member **out, struct eeg_error *err);
