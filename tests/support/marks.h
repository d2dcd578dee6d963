/* marks.h: marks at 1 kHz whose correlations can be worked out on paper. */
#pragma once

#include "agreement/similarity.h"
#include "base/arena.h"
#include "base/random.h"

/* Square waves. Over whole periods, from multiples of 4 ms, UP and DOWN correlate -1 and each
 * correlates 0 with ACROSS. Two marks with one pattern have C = overlap / sqrt(length * length). */
#define UP "20"
#define DOWN "02"
#define ACROSS "2200"

/* A mark from start_ms to end_ms, whose samples are the digits of `pattern`, repeated; '_' is NaN.
 * It lives until marks_free(). */
struct wave_mark mark_of(int64_t id, int64_t scorer, int64_t start_ms, int64_t end_ms,
                         const char *pattern);

/* Crowded, so that nesting, equal spans and ties are common. Ids count from 0, scorers 0 to 2. */
void marks_at_random(struct rng *rng, struct wave_mark *marks, size_t count);

/* A cmocka teardown. */
int marks_free(void **state);
