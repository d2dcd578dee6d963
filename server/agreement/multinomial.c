#include "agreement/multinomial.h"

#include <math.h>

/* Walks up the distribution from 0: for a small mean. */
static double binomial_by_inversion(struct rng *rng, double n, double p)
{
    double odds = p / (1 - p), mass = exp(n * log1p(-p)), left = rng_uniform(rng), k = 0;
    while (left > mass && k < n && mass > 0) {
        left -= mass;
        k++;
        mass *= odds * (n - k + 1) / k;
    }
    return k;
}

static double log_factorial(double k)
{
    int sign;
    return lgamma_r(k + 1, &sign);
}

/* Hörmann's transformed rejection (J Stat Comput Simul 46:101, 1993): for a mean of 10 or more. */
static double binomial_by_rejection(struct rng *rng, double n, double p)
{
    double deviation = sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * deviation;
    double a = -0.0873 + 0.0248 * b + 0.01 * p, surely = 0.92 - 4.2 / b;
    for (;;) {
        double u = rng_uniform(rng) - 0.5, v = rng_uniform(rng), edge = 0.5 - fabs(u);
        double k = floor((2 * a / edge + b) * u + n * p + 0.5);
        if (k < 0 || k > n) continue;
        if (edge >= 0.07 && v <= surely) return k;
        double mode = floor((n + 1) * p);
        double hat = v * (2.83 + 5.1 / b) * deviation / (a / (edge * edge) + b);
        if (log(hat) <= log_factorial(mode) + log_factorial(n - mode) - log_factorial(k) -
                            log_factorial(n - k) + (k - mode) * log(p / (1 - p)))
            return k;
    }
}

static double binomial(struct rng *rng, double n, double p)
{
    double rarer = p > 0.5 ? 1 - p : p;
    double k = n * rarer < 20 ? binomial_by_inversion(rng, n, rarer)
                              : binomial_by_rejection(rng, n, rarer);
    return p > 0.5 ? n - k : k;
}

void multinomial_draw(struct rng *rng, const size_t *copies, size_t kinds, size_t total,
                      double *counts)
{
    if (kinds == total) {
        for (size_t k = 0; k < kinds; k++)
            counts[k] = 0;
        for (size_t i = 0; i < total; i++)
            counts[rng_below(rng, total)]++;
        return;
    }
    double draws = (double)total;
    for (size_t k = 0; k < kinds; k++) {
        counts[k] = binomial(rng, draws, (double)copies[k] / (double)total);
        draws -= counts[k];
        total -= copies[k];
    }
}
