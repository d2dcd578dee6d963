/* coefficient.h: what the coefficients of agreement have in common. Each is one less the observed
 * disagreement over that expected by chance. Whether one exists is decided on whole counts, never
 * on a rounded 1 - pe. */
#pragma once

#include "agreement/kappa.h"

#define REASON_ONE_CLASS "Every vote is for the same class, so chance agreement is 1."
#define REASON_CLASS_UNUSED "No vote is for this class on the items compared."
#define REASON_CLASS_ONLY "Every vote is for this class on the items compared."
#define REASON_NO_PAIRS "No item has been classified by two scorers."

static inline struct figure chance_corrected(double observed, double expected,
                                             const char *reason_if_zero)
{
    return figure_ratio(expected - observed, expected, reason_if_zero);
}

/* The disagreement of two steps of a scale. */
static inline double scale_distance(enum kappa_weights weights, size_t a, size_t b)
{
    double steps = (double)(a > b ? a - b : b - a);
    return weights == WEIGHTS_LINEAR ? steps : steps * steps;
}

/* The sum of first[a] * second[b] * scale_distance(a, b). */
static inline double expected_distance(enum kappa_weights weights, const double *first,
                                       const double *second, size_t class_count)
{
    double sum = 0;
    for (size_t a = 0; a < class_count; a++)
        for (size_t b = 0; b < class_count; b++)
            sum += first[a] * second[b] * scale_distance(weights, a, b);
    return sum;
}
