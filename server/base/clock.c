#include "base/clock.h"

#include <math.h>
#include <time.h>

static int64_t read_clock(clockid_t clock)
{
    struct timespec now = {0};
    (void)clock_gettime(clock, &now); /* Fails only for a clock that does not exist. */
    return now.tv_sec * US_PER_SECOND + now.tv_nsec / 1000;
}

int64_t clock_now_us(void)
{
    return read_clock(CLOCK_REALTIME);
}

int64_t clock_monotonic_us(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

int64_t seconds_to_us(double seconds)
{
    return llround(seconds * US_PER_SECOND);
}

int64_t span_to_us(double start, double duration)
{
    return llround((start + duration) * US_PER_SECOND) - seconds_to_us(start);
}

double us_to_seconds(int64_t us)
{
    return (double)us / US_PER_SECOND;
}

struct timestamp clock_timestamp(int64_t us_since_1970)
{
    struct timestamp stamp = {{0}};
    time_t seconds = us_since_1970 / US_PER_SECOND;
    struct tm parts;
    if (!gmtime_r(&seconds, &parts) || !strftime(stamp.text, sizeof stamp.text, "%FT%TZ", &parts))
        stamp.text[0] = '\0';
    return stamp;
}
