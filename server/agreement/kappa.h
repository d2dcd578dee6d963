/* kappa.h: agreement on what events are, from votes that may be sparse. See docs/agreement.md. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "agreement/figure.h"
#include "base/arena.h"
#include "base/error.h"

/* The limit on pairs of scorers times classes, to which the size of a report is proportional. */
enum { KAPPA_MAX_PAIR_CLASSES = 250000 };

struct kappa_vote {
    int64_t item;       /* Any number that names the item. */
    size_t scorer;      /* Below scorer_count. */
    size_t class_index; /* Below class_count. */
};

struct kappa_pair {
    size_t items; /* That both classified. */
    struct figure cohen, raw_agreement;
};

/* One class against all the others. */
struct kappa_class {
    struct figure fleiss, prevalence, positive_agreement, negative_agreement;
    struct kappa_pair *pairs; /* Indexed by kappa_pair_index(). */
};

struct kappa_report {
    size_t items; /* With any vote. */
    size_t scorer_count, class_count;
    struct figure fleiss, ac1, alpha, raw_agreement;
    struct kappa_pair *pairs; /* Indexed by kappa_pair_index(). */
    struct kappa_class *classes;
    size_t *class_counts; /* Votes, at [scorer * class_count + class_index]. */
};

/* The place of two different scorers, given in either order. */
size_t kappa_pair_index(size_t a, size_t b);

/* `class_count` is the number of classes on offer, used or not: AC1 depends on it. Votes come in
 * any order. Fails with EEG_INVALID (an index out of range, or two votes by one scorer on one
 * item), EEG_TOO_LARGE or EEG_NO_MEMORY. */
enum eeg_status kappa_from_votes(struct arena *arena, const struct kappa_vote *votes, size_t count,
                                 size_t scorer_count, size_t class_count, struct kappa_report *out,
                                 struct eeg_error *err);

/* Cohen's kappa of two readings of the same `count` items, such as a scorer's and their repeats. */
struct kappa_pair kappa_of_readings(const size_t *first, const size_t *second, size_t count,
                                    size_t class_count);

/* Landis and Koch's word: "none", "slight", "fair", "moderate", "substantial", "almost perfect". */
const char *kappa_strength(double kappa);
