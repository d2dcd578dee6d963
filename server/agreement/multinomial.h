/* multinomial.h: resamples of units, many of which may be alike. Where they are, a resample costs
 * time for each kind of unit and not for each unit. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/random.h"

struct multinomial {
    size_t kinds, total;
    uint32_t *kind_of;      /* By unit. */
    struct poisson *tables; /* By kind; NULL where units are drawn one by one. */
};

/* copies[k] > 0 units are of kind k; fewer than 2^32 in all. False without memory. */
bool multinomial_prepare(struct arena *arena, const size_t *copies, size_t kinds,
                         struct multinomial *out);

/* Draws as many units as there are, with replacement. counts[k] gets those of kind k. */
void multinomial_draw(const struct multinomial *units, struct rng *rng, double *counts);
