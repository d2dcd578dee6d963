#include "agreement/interval.h"

#include <math.h>

/* On the scale, a variance below this is rounding: the arcsine magnifies it near its ends. */
static const double NO_VARIANCE = 1e-14;

static double clamp(double value, double limit)
{
    if (value < -limit) return -limit;
    return value > limit ? limit : value;
}

static double to_scale(double value, enum figure_range range)
{
    if (range == RANGE_UNBOUNDED) return value;
    return asin(clamp(range == RANGE_SHARE ? 2 * value - 1 : value, 1));
}

static double from_scale(double value, enum figure_range range)
{
    if (range == RANGE_UNBOUNDED) return value;
    double sine = sin(clamp(value, M_PI / 2));
    return range == RANGE_SHARE ? (sine + 1) / 2 : sine;
}

struct spread spread_around(double value, enum figure_range range)
{
    /* Missing votes or quadratic weights can take a coefficient below -1. */
    if (range == RANGE_KAPPA && value < -1) range = RANGE_UNBOUNDED;
    return (struct spread){.range = range, .centre = to_scale(value, range)};
}

double spread_distance(const struct spread *spread, double value)
{
    return to_scale(value, spread->range) - spread->centre;
}

void spread_add(struct spread *spread, const struct figure *resampled)
{
    if (resampled->reason) return;
    double distance = spread_distance(spread, resampled->value);
    spread->count++;
    spread->sum += distance;
    spread->squares += distance * distance;
}

struct uncertainty spread_uncertainty(const struct spread *spread, size_t resamples,
                                      double widening, double freedom)
{
    double n = spread->count;
    if (2 * n < (double)resamples)
        return (struct uncertainty){.reason = "Most resamples give this figure no value."};
    double variance = (spread->squares - spread->sum * spread->sum / n) / (n - 1);
    return (struct uncertainty){.variance = widening * variance, .freedom = freedom};
}

struct uncertainty uncertainty_sum(struct uncertainty a, struct uncertainty b)
{
    if (a.reason || b.reason) return a.reason ? a : b;
    double variance = a.variance + b.variance;
    if (variance < NO_VARIANCE) return a;
    double noise = a.variance * a.variance / a.freedom + b.variance * b.variance / b.freedom;
    return (struct uncertainty){.variance = variance, .freedom = variance * variance / noise};
}

/* The 97.5% point of Student's t by its series in 1 / freedom: 0.3% low at 2, 0.03% at 3. */
static double student_limit(double freedom)
{
    static const double terms[] = {0.732898, 1.589534, 2.555850, 2.822499, 2.372271, 1.959964};
    double limit = 0;
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++)
        limit = limit / freedom + terms[i];
    return limit;
}

void figure_set_interval(struct figure *figure, enum figure_range range,
                         struct uncertainty uncertainty)
{
    if (figure->reason) return;
    figure->interval_reason = uncertainty.reason;
    if (!uncertainty.reason && uncertainty.variance < NO_VARIANCE)
        figure->interval_reason = "Every resample gives this same value, so its error is unknown.";
    if (figure->interval_reason) return;
    struct spread at = spread_around(figure->value, range);
    double margin = student_limit(uncertainty.freedom) * sqrt(uncertainty.variance);
    figure->has_interval = true;
    figure->low = fmin(figure->value, from_scale(at.centre - margin, at.range));
    figure->high = fmax(figure->value, from_scale(at.centre + margin, at.range));
    if (range == RANGE_KAPPA) figure->high = fmin(figure->high, 1);
}
