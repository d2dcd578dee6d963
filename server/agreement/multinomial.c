/* Independent Poisson counts are, given their total, exactly multinomial. So each kind's count is
 * looked up in a Poisson table whose mean is a little low, and the shortfall is drawn singly. */
#include "agreement/multinomial.h"

#include <math.h>
#include <string.h>

enum { WORTH_TABLES = 8 }; /* Units for each kind. */

struct poisson {
    size_t least, length;
    double *at_most; /* The chance of `least + i` or fewer. The last is 1. */
    uint32_t *guide; /* Where to start looking, for each of `length` equal slices of chance. */
};

/* What lies outside the table has a chance below 1e-14. */
static bool tabulate(struct arena *arena, double mean, struct poisson *table)
{
    double reach = 8 * sqrt(mean) + 10;
    table->least = mean > reach ? (size_t)(mean - reach) : 0;
    size_t length = table->length = (size_t)(mean + reach) - table->least + 1;
    table->at_most = ARENA_NEW(arena, double, length);
    table->guide = ARENA_NEW(arena, uint32_t, length);
    if (!table->at_most || !table->guide) return false;
    double mass = 1, sum = 0;
    for (size_t i = 0; i < length; i++) {
        table->at_most[i] = sum += mass;
        mass *= mean / (double)(table->least + i + 1);
    }
    for (size_t i = 0, slice = 0; i < length; i++) {
        table->at_most[i] /= sum;
        while (slice < length && (double)slice <= table->at_most[i] * (double)length)
            table->guide[slice++] = (uint32_t)i;
    }
    return true;
}

bool multinomial_prepare(struct arena *arena, const size_t *copies, size_t kinds,
                         struct multinomial *out)
{
    *out = (struct multinomial){.kinds = kinds};
    for (size_t k = 0; k < kinds; k++)
        out->total += copies[k];
    out->kind_of = out->total <= UINT32_MAX ? ARENA_NEW(arena, uint32_t, out->total) : NULL;
    if (!out->kind_of) return false;
    for (size_t k = 0, unit = 0; k < kinds; k++)
        for (size_t i = 0; i < copies[k]; i++)
            out->kind_of[unit++] = (uint32_t)k;
    if (out->total <= WORTH_TABLES * kinds) return true;
    out->tables = ARENA_NEW(arena, struct poisson, kinds);
    if (!out->tables) return false;
    /* One deviation short, so that about one try in six overshoots and is made again. */
    double share = 1 - 1 / sqrt((double)out->total);
    for (size_t k = 0; k < kinds; k++)
        if (!tabulate(arena, share * (double)copies[k], &out->tables[k])) return false;
    return true;
}

/* Uniform below `bound`, which is under 2^32, without a division. */
static size_t scale_down(uint64_t bits, size_t bound)
{
    return (size_t)(((bits >> 32) * bound + ((bits & UINT32_MAX) * bound >> 32)) >> 32);
}

static size_t draw_poisson(const struct poisson *table, struct rng *rng)
{
    uint64_t bits = rng_next(rng);
    double chance = (double)(int64_t)(bits >> 11) * 0x1p-53;
    size_t i = table->guide[scale_down(bits, table->length)];
    while (table->at_most[i] <= chance)
        i++;
    return table->least + i;
}

void multinomial_draw(const struct multinomial *units, struct rng *rng, double *counts)
{
    size_t drawn;
    memset(counts, 0, units->kinds * sizeof *counts);
    do {
        drawn = 0;
        for (size_t k = 0; units->tables && k < units->kinds; k++) {
            size_t count = draw_poisson(&units->tables[k], rng);
            counts[k] = (double)count;
            drawn += count;
        }
    } while (drawn > units->total);
    for (; drawn < units->total; drawn++)
        counts[units->kind_of[scale_down(rng_next(rng), units->total)]]++;
}
