#include "ica/lbfgs.h"

#include <cblas.h>

bool lbfgs_init(struct lbfgs *memory, size_t size, struct arena *arena)
{
    *memory = (struct lbfgs){
        .size = size,
        .steps = ARENA_NEW(arena, double, (LBFGS_MEMORY * size)),
        .changes = ARENA_NEW(arena, double, (LBFGS_MEMORY * size)),
    };
    return memory->steps && memory->changes;
}

void lbfgs_remember(struct lbfgs *memory, const double *step, const double *gradient_change)
{
    int size = (int)memory->size;
    double curvature = cblas_ddot(size, step, 1, gradient_change, 1);
    if (!(curvature > 0)) return;
    size_t slot = memory->newest = (memory->newest + 1) % LBFGS_MEMORY;
    cblas_dcopy(size, step, 1, memory->steps + slot * memory->size, 1);
    cblas_dcopy(size, gradient_change, 1, memory->changes + slot * memory->size, 1);
    memory->curvatures[slot] = curvature;
    if (memory->count < LBFGS_MEMORY) memory->count++;
}

void lbfgs_direction(const struct lbfgs *memory, const double *gradient, const double *diagonal,
                     double *direction)
{
    int size = (int)memory->size;
    double weights[LBFGS_MEMORY];
    for (size_t k = 0; k < memory->size; k++)
        direction[k] = -gradient[k];
    for (size_t age = 0; age < memory->count; age++) {
        size_t slot = (memory->newest + LBFGS_MEMORY - age) % LBFGS_MEMORY;
        size_t at = slot * memory->size;
        weights[age] =
            cblas_ddot(size, memory->steps + at, 1, direction, 1) / memory->curvatures[slot];
        cblas_daxpy(size, -weights[age], memory->changes + at, 1, direction, 1);
    }
    for (size_t k = 0; k < memory->size; k++)
        direction[k] /= diagonal[k];
    for (size_t age = memory->count; age-- > 0;) {
        size_t slot = (memory->newest + LBFGS_MEMORY - age) % LBFGS_MEMORY;
        size_t at = slot * memory->size;
        double back =
            cblas_ddot(size, memory->changes + at, 1, direction, 1) / memory->curvatures[slot];
        cblas_daxpy(size, weights[age] - back, memory->steps + at, 1, direction, 1);
    }
}
