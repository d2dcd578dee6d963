#include "agreement/dawid_skene.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "agreement/tally.h"

enum { MAX_ITERATIONS = 2000 };

/* A fit has converged when no chance in the model moves by more than this in one iteration. */
static const double TOLERANCE = 1e-6, RESAMPLE_TOLERANCE = 1e-4;
/* Items added to each cell of a confusion matrix, so that no answer is held impossible. */
static const double PRIOR_ITEMS = 0.01;
/* A reader who is expected to have met fewer items of a class has no figures for it. */
static const double LEAST_ITEMS = 0.5;
/* The limit on votes in different patterns, times classes, times refits, for intervals. */
static const double AFFORDABLE = 1e8;

static const char TOO_FEW_READERS[] =
    "The model needs three readers who share items with others. The classes are the majority's.";

/* `chances` and `counts` hold a run by true class for the prevalence, and then one for each rank
 * and answer. */
struct fit {
    const struct vote_patterns *patterns;
    size_t classes, size, absent;
    double *chances, *counts, *posterior;
    const double *start; /* Of a refit. */
    bool *compared;      /* By rank: shares an item with another reader. */
    bool identified, converged;
    size_t iterations;
};

static int by_run(const void *left, const void *right, void *context)
{
    const struct indexed_item *items = context;
    return vote_runs_compare(&items[*(const size_t *)left].run, &items[*(const size_t *)right].run);
}

enum eeg_status vote_patterns_find(struct arena *arena, const struct vote_index *index,
                                   struct vote_patterns *out, struct eeg_error *err)
{
    size_t count = index->item_count, *places = ARENA_NEW(arena, size_t, count);
    *out = (struct vote_patterns){
        .index = index,
        .runs = ARENA_NEW(arena, struct vote_run, count),
        .items = ARENA_NEW(arena, double, count),
        .of_place = ARENA_NEW(arena, size_t, count),
    };
    if (!places || !out->runs || !out->items || !out->of_place) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++)
        places[i] = i;
    qsort_r(places, count, sizeof *places, by_run, index->items);
    for (size_t i = 0; i < count; i++) {
        const struct vote_run *run = &index->items[places[i]].run;
        if (i == 0 || vote_runs_compare(&out->runs[out->count - 1], run) != 0) {
            out->runs[out->count++] = *run;
            out->vote_count += run->count;
        }
        out->items[out->count - 1]++;
        out->of_place[places[i]] = out->count - 1;
    }
    return EEG_OK;
}

static size_t run_of(const struct fit *fit, size_t rank, size_t answer)
{
    return (1 + rank * fit->classes + answer) * fit->classes;
}

static double sum_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

static void normalise(double *values, size_t count)
{
    double sum = sum_of(values, count), scale = sum > 0 ? 1 / sum : 0;
    for (size_t i = 0; i < count; i++)
        values[i] *= scale;
}

/* Before the first iteration, the shares of the votes. False without votes. */
static bool find_posterior(const struct fit *fit, const struct vote_run *run, double *restrict out)
{
    size_t classes = fit->classes, votes = 0;
    for (size_t k = 0; k < classes; k++)
        out[k] = fit->iterations > 0 ? fit->chances[k] : 0;
    for (size_t i = 0; i < run->count; i++) {
        struct indexed_vote vote = run->votes[i];
        if (vote.key == fit->absent) continue;
        votes++;
        if (fit->iterations == 0) {
            out[vote.class_index]++;
            continue;
        }
        const double *chances = fit->chances + run_of(fit, vote.key, vote.class_index);
        for (size_t k = 0; k < classes; k++)
            out[k] *= chances[k];
        if (votes % 16 == 0) normalise(out, classes); /* Long before it could underflow. */
    }
    if (votes == 0) memset(out, 0, classes * sizeof *out);
    normalise(out, classes);
    return votes > 0;
}

static void expect(struct fit *fit, const double *items)
{
    size_t classes = fit->classes;
    double *restrict posterior = fit->posterior;
    memset(fit->counts, 0, fit->size * sizeof *fit->counts);
    for (size_t p = 0; p < fit->patterns->count; p++) {
        const struct vote_run *run = &fit->patterns->runs[p];
        if (items[p] == 0 || !find_posterior(fit, run, posterior)) continue;
        for (size_t k = 0; k < classes; k++) {
            posterior[k] *= items[p];
            fit->counts[k] += posterior[k];
        }
        for (size_t i = 0; i < run->count; i++) {
            if (run->votes[i].key == fit->absent) continue;
            double *counts =
                fit->counts + run_of(fit, run->votes[i].key, run->votes[i].class_index);
            for (size_t k = 0; k < classes; k++)
                counts[k] += posterior[k];
        }
    }
}

