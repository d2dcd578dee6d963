/* figure.h: a statistic with its 95% interval, or the reason why the data cannot give it. */
#pragma once

#include <stdbool.h>

/* Reasons are sentences, as string literals. */
struct figure {
    double value;       /* Finite; meaningless where there is a reason. */
    const char *reason; /* NULL where there is a value. */
    bool has_interval;
    double low, high;
    const char *interval_reason; /* Why a value has no interval; NULL where none was sought. */
};

static inline struct figure figure_ratio(double above, double below, const char *reason_if_zero)
{
    if (below > 0) return (struct figure){.value = above / below};
    return (struct figure){.reason = reason_if_zero};
}
