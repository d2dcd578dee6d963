/* descent.h: one window's way down one cost, by L-BFGS on the angles between pairs of rows,
 * preconditioned as in Picard-O (Ablin, Cardoso and Gramfort 2018). It asks for evaluations and
 * does not make them, so that those of many windows can be made together. */
#pragma once

#include "base/arena.h"
#include "ica/backend.h"

struct descent_goal {
    bool by_kurtosis;       /* Rows of negative kurtosis have their entropy raised, not lowered. */
    double tolerance;       /* For the gradient's largest entry, relative to the cost's scale. */
    size_t max_evaluations; /* At least 1. */
};

struct descent;

/* Starts at `rotation`, count by count, or without one at the identity. NULL when memory runs out.
 */
struct descent *descent_create(size_t count, const double *rotation, struct arena *arena);

/* Set out for a goal from wherever the last one ended. */
void descent_begin(struct descent *descent, const struct descent_goal *goal);

/* What must be evaluated next, for `window`. */
struct ica_query descent_query(struct descent *descent, size_t window);

/* Take in the query's answer. False when the descent has ended, and asks no more. */
bool descent_advance(struct descent *descent);

struct descent_end {
    const double *rotation;
    bool converged; /* The gradient, or the turn still to go, fell below the tolerance. */
};

struct descent_end descent_end(const struct descent *descent);
