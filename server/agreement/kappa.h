/* kappa.h: agreement on what events are, from votes that may be sparse. See docs/agreement.md.
 * No result, here or in the headers that build on this one, depends on the order of the votes or
 * on how the scorers and the units are numbered. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "agreement/bootstrap.h"
#include "base/arena.h"
#include "base/error.h"

enum {
    KAPPA_MAX_PAIR_CLASSES = 250000, /* Pairs of scorers times classes. */
    KAPPA_MAX_CELLS = 2000000,       /* In all the confusion matrices. */
};

struct kappa_vote {
    int64_t item;       /* Below item_count. Number items by something lasting, such as their id. */
    size_t scorer;      /* Below scorer_count. */
    size_t class_index; /* Below class_count. */
};

/* Functions that take a table fail with EEG_INVALID (an index out of range, two votes by one scorer
 * on one item), EEG_TOO_LARGE or EEG_NO_MEMORY. For a subset, leave out votes and keep the rest. */
struct kappa_table {
    const struct kappa_vote *votes;
    size_t vote_count;
    size_t item_count, scorer_count;
    size_t class_count;   /* On offer, used or not: AC1 and the weights depend on it. */
    const int64_t *units; /* By item, any number that names its patient; NULL resamples items. */
    bool ordered;         /* The classes are the steps of a scale, in order. */
};

enum kappa_weights { WEIGHTS_LINEAR, WEIGHTS_QUADRATIC, WEIGHTS_COUNT };

/* Two readings of the same items. Those of one class against the rest have only `items`, `units`,
 * `cohen` and `raw_agreement`. */
struct kappa_pair {
    size_t items, units; /* That both classified. */
    struct figure cohen, raw_agreement;
    bool ordered;
    struct figure weighted[WEIGHTS_COUNT]; /* If ordered. */
    size_t class_count;
    /* Items, at [first's class * class_count + second's]. The lower scorer is the first. */
    size_t *confusion;
};

/* One class against all the others. */
struct kappa_class {
    struct figure fleiss, ac1, raw_agreement, prevalence, positive_agreement, negative_agreement;
    struct kappa_pair *pairs; /* Indexed by kappa_pair_index(). */
};

struct kappa_report {
    size_t items, units; /* With any vote. */
    size_t scorer_count, class_count;
    struct figure fleiss, ac1, alpha, raw_agreement;
    bool ordered;
    struct figure weighted[WEIGHTS_COUNT], ac2[WEIGHTS_COUNT], ordinal_alpha; /* If ordered. */
    struct kappa_pair *pairs; /* Indexed by kappa_pair_index(). */
    struct kappa_class *classes;
    size_t *class_counts; /* Votes, at [scorer * class_count + class_index]. */
    size_t *confusion;    /* Every pair's, taken both ways round and summed: symmetric. */
};

/* The place of two different scorers, given in either order. */
size_t kappa_pair_index(size_t a, size_t b);

/* EEG_TOO_LARGE if comparing so many pairs of readings is past a limit. */
enum eeg_status kappa_check_size(size_t pairs, size_t class_count, struct resampling resampling,
                                 struct eeg_error *err);

enum eeg_status kappa_from_table(struct arena *arena, const struct kappa_table *table,
                                 struct resampling resampling, struct kappa_report *out,
                                 struct eeg_error *err);

/* Landis and Koch's word: "none", "slight", "fair", "moderate", "substantial", "almost perfect". */
const char *kappa_strength(double kappa);
