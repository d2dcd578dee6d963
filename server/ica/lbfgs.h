/* lbfgs.h: limited-memory BFGS directions (Nocedal 1980), from a diagonal guess at the Hessian. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"

enum { LBFGS_MEMORY = 10 };

struct lbfgs {
    size_t size;  /* Of each vector. */
    size_t count; /* Steps remembered. Set it to 0 to forget them. */
    size_t newest;
    double *steps;   /* LBFGS_MEMORY by size, used as a ring. */
    double *changes; /* Likewise: what each step did to the gradient. */
    double curvatures[LBFGS_MEMORY];
};

/* False when memory runs out. */
bool lbfgs_init(struct lbfgs *memory, size_t size, struct arena *arena);

/* A step along which the cost did not curve upwards is ignored. */
void lbfgs_remember(struct lbfgs *memory, const double *step, const double *gradient_change);

/* The step to try next. `diagonal` must be positive. */
void lbfgs_direction(const struct lbfgs *memory, const double *gradient, const double *diagonal,
                     double *direction);
