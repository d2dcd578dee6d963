#include "agreement/overall.h"

#include <string.h>

#include "agreement/coefficient.h"
#include "agreement/tally.h"

static const char NO_VOTES[] = "No item has been classified.";
static const char NO_CHOICE[] = "There is only one class to choose from.";

/* The sums over items, where an item has r votes. All but the first two need r > 1. */
enum {
    ITEMS,
    VOTES,
    PAIRABLE_ITEMS,
    PAIRABLE_VOTES,
    ORDERED_PAIRS, /* r (r - 1) */
    DIFFERENCES,   /* Ordered pairs that differ, over r - 1. */
    DISTANCE,      /* The mean distance within a pair, under each weighting. */
    ITEM_SUMS = DISTANCE + WEIGHTS_COUNT,
};

/* Then a run by class of each of these, where n votes are for the class. On a scale, last comes
 * n n' / (r - 1) for each pair of classes. */
enum {
    CLASS_VOTES, /* n */
    SHARE,       /* n / r */
    PAIRABLE,    /* n, where r > 1 */
    AGREEING,    /* n (n - 1) */
    SPLITTING,   /* n (r - n) */
    SPLIT_SHARE, /* 2 n (r - n) / (r (r - 1)) */
    CLASS_SUMS,
};

/* The figures are these, then those of each class. */
enum {
    RAW,
    FLEISS,
    AC1,
    ALPHA,
    ORDINAL_ALPHA,
    WEIGHTED,
    AC2 = WEIGHTED + WEIGHTS_COUNT,
    OVERALL_FIGURES = AC2 + WEIGHTS_COUNT,
};
enum { CLASS_FLEISS, CLASS_AC1, CLASS_RAW, PREVALENCE, POSITIVE, NEGATIVE, CLASS_FIGURES };

struct shape {
    size_t classes;
    bool ordered;
    double *by_class;                    /* Room to work in. */
    double mean_distance[WEIGHTS_COUNT]; /* Between two steps drawn evenly. */
};

static size_t run_of(const struct shape *shape, size_t sum)
{
    return ITEM_SUMS + sum * shape->classes;
}

static void add_to_scale(double *sums, const struct shape *shape, double r)
{
    const double *n = shape->by_class;
    for (size_t a = 1; a < shape->classes; a++) {
        for (size_t b = 0; n[a] > 0 && b < a; b++) {
            double coincidences = n[a] * n[b] / (r - 1);
            sums[run_of(shape, CLASS_SUMS) + kappa_pair_index(a, b)] += coincidences;
            for (size_t w = 0; w < WEIGHTS_COUNT; w++)
                sums[DISTANCE + w] += 2 * coincidences / r * scale_distance(w, a, b);
        }
    }
}

/* `by_class` is all 0 before and after. */
static void add_item(double *sums, const struct shape *shape, const struct vote_run *run)
{
    double r = (double)run->count, differing = 0;
    for (size_t i = 0; i < run->count; i++)
        shape->by_class[run->votes[i].class_index]++;
    if (shape->ordered && r > 1) add_to_scale(sums, shape, r);
    for (size_t i = 0; i < run->count; i++) {
        size_t k = run->votes[i].class_index;
        double n = shape->by_class[k];
        if (n == 0) continue;
        shape->by_class[k] = 0;
        sums[run_of(shape, CLASS_VOTES) + k] += n;
        sums[run_of(shape, SHARE) + k] += n / r;
        if (r == 1) continue;
        sums[run_of(shape, PAIRABLE) + k] += n;
        sums[run_of(shape, AGREEING) + k] += n * (n - 1);
        sums[run_of(shape, SPLITTING) + k] += n * (r - n);
        sums[run_of(shape, SPLIT_SHARE) + k] += 2 * n * (r - n) / (r * (r - 1));
        differing += n * (r - n);
    }
    sums[ITEMS]++;
    sums[VOTES] += r;
    if (r == 1) return;
    sums[PAIRABLE_ITEMS]++;
    sums[PAIRABLE_VOTES] += r;
    sums[ORDERED_PAIRS] += r * (r - 1);
    sums[DIFFERENCES] += differing / (r - 1);
}

