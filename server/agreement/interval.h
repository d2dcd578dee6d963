/* interval.h: from the spread of a figure's resamples to its 95% interval. Bounded figures are
 * taken on the arcsine scale, where their variance depends little on their value. */
#pragma once

#include "agreement/bootstrap.h"

/* The resamples of one figure, as distances from its value on that scale. */
struct spread {
    enum figure_range range;
    double centre;
    double count, sum, squares;
};

/* How unsure a figure is on that scale, for one cause or several. */
struct uncertainty {
    double variance, freedom;
    const char *reason; /* Why it is not known; else NULL. */
};

struct spread spread_around(double value, enum figure_range range);

double spread_distance(const struct spread *spread, double value);

/* Leaves out a figure without a value. */
void spread_add(struct spread *spread, const struct figure *resampled);

/* The variance is multiplied by `widening`. */
struct uncertainty spread_uncertainty(const struct spread *spread, size_t resamples,
                                      double widening, double freedom);

/* Of independent causes, with Satterthwaite's degrees of freedom. */
struct uncertainty uncertainty_sum(struct uncertainty a, struct uncertainty b);

/* Gives a figure with a value its interval, or the reason for none. Takes 2 degrees of freedom or
 * more. */
void figure_set_interval(struct figure *figure, enum figure_range range,
                         struct uncertainty uncertainty);
