#include "agreement/readings.h"

#include <stdlib.h>
#include <string.h>

#include "agreement/coefficient.h"
#include "agreement/tally.h"

static const char NONE_IN_COMMON[] = "The two readings have no item in common.";

/* The sums are three runs by class (the first reading's items, the second's, and both's), then the
 * distance under each weighting. The figures are these, then those of each class. */
enum { COHEN, RAW, WEIGHTED, OVERALL_FIGURES = WEIGHTED + WEIGHTS_COUNT };
enum { CLASS_COHEN, CLASS_RAW, SENSITIVITY, SPECIFICITY, CLASS_FIGURES };

struct shape {
    size_t classes, classes_described;
    bool ordered;
};

static void add_item(double *sums, const struct shape *shape, size_t first, size_t second)
{
    size_t classes = shape->classes;
    sums[first]++;
    sums[classes + second]++;
    sums[2 * classes + first] += first == second;
    for (size_t w = 0; shape->ordered && w < WEIGHTS_COUNT; w++)
        sums[3 * classes + w] += scale_distance(w, first, second);
}

static void describe_class(double items, double first, double second, double both,
                           struct figure *out)
{
    double split = first + second - 2 * both;
    out[CLASS_COHEN] =
        chance_corrected(items * split, first * (items - second) + second * (items - first),
                         first > 0 ? REASON_CLASS_ONLY : REASON_CLASS_UNUSED);
    out[CLASS_RAW].value = (items - split) / items;
    out[SENSITIVITY] = figure_ratio(both, first, "No item compared is of this class.");
    out[SPECIFICITY] =
        figure_ratio(items - split - both, items - first, "Every item compared is of this class.");
}

static void describe(const double *sums, struct figure *figures, void *context)
{
    const struct shape *shape = context;
    size_t classes = shape->classes;
    const double *first = sums, *second = first + classes, *both = second + classes;
    double items = 0, agreed = 0, chance = 0;
    for (size_t k = 0; k < classes; k++) {
        items += first[k];
        agreed += both[k];
        chance += first[k] * second[k];
    }
    if (items == 0) {
        for (size_t f = 0; f < OVERALL_FIGURES + CLASS_FIGURES * shape->classes_described; f++)
            figures[f].reason = NONE_IN_COMMON;
        return;
    }
    figures[COHEN] =
        chance_corrected(items * (items - agreed), items * items - chance, REASON_ONE_CLASS);
    figures[RAW].value = agreed / items;
    for (size_t w = 0; w < WEIGHTS_COUNT; w++)
        figures[WEIGHTED + w] = chance_corrected(
            items * sums[3 * classes + w],
            shape->ordered ? expected_distance(w, first, second, classes) : 0, REASON_ONE_CLASS);
    for (size_t k = 0; k < shape->classes_described; k++)
        describe_class(items, first[k], second[k], both[k],
                       figures + OVERALL_FIGURES + CLASS_FIGURES * k);
}

static int by_unit(const void *left, const void *right)
{
    const struct two_classes *a = left, *b = right;
    return (a->unit > b->unit) - (a->unit < b->unit);
}

/* Fills the confusion matrix, and gives the items in order of unit. */
static enum eeg_status count_items(struct arena *scratch, const struct readings *readings,
                                   size_t *confusion, const struct two_classes **sorted,
                                   struct eeg_error *err)
{
    const struct two_classes *items = readings->items;
    size_t classes = readings->class_count;
    bool in_order = true;
    for (size_t i = 0; i < readings->count; i++) {
        if (items[i].first >= classes || items[i].second >= classes)
            return EEG_FAIL(err, EEG_INVALID, "bad_vote", "A reading has an unknown class.");
        confusion[items[i].first * classes + items[i].second]++;
        if (i > 0 && items[i].unit < items[i - 1].unit) in_order = false;
    }
    *sorted = items;
    if (in_order) return EEG_OK;
    struct two_classes *copy = ARENA_NEW(scratch, struct two_classes, readings->count);
    if (!copy) return EEG_FAIL_MEMORY(err);
    memcpy(copy, items, readings->count * sizeof *copy);
    qsort(copy, readings->count, sizeof *copy, by_unit);
    *sorted = copy;
    return EEG_OK;
}