/* The items of class `truth` that the reader is expected to have met. */
static double items_met(const struct fit *fit, size_t rank, size_t truth)
{
    double met = 0;
    for (size_t answer = 0; answer < fit->classes; answer++)
        met += fit->counts[run_of(fit, rank, answer) + truth];
    return met;
}

static void move(double *chance, double to, double *largest_move)
{
    if (fabs(to - *chance) > *largest_move) *largest_move = fabs(to - *chance);
    *chance = to;
}

/* Gives the largest change. */
static double maximise(struct fit *fit)
{
    size_t classes = fit->classes;
    double change = 0, items = sum_of(fit->counts, classes);
    for (size_t truth = 0; truth < classes; truth++) {
        move(&fit->chances[truth], items > 0 ? fit->counts[truth] / items : 0, &change);
        for (size_t rank = 0; rank < fit->patterns->index->scorer_count; rank++) {
            double met = items_met(fit, rank, truth) + PRIOR_ITEMS * (double)classes;
            for (size_t answer = 0; answer < classes; answer++) {
                size_t at = run_of(fit, rank, answer) + truth;
                move(&fit->chances[at], (fit->counts[at] + PRIOR_ITEMS) / met, &change);
            }
        }
    }
    return change;
}

static void iterate(struct fit *fit, const double *items, double tolerance)
{
    fit->converged = false;
    while (!fit->converged && fit->iterations < MAX_ITERATIONS) {
        expect(fit, items);
        fit->converged = maximise(fit) < tolerance;
        fit->iterations++;
    }
}

static void find_compared(struct fit *fit)
{
    size_t readers = 0;
    for (size_t p = 0; p < fit->patterns->count; p++) {
        const struct vote_run *run = &fit->patterns->runs[p];
        size_t votes = 0;
        for (size_t i = 0; i < run->count; i++)
            votes += run->votes[i].key != fit->absent;
        for (size_t i = 0; votes > 1 && i < run->count; i++) {
            size_t rank = run->votes[i].key;
            readers += rank != fit->absent && !fit->compared[rank];
            fit->compared[rank] = true;
        }
    }
    fit->identified = readers >= 3;
}

static enum eeg_status fit_model(struct arena *scratch, const struct vote_patterns *patterns,
                                 size_t absent, double *posteriors, struct fit *fit,
                                 struct eeg_error *err)
{
    size_t classes = patterns->index->class_count, scorers = patterns->index->scorer_count;
    size_t size = (1 + scorers * classes) * classes;
    *fit = (struct fit){
        .patterns = patterns,
        .classes = classes,
        .size = size,
        .absent = absent,
        .chances = ARENA_NEW(scratch, double, size),
        .counts = ARENA_NEW(scratch, double, size),
        .posterior = ARENA_NEW(scratch, double, classes),
        .compared = ARENA_NEW(scratch, bool, scorers),
    };
    if (!fit->chances || !fit->counts || !fit->posterior || !fit->compared)
        return EEG_FAIL_MEMORY(err);
    find_compared(fit);
    if (fit->identified) iterate(fit, patterns->items, TOLERANCE);
    for (size_t p = 0; p < patterns->count; p++)
        (void)find_posterior(fit, &patterns->runs[p], posteriors + p * classes);
    return EEG_OK;
}

enum eeg_status dawid_skene_posteriors(const struct vote_patterns *patterns, size_t absent,
                                       double *posteriors, struct eeg_error *err)
{
    struct arena scratch = {0};
    struct fit fit;
    enum eeg_status status = fit_model(&scratch, patterns, absent, posteriors, &fit, err);
    arena_free(&scratch);
    return status;
}

static void describe_reader(const struct fit *fit, size_t rank, struct figure *sensitivity,
                            struct figure *specificity)
{
    size_t classes = fit->classes;
    double items = sum_of(fit->counts + run_of(fit, rank, 0), classes * classes);
    for (size_t k = 0; k < classes; k++) {
        const double *said = fit->counts + run_of(fit, rank, k);
        double met = items_met(fit, rank, k), others = items - met;
        sensitivity[k] = figure_ratio(said[k], met < LEAST_ITEMS ? 0 : met,
                                      "This reader met no item of this class.");
        specificity[k] = figure_ratio(fmax(0, others - (sum_of(said, classes) - said[k])),
                                      others < LEAST_ITEMS ? 0 : others,
                                      "This reader met no item of another class.");
        if (!fit->compared[rank])
            sensitivity[k].reason = specificity[k].reason =
                "This reader shares no item with another.";
    }
}

