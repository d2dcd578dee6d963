/* random.h: seeded, repeatable random numbers (SplitMix64). Never for secrets: use libsodium. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Start as {seed}; any seed will do. */
struct rng {
    uint64_t state;
};

uint64_t rng_next(struct rng *rng);

/* Uniform on [0, 1). */
double rng_uniform(struct rng *rng);

/* Uniform on 0 .. bound - 1, for bound > 0. */
size_t rng_below(struct rng *rng, size_t bound);

/* Normal, with mean 0 and variance 1. */
double rng_normal(struct rng *rng);

void rng_shuffle(struct rng *rng, size_t *values, size_t count);
