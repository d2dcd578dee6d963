#include "agreement/tally.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agreement/multinomial.h"

enum { FIRST_SLOTS = 64, BATCH = 32 /* Resamples summed by one matrix product. */ };

struct tally_row {
    uint64_t hash;
    size_t copies;
    double sums[];
};

/* The different rows, in an order that only their content decides. */
struct sample {
    const struct statistic *statistic;
    size_t count, width, units;
    double *rows, *total;
    size_t *copies;
    struct figure *trial; /* The figures of one resample. */
    struct spread *spreads;
};

enum eeg_status tally_start(struct arena *arena, size_t width, struct resampling resampling,
                            struct tally *tally, struct eeg_error *err)
{
    size_t resamples = resampling.resamples;
    if (resamples && (resamples < BOOTSTRAP_MIN_RESAMPLES || resamples > BOOTSTRAP_MAX_RESAMPLES))
        return EEG_FAIL(err, EEG_INVALID, "bad_resamples",
                        "The number of resamples must be from %d to %d, or 0 for no intervals.",
                        BOOTSTRAP_MIN_RESAMPLES, BOOTSTRAP_MAX_RESAMPLES);
    *tally = (struct tally){
        .row =
            ARENA_NEW(arena, double, 2 * width), /* Then the total, where nothing is resampled. */
        .width = width,
        .arena = arena,
        .resampling = resampling,
        .slots = ARENA_NEW(arena, struct tally_row *, FIRST_SLOTS),
        .slot_count = FIRST_SLOTS,
    };
    return tally->row && tally->slots ? EEG_OK : EEG_FAIL_MEMORY(err);
}

static struct tally_row **find_slot(const struct tally *tally, uint64_t hash, const double *sums)
{
    for (size_t at = hash;; at++) {
        struct tally_row **slot = &tally->slots[at & (tally->slot_count - 1)];
        if (!*slot) return slot;
        if ((*slot)->hash == hash &&
            memcmp((const void *)(*slot)->sums, sums, tally->width * sizeof *sums) == 0)
            return slot;
    }
}

static bool add_slots(struct tally *tally)
{
    struct tally_row **old = tally->slots;
    size_t old_count = tally->slot_count;
    tally->slot_count *= 4;
    tally->slots = ARENA_NEW(tally->arena, struct tally_row *, tally->slot_count);
    for (size_t i = 0; tally->slots && i < old_count; i++)
        if (old[i]) *find_slot(tally, old[i]->hash, old[i]->sums) = old[i];
    return tally->slots;
}

static enum eeg_status keep_row(struct tally *tally, size_t copies)
{
    size_t bytes = tally->width * sizeof(double);
    uint64_t hash = 0;
    for (size_t i = 0; i < tally->width; i++) {
        uint64_t bits;
        memcpy(&bits, &tally->row[i], sizeof bits);
        hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    hash = rng_next(&(struct rng){hash});
    struct tally_row **slot = find_slot(tally, hash, tally->row);
    if (!*slot) {
        if (++tally->row_count * tally->width > TALLY_MAX_CELLS) return EEG_TOO_LARGE;
        *slot = arena_array(tally->arena, 1, sizeof **slot + bytes);
        if (!*slot) return EEG_NO_MEMORY;
        (*slot)->hash = hash;
        memcpy((*slot)->sums, tally->row, bytes);
    }
    (*slot)->copies += copies;
    return 2 * tally->row_count < tally->slot_count || add_slots(tally) ? EEG_OK : EEG_NO_MEMORY;
}

void tally_close(struct tally *tally, size_t copies)
{
    size_t first = 0, width = tally->width;
    while (first < width && tally->row[first] == 0)
        first++;
    if (first == width) return;
    tally->units += copies;
    if (tally->resampling.resamples == 0)
        for (size_t i = first; i < width; i++)
            tally->row[width + i] += (double)copies * tally->row[i];
    else if (copies > 0 && tally->failure == EEG_OK)
        tally->failure = keep_row(tally, copies);
    memset(tally->row, 0, width * sizeof(double));
}

static int by_content(const void *left, const void *right, void *width)
{
    const struct tally_row *a = *(struct tally_row *const *)left;
    const struct tally_row *b = *(struct tally_row *const *)right;
    for (size_t i = 0; i < *(const size_t *)width; i++)
        if (a->sums[i] != b->sums[i]) return a->sums[i] < b->sums[i] ? -1 : 1;
    return 0;
}

static bool gather(struct tally *tally, struct sample *sample)
{
    size_t width = tally->width, figures = sample->statistic->figure_count;
    sample->width = width;
    sample->units = tally->units;
    sample->total = tally->row + width;
    sample->rows = ARENA_NEW(tally->arena, double, tally->row_count *width);
    sample->copies = ARENA_NEW(tally->arena, size_t, tally->row_count);
    sample->trial = ARENA_NEW(tally->arena, struct figure, figures);
    sample->spreads = ARENA_NEW(tally->arena, struct spread, figures);
    if (!sample->rows || !sample->copies || !sample->trial || !sample->spreads) return false;
    for (size_t i = 0; i < tally->slot_count; i++)
        if (tally->slots[i]) tally->slots[sample->count++] = tally->slots[i];
    qsort_r(tally->slots, sample->count, sizeof(struct tally_row *), by_content, &width);
    for (size_t i = 0; i < sample->count; i++) {
        const struct tally_row *row = tally->slots[i];
        sample->copies[i] = row->copies;
        memcpy(sample->rows + i * width, row->sums, width * sizeof(double));
        for (size_t j = 0; j < width; j++)
            sample->total[j] += (double)row->copies * row->sums[j];
    }
    return true;
}

static void compute(const struct statistic *statistic, const double *sums, struct figure *figures)
{
    memset(figures, 0, statistic->figure_count * sizeof *figures);
    statistic->compute(sums, figures, statistic->context);
}

static enum figure_range range_of(const struct statistic *statistic, size_t figure)
{
    return statistic->ranges ? statistic->ranges[figure] : RANGE_SHARE;
}

static bool resample(struct arena *arena, struct sample *sample, struct resampling resampling)
{
    size_t count = sample->count, width = sample->width;
    double *counts = ARENA_NEW(arena, double, BATCH *count);
    double *sums = ARENA_NEW(arena, double, BATCH *width);
    struct multinomial units;
    if (!counts || !sums || !multinomial_prepare(arena, sample->copies, count, &units))
        return false;
    struct rng rng = {resampling.seed};
    for (size_t done = 0; done < resampling.resamples; done += BATCH) {
        size_t batch = resampling.resamples - done < BATCH ? resampling.resamples - done : BATCH;
        for (size_t b = 0; b < batch; b++)
            multinomial_draw(&units, &rng, counts + b * count);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)batch, (int)width, (int)count,
                    1, counts, (int)count, sample->rows, (int)width, 0, sums, (int)width);
        for (size_t b = 0; b < batch; b++) {
            compute(sample->statistic, sums + b * width, sample->trial);
            for (size_t f = 0; f < sample->statistic->figure_count; f++)
                spread_add(&sample->spreads[f], &sample->trial[f]);
        }
    }
    return true;
}