/* `items` is by pattern. The figures are laid out as dawid_skene_model() hands them over. */
static void refit(const double *items, struct figure *figures, void *context)
{
    struct fit *fit = context;
    const struct vote_index *index = fit->patterns->index;
    size_t classes = fit->classes, cells = index->scorer_count * classes;
    if (!fit->identified) {
        for (size_t f = 0; f < classes + 2 * cells; f++)
            figures[f].reason = TOO_FEW_READERS;
        return;
    }
    memcpy(fit->chances, fit->start, fit->size * sizeof *fit->chances);
    fit->iterations = 1;
    iterate(fit, items, RESAMPLE_TOLERANCE);
    for (size_t k = 0; k < classes; k++)
        figures[k].value = fit->chances[k];
    for (size_t rank = 0; rank < index->scorer_count; rank++) {
        struct figure *own = figures + classes + index->scorers[rank].scorer * classes;
        describe_reader(fit, rank, own, own + cells);
    }
}

static void copy_confusion(const struct fit *fit, double *confusion)
{
    const struct vote_index *index = fit->patterns->index;
    size_t classes = fit->classes;
    for (size_t rank = 0; rank < index->scorer_count; rank++) {
        for (size_t truth = 0; truth < classes; truth++) {
            double *row = confusion + (index->scorers[rank].scorer * classes + truth) * classes;
            double met = items_met(fit, rank, truth);
            bool known = fit->compared[rank] && met >= LEAST_ITEMS;
            for (size_t answer = 0; answer < classes; answer++)
                row[answer] = known ? fit->counts[run_of(fit, rank, answer) + truth] / met : NAN;
        }
    }
}

static enum eeg_status estimate(struct arena *scratch, struct fit *fit,
                                struct resampling resampling, struct figure *figures, size_t count,
                                struct eeg_error *err)
{
    const struct vote_patterns *patterns = fit->patterns;
    const struct vote_index *index = patterns->index;
    size_t rows = index->unit_count == index->item_count ? patterns->count : index->unit_count;
    double work = (double)(patterns->vote_count * fit->classes + fit->size) *
                  (double)(resampling.resamples + rows);
    bool forgone =
        resampling.resamples > 0 && (work > AFFORDABLE || rows * patterns->count > TALLY_MAX_CELLS);
    if (forgone) resampling.resamples = 0;

    struct tally tally;
    EEG_TRY(tally_start(scratch, patterns->count, resampling, &tally, err));
    for (size_t place = 0; place < index->item_count; place++) {
        tally.row[patterns->of_place[place]]++;
        if (resampling.resamples > 0 && vote_index_ends_unit(index, place)) tally_close(&tally, 1);
    }
    tally_close(&tally, 1);
    fit->start = fit->chances;
    fit->chances = ARENA_NEW(scratch, double, fit->size);
    if (!fit->chances) return EEG_FAIL_MEMORY(err);
    EEG_TRY(tally_figures(&tally, &(struct statistic){count, NULL, refit, fit}, figures, err));
    for (size_t f = 0; forgone && f < count; f++)
        figures[f].interval_reason = "The table is too large to refit for each resample.";
    return EEG_OK;
}

enum eeg_status dawid_skene_model(struct arena *arena, const struct vote_patterns *patterns,
                                  struct resampling resampling, double *posteriors,
                                  struct reader_model *out, struct eeg_error *err)
{
    size_t classes = patterns->index->class_count, cells = patterns->index->scorer_count * classes;
    struct figure *figures = ARENA_NEW(arena, struct figure, classes + 2 * cells);
    double *confusion = ARENA_NEW(arena, double, cells *classes);
    if (!figures || !confusion) return EEG_FAIL_MEMORY(err);
    struct arena scratch = {0};
    struct fit fit;
    enum eeg_status status = fit_model(&scratch, patterns, SIZE_MAX, posteriors, &fit, err);
    if (status == EEG_OK) {
        *out = (struct reader_model){
            .iterations = fit.iterations,
            .converged = fit.converged,
            .caution = fit.converged ? NULL : "The fit had not settled at the limit on iterations.",
            .prevalence = figures,
            .sensitivity = figures + classes,
            .specificity = figures + classes + cells,
            .confusion = confusion,
        };
        if (!fit.identified) out->caution = TOO_FEW_READERS;
        copy_confusion(&fit, confusion);
        status = estimate(&scratch, &fit, resampling, figures, classes + 2 * cells, err);
    }
    arena_free(&scratch);
    return status;
}
