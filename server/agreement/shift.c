#include "agreement/shift.h"

#include <math.h>

/* The stretches end to end, as a ring. On it, a mark's place in a stretch runs from the stretch's
 * beginning, where the mark starts with it, to its end, where the mark ends with it. So a mark of
 * any length can go all the way round without ever lying across an end. */
struct ring {
    const struct mark_span *stretches;
    size_t count;
    int64_t *begins; /* Of each stretch, on the ring. */
    int64_t *starts; /* The same, in the recording. */
    int64_t length;
    const struct mark_span *longest;
};

/* The last of the rising `values` that is at most `value`, or else the first. */
static size_t last_up_to(const int64_t *values, size_t count, int64_t value)
{
    size_t low = 0;
    while (count - low > 1) {
        size_t middle = (low + count) / 2;
        if (values[middle] <= value)
            low = middle;
        else
            count = middle;
    }
    return low;
}

static double place_on_ring(const struct ring *ring, struct mark_span mark)
{
    size_t index = last_up_to(ring->starts, ring->count, mark.start_us);
    const struct mark_span *stretch = &ring->stretches[index];
    double play = fmax((double)(stretch->duration_us - mark.duration_us), 1);
    double share = fmin(fmax((double)(mark.start_us - stretch->start_us) / play, 0), 1);
    return (double)ring->begins[index] + share * (double)stretch->duration_us;
}

static struct mark_span put_at(const struct ring *ring, struct mark_span mark, double place)
{
    if (place >= (double)ring->length) place -= (double)ring->length;
    size_t index = last_up_to(ring->begins, ring->count, (int64_t)place);
    const struct mark_span *stretch = &ring->stretches[index];
    double share = (place - (double)ring->begins[index]) / (double)stretch->duration_us;
    if (stretch->duration_us < mark.duration_us) stretch = ring->longest;
    int64_t play = stretch->duration_us - mark.duration_us;
    if (play >= 0) mark.start_us = stretch->start_us + (int64_t)(share * (double)play);
    return mark;
}

bool shift_spans(struct arena *arena, const struct mark_span *stretches, size_t stretch_count,
                 struct rng *rng, size_t shifts, struct mark_span *spans, size_t count)
{
    struct ring ring = {.stretches = stretches,
                        .count = stretch_count,
                        .begins = ARENA_NEW(arena, int64_t, stretch_count),
                        .starts = ARENA_NEW(arena, int64_t, stretch_count),
                        .longest = stretches};
    double *places = ARENA_NEW(arena, double, count);
    if (!ring.begins || !ring.starts || !places) return false;
    for (size_t i = 0; i < stretch_count; i++) {
        ring.begins[i] = ring.length;
        ring.starts[i] = stretches[i].start_us;
        ring.length += stretches[i].duration_us;
        if (stretches[i].duration_us > ring.longest->duration_us) ring.longest = &stretches[i];
    }
    for (size_t i = 0; i < count; i++)
        places[i] = place_on_ring(&ring, spans[i]);
    for (size_t k = 0; k < shifts; k++) {
        double amount = ((double)k + rng_uniform(rng)) / (double)shifts * (double)ring.length;
        for (size_t i = 0; i < count; i++)
            spans[(k + 1) * count + i] = put_at(&ring, spans[i], places[i] + amount);
    }
    return true;
}
