#include "base/random.h"

#include <math.h>

uint64_t rng_next(struct rng *rng)
{
    uint64_t mixed = rng->state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return mixed ^ mixed >> 31;
}

double rng_uniform(struct rng *rng)
{
    return (double)(rng_next(rng) >> 11) * 0x1p-53;
}

size_t rng_below(struct rng *rng, size_t bound)
{
    /* The modulo's bias is bound / 2^64, far below what any use here could notice. */
    return (size_t)(rng_next(rng) % bound);
}

double rng_normal(struct rng *rng)
{
    double radius = sqrt(-2 * log(1 - rng_uniform(rng)));
    return radius * cos(2 * M_PI * rng_uniform(rng));
}

void rng_shuffle(struct rng *rng, size_t *values, size_t count)
{
    for (size_t left = count; left > 1; left--) {
        size_t pick = rng_below(rng, left);
        size_t value = values[pick];
        values[pick] = values[left - 1];
        values[left - 1] = value;
    }
}
