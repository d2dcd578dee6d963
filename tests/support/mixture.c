#include "support/mixture.h"

#include "base/random.h"
#include "support/unit.h"

static double exponential(struct rng *rng)
{
    return -log(1 - rng_uniform(rng));
}

static void fill_rhythm(struct rng *rng, double *source, size_t samples)
{
    double turn = 2 * M_PI * (2 + 28 * rng_uniform(rng)) / 256, phase = 0;
    double level = rng_normal(rng), squares = 0;
    for (size_t t = 0; t < samples; t++) {
        level = 0.98 * level + 0.2 * rng_normal(rng);
        phase += turn + 0.05 * rng_normal(rng);
        source[t] = level * level * sin(phase) + 0.2 * rng_normal(rng);
        squares += source[t] * source[t];
    }
    for (size_t t = 0; t < samples; t++)
        source[t] /= sqrt(squares / (double)samples);
}

static double draw(enum source_kind kind, size_t source, struct rng *rng)
{
    if (kind == SOURCES_GAUSSIAN) return rng_normal(rng);
    if (kind == SOURCES_VARIED && source % 3 == 1) return (rng_uniform(rng) - 0.5) * sqrt(12);
    if (kind == SOURCES_VARIED && source % 3 == 2) return exponential(rng) - 1;
    double size = exponential(rng) / sqrt(2);
    return rng_below(rng, 2) ? size : -size;
}

struct mixture mixture_make(enum source_kind kind, size_t count, size_t samples, uint64_t seed,
                            struct arena *arena)
{
    struct rng rng = {seed};
    double *source = ARENA_NEW(arena, double, samples);
    double *mixing = ARENA_NEW(arena, double, (count * count));
    float *values = ARENA_NEW(arena, float, (count * samples));
    require(source && mixing && values, "out of memory");
    for (size_t s = 0; s < count; s++) {
        if (kind == SOURCES_BURSTING)
            fill_rhythm(&rng, source, samples);
        else
            for (size_t t = 0; t < samples; t++)
                source[t] = draw(kind, s, &rng);
        for (size_t c = 0; c < count; c++) {
            double weight = mixing[c * count + s] = 10 * rng_normal(&rng);
            for (size_t t = 0; t < samples; t++)
                values[c * samples + t] += (float)(weight * source[t]);
        }
    }
    return (struct mixture){
        {.channels = count, .samples = samples, .microvolts = values}, values, mixing};
}

static double gain(const struct mixture *mixture, const struct ica_result *result, size_t component,
                   size_t source)
{
    size_t n = result->channels;
    double sum = 0;
    for (size_t c = 0; c < n; c++)
        sum += result->unmixing[component * n + c] * mixture->mixing[c * n + source];
    return fabs(sum);
}

double mixture_amari_index(const struct mixture *mixture, const struct ica_result *result)
{
    size_t n = mixture->input.channels;
    assert_int_equal(result->count, n);
    double total = 0;
    for (size_t i = 0; i < n; i++) {
        double row_sum = 0, row_top = 0, column_sum = 0, column_top = 0;
        for (size_t j = 0; j < n; j++) {
            double across = gain(mixture, result, i, j), down = gain(mixture, result, j, i);
            row_sum += across;
            row_top = fmax(row_top, across);
            column_sum += down;
            column_top = fmax(column_top, down);
        }
        total += row_sum / row_top + column_sum / column_top - 2;
    }
    return total / (double)(2 * n * (n - 1));
}
