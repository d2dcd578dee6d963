/* multinomial.h: one resample of units, many of which may be alike. */
#pragma once

#include "base/random.h"

/* Draws `total` times, with replacement, from `total` things, of which copies[k] > 0 are of kind k.
 * counts[k] gets how many were. The time follows the number of kinds, not of things. */
void multinomial_draw(struct rng *rng, const size_t *copies, size_t kinds, size_t total,
                      double *counts);
