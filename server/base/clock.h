/* clock.h: time. Inside the program it is whole microseconds; users see seconds. */
#pragma once

#include <stdint.h>

#define US_PER_SECOND INT64_C(1000000)

/* The largest time that users may give (about 31 years), so that sums of times cannot overflow. */
#define MAX_SECONDS 1e9

/* Since 1970, UTC. */
int64_t clock_now_us(void);

/* For measuring intervals; never steps. */
int64_t clock_monotonic_us(void);

/* To the nearest microsecond, for |seconds| <= MAX_SECONDS. */
int64_t seconds_to_us(double seconds);

/* The length of a span whose two ends are each rounded. Rounding the duration itself could move
 * the end across a sample. */
int64_t span_to_us(double start, double duration);

double us_to_seconds(int64_t us);

/* As in "2026-01-31T09:30:00Z". */
struct timestamp {
    char text[32];
};
struct timestamp clock_timestamp(int64_t us_since_1970);
