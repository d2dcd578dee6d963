/* figure.h: a statistic, or the reason why the data cannot give it. */
#pragma once

struct figure {
    double value;       /* Finite; meaningless where there is a reason. */
    const char *reason; /* NULL where there is a value; else a sentence, as a string literal. */
};

static inline struct figure figure_ratio(double above, double below, const char *reason_if_zero)
{
    if (below > 0) return (struct figure){.value = above / below};
    return (struct figure){.reason = reason_if_zero};
}
