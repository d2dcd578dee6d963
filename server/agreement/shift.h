/* shift.h: marks moved in time at random, which is what the chance level of F is measured on. */
#pragma once

#include <stdbool.h>

#include "base/arena.h"
#include "base/random.h"

struct mark_span {
    int64_t start_us, duration_us;
};

/* Fill spans[k * count + i], for k from 1 to `shifts`, with spans[i] moved round the recorded time.
 * All marks move together, by an amount drawn from the k-th of `shifts` equal parts of that time.
 * `stretches` are the one or more recorded parts, in order and none empty. A mark lands wholly
 * inside one of them; where none is long enough, it stays. False without memory. */
bool shift_spans(struct arena *arena, const struct mark_span *stretches, size_t stretch_count,
                 struct rng *rng, size_t shifts, struct mark_span *spans, size_t count);