/* `lone` has room to count the units of one item by their cell, so that they close together. */
static void tally_items(struct tally *tally, const struct shape *shape,
                        const struct two_classes *items, size_t count, size_t *lone)
{
    size_t classes = shape->classes;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && items[end].unit == items[start].unit)
            end++;
        if (end == start + 1) {
            lone[items[start].first * classes + items[start].second]++;
            continue;
        }
        for (size_t i = start; i < end; i++)
            add_item(tally->row, shape, items[i].first, items[i].second);
        tally_close(tally, 1);
    }
    for (size_t first = 0; first < classes; first++) {
        for (size_t second = 0; second < classes; second++) {
            if (lone[first * classes + second] == 0) continue;
            add_item(tally->row, shape, first, second);
            tally_close(tally, lone[first * classes + second]);
        }
    }
}

static enum eeg_status compare(struct arena *scratch, const struct readings *readings,
                               struct resampling resampling, struct kappa_pair *out,
                               struct class_accuracy *classes, struct eeg_error *err)
{
    size_t class_count = readings->class_count;
    struct shape shape = {class_count, classes ? class_count : 0, readings->ordered};
    size_t count = OVERALL_FIGURES + CLASS_FIGURES * shape.classes_described;
    struct figure *figures = ARENA_NEW(scratch, struct figure, count);
    enum figure_range *ranges = ARENA_NEW(scratch, enum figure_range, count);
    size_t *lone = ARENA_NEW(scratch, size_t, class_count * class_count);
    if (!figures || !ranges || !lone) return EEG_FAIL_MEMORY(err);
    for (size_t f = 0; f < OVERALL_FIGURES; f++)
        ranges[f] = f == RAW ? RANGE_SHARE : RANGE_KAPPA;
    for (size_t f = 0; OVERALL_FIGURES + f < count; f++)
        ranges[OVERALL_FIGURES + f] = f % CLASS_FIGURES == CLASS_COHEN ? RANGE_KAPPA : RANGE_SHARE;

    const struct two_classes *items;
    struct tally tally;
    EEG_TRY(count_items(scratch, readings, out->confusion, &items, err));
    EEG_TRY(tally_start(scratch, 3 * class_count + WEIGHTS_COUNT, resampling, &tally, err));
    tally_items(&tally, &shape, items, readings->count, lone);
    EEG_TRY(
        tally_figures(&tally, &(struct statistic){count, ranges, describe, &shape}, figures, err));

    out->units = tally.units;
    out->cohen = figures[COHEN];
    out->raw_agreement = figures[RAW];
    memcpy(out->weighted, figures + WEIGHTED, sizeof out->weighted);
    for (size_t k = 0; classes && k < class_count; k++) {
        const struct figure *own = figures + OVERALL_FIGURES + CLASS_FIGURES * k;
        classes[k] = (struct class_accuracy){own[CLASS_COHEN], own[CLASS_RAW], own[SENSITIVITY],
                                             own[SPECIFICITY]};
    }
    return EEG_OK;
}

enum eeg_status readings_compare(struct arena *arena, const struct readings *readings,
                                 struct resampling resampling, struct kappa_pair *out,
                                 struct class_accuracy *classes, struct eeg_error *err)
{
    size_t class_count = readings->class_count;
    EEG_TRY(kappa_check_size(1, class_count, resampling, err));
    *out = (struct kappa_pair){
        .items = readings->count,
        .ordered = readings->ordered,
        .class_count = class_count,
        .confusion = ARENA_NEW(arena, size_t, class_count * class_count),
    };
    if (!out->confusion) return EEG_FAIL_MEMORY(err);
    struct arena scratch = {0};
    enum eeg_status status = compare(&scratch, readings, resampling, out, classes, err);
    arena_free(&scratch);
    return status;
}
