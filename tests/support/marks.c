#include "support/marks.h"

#include <string.h>

#include "base/text.h"
#include "support/unit.h"

static struct arena arena;

struct wave_mark mark_of(int64_t id, int64_t scorer, int64_t start_ms, int64_t end_ms,
                         const char *pattern)
{
    size_t count = (size_t)(end_ms - start_ms);
    float *samples = ARENA_NEW(&arena, float, count);
    require(samples, "no memory");
    for (size_t i = 0; i < count; i++) {
        char digit = pattern[i % strlen(pattern)];
        samples[i] = digit == '_' ? NAN : (float)(digit - '0');
    }
    struct mark_waveform wave = {1000, start_ms, samples, count};
    return (struct wave_mark){id, scorer, start_ms * 1000, (end_ms - start_ms) * 1000,
                              .wave = wave};
}

void marks_at_random(struct rng *rng, struct wave_mark *marks, size_t count)
{
    static const char *const patterns[] = {UP, UP, UP, DOWN, ACROSS, "4220"};
    for (size_t i = 0; i < count; i++) {
        int64_t start = 4 * (int64_t)rng_below(rng, 30);
        int64_t end = start + 4 + 4 * (int64_t)rng_below(rng, 10);
        int64_t scorer = (int64_t)rng_below(rng, 3);
        marks[i] =
            mark_of((int64_t)i, scorer, start, end, patterns[rng_below(rng, COUNT_OF(patterns))]);
    }
}

int marks_free(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}