static void describe_class(const double *sums, const struct shape *shape, size_t k,
                           struct figure *out)
{
    double votes = sums[run_of(shape, CLASS_VOTES) + k], share = out[PREVALENCE].value;
    double agreeing = sums[run_of(shape, AGREEING) + k];
    double splitting = sums[run_of(shape, SPLITTING) + k];
    double neither = sums[ORDERED_PAIRS] - agreeing - 2 * splitting;
    double observed = sums[run_of(shape, SPLIT_SHARE) + k] / sums[PAIRABLE_ITEMS];
    double expected = votes > 0 && votes < sums[VOTES] ? 2 * share * (1 - share) : 0;
    out[POSITIVE] = figure_ratio(agreeing, agreeing + splitting, REASON_CLASS_UNUSED);
    out[NEGATIVE] = figure_ratio(neither, neither + splitting, REASON_CLASS_ONLY);
    out[CLASS_RAW].value = 1 - observed;
    out[CLASS_FLEISS] =
        chance_corrected(observed, expected, votes > 0 ? REASON_CLASS_ONLY : REASON_CLASS_UNUSED);
    out[CLASS_AC1] = chance_corrected(observed, shape->classes > 1 ? 1 - expected : 0, NO_CHOICE);
}

/* Krippendorff's ordinal distance is the square of that between two classes' middle ranks. */
static struct figure ordinal_alpha(const double *sums, const struct shape *shape)
{
    const double *n = sums + run_of(shape, PAIRABLE);
    double *middle = shape->by_class, below = 0, observed = 0, expected = 0;
    for (size_t a = 0; a < shape->classes; a++) {
        middle[a] = below + n[a] / 2;
        below += n[a];
        for (size_t b = 0; b < a; b++) {
            double distance = (middle[a] - middle[b]) * (middle[a] - middle[b]);
            observed += distance * sums[run_of(shape, CLASS_SUMS) + kappa_pair_index(a, b)];
            expected += distance * n[a] * n[b];
        }
    }
    return chance_corrected(observed * (below - 1), expected, REASON_ONE_CLASS);
}

/* `variety` is the chance that two votes differ. */
static void describe_scale(const double *sums, const struct shape *shape, double variety,
                           struct figure *figures)
{
    const double *shares = sums + run_of(shape, SHARE);
    double classes = (double)shape->classes, items = sums[ITEMS];
    figures[ORDINAL_ALPHA] = ordinal_alpha(sums, shape);
    for (size_t w = 0; w < WEIGHTS_COUNT; w++) {
        double observed = sums[DISTANCE + w] / sums[PAIRABLE_ITEMS];
        double expected = expected_distance(w, shares, shares, shape->classes) / (items * items);
        figures[WEIGHTED + w] =
            chance_corrected(observed, variety > 0 ? expected : 0, REASON_ONE_CLASS);
        double widest = scale_distance(w, 0, shape->classes - 1);
        double chance = (widest - shape->mean_distance[w]) * variety * classes / (classes - 1);
        figures[AC2 + w] = chance_corrected(observed, widest - chance, NO_CHOICE);
    }
}

