/* readings.h: two readings of the same items: two scorers', a scorer's and their repeats, or a
 * reference and a scorer's. */
#pragma once

#include "agreement/kappa.h"

struct two_classes {
    int64_t unit;         /* Any number that names the item's patient, or else the item. */
    size_t first, second; /* Classes. */
};

struct readings {
    const struct two_classes *items; /* In any order. */
    size_t count, class_count;
    bool ordered;
};

/* One class against the rest. Sensitivity and specificity take the first reading as the truth. */
struct class_accuracy {
    struct figure cohen, raw_agreement, sensitivity, specificity;
};

/* `classes` is NULL, or has room for class_count. Fails as a table does (kappa.h). */
enum eeg_status readings_compare(struct arena *arena, const struct readings *readings,
                                 struct resampling resampling, struct kappa_pair *out,
                                 struct class_accuracy *classes, struct eeg_error *err);