/* A variance that hangs on a few units is itself unsure. Leaving out each unit in turn shows how
 * far that is so, and gives each figure its degrees of freedom. */
static bool weigh_units(struct arena *arena, struct sample *sample, struct uncertainty *out)
{
    size_t figures = sample->statistic->figure_count;
    double *sums = ARENA_NEW(arena, double, sample->width);
    double *squares = ARENA_NEW(arena, double, 2 * figures);
    if (!sums || !squares) return false;
    double *fourths = squares + figures, n = (double)sample->units;
    for (size_t i = 0; i < sample->count; i++) {
        for (size_t j = 0; j < sample->width; j++)
            sums[j] = sample->total[j] - sample->rows[i * sample->width + j];
        compute(sample->statistic, sums, sample->trial);
        for (size_t f = 0; f < figures; f++) {
            if (sample->trial[f].reason) {
                out[f].reason = "This figure rests on a single resampling unit.";
                continue;
            }
            double shift = spread_distance(&sample->spreads[f], sample->trial[f].value);
            squares[f] += (double)sample->copies[i] * shift * shift;
            fourths[f] += (double)sample->copies[i] * shift * shift * shift * shift;
        }
    }
    for (size_t f = 0; f < figures; f++) {
        double excess = fourths[f] > 0 ? fourths[f] / squares[f] / squares[f] - 1 / n : 0;
        out[f].freedom = excess * (n - 1) > 2 ? 2 / excess : n - 1;
    }
    return true;
}

enum eeg_status tally_uncertainties(struct tally *tally, const struct statistic *statistic,
                                    struct figure *figures, struct uncertainty *uncertainties,
                                    struct eeg_error *err)
{
    if (tally->failure == EEG_TOO_LARGE)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "There are too many classes and different units to resample. Ask for 0 "
                        "resamples.");
    struct sample sample = {.statistic = statistic};
    if (tally->failure != EEG_OK || !gather(tally, &sample)) return EEG_FAIL_MEMORY(err);
    compute(statistic, sample.total, figures);
    size_t resamples = tally->resampling.resamples;
    for (size_t f = 0; f < statistic->figure_count; f++)
        uncertainties[f] =
            (struct uncertainty){.reason = tally->units < BOOTSTRAP_MIN_UNITS
                                               ? "An interval needs at least 5 resampling units."
                                               : NULL};
    if (resamples == 0 || tally->units < BOOTSTRAP_MIN_UNITS) return EEG_OK;
    for (size_t f = 0; f < statistic->figure_count; f++)
        sample.spreads[f] = spread_around(figures[f].value, range_of(statistic, f));
    if (!weigh_units(tally->arena, &sample, uncertainties) ||
        !resample(tally->arena, &sample, tally->resampling))
        return EEG_FAIL_MEMORY(err);
    double n = (double)tally->units;
    for (size_t f = 0; f < statistic->figure_count; f++)
        if (!uncertainties[f].reason)
            uncertainties[f] = spread_uncertainty(&sample.spreads[f], resamples, n / (n - 1),
                                                  uncertainties[f].freedom);
    return EEG_OK;
}

enum eeg_status tally_figures(struct tally *tally, const struct statistic *statistic,
                              struct figure *figures, struct eeg_error *err)
{
    struct uncertainty *uncertainties =
        ARENA_NEW(tally->arena, struct uncertainty, statistic->figure_count);
    if (!uncertainties) return EEG_FAIL_MEMORY(err);
    EEG_TRY(tally_uncertainties(tally, statistic, figures, uncertainties, err));
    for (size_t f = 0; tally->resampling.resamples > 0 && f < statistic->figure_count; f++)
        figure_set_interval(&figures[f], range_of(statistic, f), uncertainties[f]);
    return EEG_OK;
}