static void describe(const double *sums, struct figure *figures, void *context)
{
    const struct shape *shape = context;
    size_t classes = shape->classes;
    for (size_t f = 0; sums[PAIRABLE_ITEMS] == 0 && f < OVERALL_FIGURES + CLASS_FIGURES * classes;
         f++)
        figures[f].reason = sums[ITEMS] > 0 ? REASON_NO_PAIRS : NO_VOTES;
    for (size_t k = 0; k < classes; k++)
        figures[OVERALL_FIGURES + CLASS_FIGURES * k + PREVALENCE] =
            figure_ratio(sums[run_of(shape, SHARE) + k], sums[ITEMS], NO_VOTES);
    if (sums[PAIRABLE_ITEMS] == 0) return;

    double observed = 0, variety = 0, unlike_pairs = 0;
    for (size_t k = 0; k < classes; k++) {
        struct figure *own = figures + OVERALL_FIGURES + CLASS_FIGURES * k;
        double share = own[PREVALENCE].value, pairable = sums[run_of(shape, PAIRABLE) + k];
        describe_class(sums, shape, k, own);
        observed += sums[run_of(shape, SPLIT_SHARE) + k] / (2 * sums[PAIRABLE_ITEMS]);
        if (!own[CLASS_FLEISS].reason) variety += share * (1 - share);
        unlike_pairs += pairable * (sums[PAIRABLE_VOTES] - pairable);
    }
    figures[RAW].value = 1 - observed;
    figures[FLEISS] = chance_corrected(observed, variety, REASON_ONE_CLASS);
    figures[ALPHA] = chance_corrected(sums[DIFFERENCES] * (sums[PAIRABLE_VOTES] - 1), unlike_pairs,
                                      REASON_ONE_CLASS);
    figures[AC1] = chance_corrected(observed, classes > 1 ? 1 - variety / (double)(classes - 1) : 0,
                                    NO_CHOICE);
    if (shape->ordered && classes > 1) {
        describe_scale(sums, shape, variety, figures);
        return;
    }
    for (size_t f = ORDINAL_ALPHA; f < OVERALL_FIGURES; f++)
        figures[f].reason = "The classes are not the steps of a scale.";
}

static void hand_over(const struct figure *figures, struct kappa_report *report)
{
    report->raw_agreement = figures[RAW];
    report->fleiss = figures[FLEISS];
    report->ac1 = figures[AC1];
    report->alpha = figures[ALPHA];
    report->ordinal_alpha = figures[ORDINAL_ALPHA];
    memcpy(report->weighted, figures + WEIGHTED, sizeof report->weighted);
    memcpy(report->ac2, figures + AC2, sizeof report->ac2);
    for (size_t k = 0; k < report->class_count; k++) {
        const struct figure *own = figures + OVERALL_FIGURES + CLASS_FIGURES * k;
        struct kappa_class *out = &report->classes[k];
        out->fleiss = own[CLASS_FLEISS];
        out->ac1 = own[CLASS_AC1];
        out->raw_agreement = own[CLASS_RAW];
        out->prevalence = own[PREVALENCE];
        out->positive_agreement = own[POSITIVE];
        out->negative_agreement = own[NEGATIVE];
    }
}

enum eeg_status overall_agreement(struct arena *scratch, const struct vote_index *index,
                                  struct resampling resampling, struct kappa_report *report,
                                  struct eeg_error *err)
{
    size_t classes = index->class_count, count = OVERALL_FIGURES + CLASS_FIGURES * classes;
    double steps = (double)classes;
    struct shape shape = {classes, index->ordered, ARENA_NEW(scratch, double, classes), {0}};
    if (classes > 0) {
        shape.mean_distance[WEIGHTS_LINEAR] = (steps * steps - 1) / (3 * steps);
        shape.mean_distance[WEIGHTS_QUADRATIC] = (steps * steps - 1) / 6;
    }
    struct figure *figures = ARENA_NEW(scratch, struct figure, count);
    enum figure_range *ranges = ARENA_NEW(scratch, enum figure_range, count);
    if (!shape.by_class || !figures || !ranges) return EEG_FAIL_MEMORY(err);
    for (size_t f = 0; f < OVERALL_FIGURES; f++)
        ranges[f] = f == RAW ? RANGE_SHARE : RANGE_KAPPA;
    for (size_t f = 0; OVERALL_FIGURES + f < count; f++)
        ranges[OVERALL_FIGURES + f] = f % CLASS_FIGURES < CLASS_RAW ? RANGE_KAPPA : RANGE_SHARE;

    struct tally tally;
    size_t width = run_of(&shape, CLASS_SUMS) + (index->ordered ? classes * (classes - 1) / 2 : 0);
    EEG_TRY(tally_start(scratch, width, resampling, &tally, err));
    for (size_t place = 0; place < index->item_count; place++) {
        add_item(tally.row, &shape, &index->items[place].run);
        if (resampling.resamples > 0 && vote_index_ends_unit(index, place)) tally_close(&tally, 1);
    }
    tally_close(&tally, 1);
    EEG_TRY(
        tally_figures(&tally, &(struct statistic){count, ranges, describe, &shape}, figures, err));
    hand_over(figures, report);
    return EEG_OK;
}
