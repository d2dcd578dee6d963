#include "agreement/f_figures.h"

#include <stdlib.h>

enum { MARKS_A, MATCHED_A, MARKS_B, MATCHED_B, PAIR_SUMS };
enum { PRECISION, RECALL, F, PAIR_FIGURES };

static double harmonic_mean(double a, double b)
{
    return a + b > 0 ? 2 * a * b / (a + b) : 0;
}

static double share(double part, double whole)
{
    return whole > 0 ? part / whole : 0;
}

static void compute_pair(const double *sums, struct figure *figures, void *context)
{
    static const char none[] = "Nothing was marked.";
    (void)context;
    figures[PRECISION] = figure_ratio(sums[MATCHED_A], sums[MARKS_A], none);
    figures[RECALL] = figure_ratio(sums[MATCHED_B], sums[MARKS_B], none);
    figures[F].value = harmonic_mean(figures[PRECISION].value, figures[RECALL].value);
    if (figures[PRECISION].reason && figures[RECALL].reason) figures[F].reason = none;
}

/* The draws must not depend on whose name comes first, so the data decide who is a. Says whether
 * the two were swapped. */
static bool orient(double *sums, size_t units)
{
    double lead = 0;
    for (const double *row = sums; lead == 0 && row < sums + units * PAIR_SUMS; row += PAIR_SUMS) {
        lead = row[MARKS_A] - row[MARKS_B];
        if (lead == 0) lead = row[MATCHED_A] - row[MATCHED_B];
    }
    for (double *row = sums; lead < 0 && row < sums + units * PAIR_SUMS; row += PAIR_SUMS) {
        double marks = row[MARKS_A], matched = row[MATCHED_A];
        row[MARKS_A] = row[MARKS_B];
        row[MATCHED_A] = row[MATCHED_B];
        row[MARKS_B] = marks;
        row[MATCHED_B] = matched;
    }
    return lead < 0;
}

static double chance_of(const struct match_counts *total)
{
    double marks_a = (double)(total->marks_a + total->unresolved) - total->chance_unresolved;
    return harmonic_mean(share(total->chance_a, marks_a),
                         share(total->chance_b, (double)total->marks_b));
}

enum eeg_status f_of_pair(struct match_rows rows, struct resampling resampling,
                          struct f_figures *out, struct eeg_error *err)
{
    *out = (struct f_figures){0};
    double *sums = calloc(rows.count + 1, PAIR_SUMS * sizeof *sums);
    if (!sums) return EEG_FAIL_MEMORY(err);
    struct unit_sums units = {.rows = sums, .width = PAIR_SUMS};
    for (size_t i = 0; i < rows.count; i++) {
        const struct match_counts *counts = &rows.items[i].counts;
        units.count += i == 0 || rows.items[i].unit != rows.items[i - 1].unit;
        double *row = sums + (units.count - 1) * PAIR_SUMS;
        row[MARKS_A] += (double)counts->marks_a;
        row[MATCHED_A] += (double)counts->matched_a;
        row[MARKS_B] += (double)counts->marks_b;
        row[MATCHED_B] += (double)counts->matched_b;
        match_counts_add(&out->total, counts);
    }
    struct f_score *score = &out->score;
    *score = f_score_from_counts(&out->total);
    out->chance = chance_of(&out->total);
    bool swapped = orient(sums, units.count);
    struct statistic statistic = {.figure_count = PAIR_FIGURES, .compute = compute_pair};
    struct figure figures[PAIR_FIGURES] = {0};
    enum eeg_status status = EEG_OK;
    if (!score->f.reason) status = bootstrap_figures(&units, &statistic, resampling, figures, err);
    free(sums);
    if (!score->precision.reason) score->precision = figures[swapped ? RECALL : PRECISION];
    if (!score->recall.reason) score->recall = figures[swapped ? PRECISION : RECALL];
    if (!score->f.reason) score->f = figures[F];
    return status;
}

static void compute_pool(const double *sums, struct figure *figures, void *context)
{
    (void)context;
    *figures = figure_ratio(sums[0], sums[1],
                            "No two readers have both finished a recording that either marked.");
}

enum eeg_status f_of_pool(struct match_rows rows, size_t unit_count, struct resampling resampling,
                          struct f_pooled *out, struct eeg_error *err)
{
    double *sums = calloc(unit_count + 1, 2 * sizeof *sums);
    if (!sums) return EEG_FAIL_MEMORY(err);
    struct match_counts total = {0};
    for (const struct match_row *row = rows.items; row < rows.items + rows.count; row++) {
        double *sum = sums + 2 * (size_t)row->unit;
        sum[0] += (double)(row->counts.matched_a + row->counts.matched_b);
        sum[1] += (double)(row->counts.marks_a + row->counts.marks_b);
        match_counts_add(&total, &row->counts);
    }
    out->chance = share(total.chance_a + total.chance_b, (double)(total.marks_a + total.marks_b));
    struct unit_sums units = {.rows = sums, .count = unit_count, .width = 2};
    struct statistic statistic = {.figure_count = 1, .compute = compute_pool};
    enum eeg_status status = bootstrap_figures(&units, &statistic, resampling, &out->f, err);
    free(sums);
    return status;
}
