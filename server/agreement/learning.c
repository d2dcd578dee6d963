#include "agreement/learning.h"

#include <stdlib.h>

/* A unit's row: the halves' totals, then each class's. */
enum { EVENTS, MARKS, PAIRS, RIGHT, HALF_SUMS };
enum { CLASS_EVENTS, CLASS_MARKS, PAIRED_EVENTS, PAIRED_MARKS, CLASS_RIGHT, CLASS_SUMS };

static size_t class_offset(size_t class)
{
    return 2 * (size_t)HALF_SUMS + class * CLASS_SUMS;
}

static void add_judgement(double *row, const struct judgement *judgement)
{
    double weight = judgement->weight;
    double paired = judgement->is_event && judgement->is_marked ? weight : 0;
    double right = judgement->truth == judgement->given ? paired : 0;
    double *half = row + (judgement->is_late ? HALF_SUMS : 0);
    half[EVENTS] += judgement->is_event ? weight : 0;
    half[MARKS] += judgement->is_marked ? weight : 0;
    half[PAIRS] += paired;
    half[RIGHT] += right;
    if (judgement->truth != UNCLASSED) {
        double *of_class = row + class_offset((size_t)judgement->truth);
        of_class[CLASS_EVENTS] += weight;
        of_class[PAIRED_EVENTS] += paired;
        of_class[CLASS_RIGHT] += right;
    }
    if (judgement->given != UNCLASSED) {
        double *of_class = row + class_offset((size_t)judgement->given);
        of_class[CLASS_MARKS] += weight;
        of_class[PAIRED_MARKS] += paired;
    }
}

static struct figure accuracy_of(const double *totals)
{
    return figure_ratio(totals[RIGHT], totals[PAIRS], "There is no answer to judge.");
}

static struct figure f_of(const double *totals)
{
    return figure_ratio(2 * totals[PAIRS], totals[EVENTS] + totals[MARKS],
                        "There is neither an event nor a mark.");
}

static struct figure change(struct figure early, struct figure late)
{
    if (early.reason || late.reason)
        return (struct figure){.reason = "One of the halves has nothing to judge."};
    return (struct figure){.value = late.value - early.value};
}

static void compute(const double *sums, struct figure *figures, void *context)
{
    const double *late = sums + HALF_SUMS;
    double all[HALF_SUMS], by_chance = 0;
    for (size_t i = 0; i < HALF_SUMS; i++)
        all[i] = sums[i] + late[i];
    for (size_t c = 0; c < *(const size_t *)context; c++) {
        const double *of_class = sums + class_offset(c);
        by_chance += of_class[PAIRED_EVENTS] * of_class[PAIRED_MARKS];
        figures[level_sensitivity(c)] = figure_ratio(of_class[CLASS_RIGHT], of_class[CLASS_EVENTS],
                                                     "The panel gave this class to none of these.");
        figures[level_precision(c)] = figure_ratio(of_class[CLASS_RIGHT], of_class[CLASS_MARKS],
                                                   "The trainee gave this class to none of these.");
    }
    figures[LEVEL_ACCURACY] = accuracy_of(all);
    figures[LEVEL_KAPPA] =
        figure_ratio(all[RIGHT] * all[PAIRS] - by_chance, all[PAIRS] * all[PAIRS] - by_chance,
                     "Kappa needs answers of more than one class.");
    figures[LEVEL_RECALL] = figure_ratio(all[PAIRS], all[EVENTS], "The panel has no event here.");
    figures[LEVEL_PRECISION] = figure_ratio(all[PAIRS], all[MARKS], "The trainee marked nothing.");
    figures[LEVEL_F] = f_of(all);
    figures[LEVEL_ACCURACY_CHANGE] = change(accuracy_of(sums), accuracy_of(late));
    figures[LEVEL_F_CHANGE] = change(f_of(sums), f_of(late));
}

static int by_unit(const void *left, const void *right)
{
    const struct judgement *a = left, *b = right;
    return (a->unit > b->unit) - (a->unit < b->unit);
}

/* Gives false without memory. */
static bool sum_by_unit(struct arena *scratch, struct judgement_list run, struct unit_sums *units)
{
    struct judgement *sorted = ARENA_NEW(scratch, struct judgement, run.count);
    if (!sorted) return false;
    for (size_t i = 0; i < run.count; i++)
        sorted[i] = run.items[i];
    qsort(sorted, run.count, sizeof *sorted, by_unit);
    for (size_t i = 0; i < run.count; i++)
        units->count += i == 0 || sorted[i].unit != sorted[i - 1].unit;
    double *rows = arena_array(scratch, units->count, units->width * sizeof *rows);
    if (!rows) return false;
    for (size_t i = 0, unit = 0; i < run.count; i++) {
        unit += i > 0 && sorted[i].unit != sorted[i - 1].unit;
        add_judgement(rows + unit * units->width, &sorted[i]);
    }
    units->rows = rows;
    return true;
}

enum eeg_status level_of(struct arena *arena, struct judgement_list run, size_t class_count,
                         struct resampling resampling, struct figure **figures,
                         struct eeg_error *err)
{
    struct arena scratch = {0};
    struct unit_sums units = {.width = class_offset(class_count)};
    size_t count = level_sensitivity(class_count);
    enum figure_range *ranges = ARENA_NEW(&scratch, enum figure_range, count);
    *figures = ARENA_NEW(arena, struct figure, count);
    enum eeg_status status;
    if (ranges && *figures && sum_by_unit(&scratch, run, &units)) {
        for (size_t i = 0; i < count; i++)
            ranges[i] = RANGE_SHARE;
        ranges[LEVEL_KAPPA] = RANGE_KAPPA;
        ranges[LEVEL_ACCURACY_CHANGE] = ranges[LEVEL_F_CHANGE] = RANGE_UNBOUNDED;
        struct statistic statistic = {count, ranges, compute, &class_count};
        status = bootstrap_figures(&units, &statistic, resampling, *figures, err);
    } else {
        status = EEG_FAIL_MEMORY(err);
    }
    arena_free(&scratch);
    return status;
}

int64_t majority_without(const int64_t *votes, size_t class_count, size_t without)
{
    int64_t winner = UNCLASSED, most = 0;
    for (size_t c = 0; c < class_count; c++) {
        int64_t count = votes[c] - (c == without);
        if (count >= most) winner = count > most ? (int64_t)c : UNCLASSED;
        if (count > most) most = count;
    }
    return winner;
}
