#include "agreement/kappa.h"

#include <math.h>

#include "agreement/overall.h"
#include "agreement/readings.h"

/* What comparing the pairs needs, kept from one to the next. */
struct pairing {
    const struct vote_index *index;
    struct resampling resampling;
    uint32_t *first_classes; /* By place: the first scorer's class plus 1, or 0. */
    struct two_classes *readings;
    struct class_accuracy *classes;
};

size_t kappa_pair_index(size_t a, size_t b)
{
    return a > b ? a * (a - 1) / 2 + b : b * (b - 1) / 2 + a;
}

enum eeg_status kappa_check_size(size_t pairs, size_t class_count, struct resampling resampling,
                                 struct eeg_error *err)
{
    double classes = (double)class_count, pair_classes = (double)(pairs ? pairs : 1) * classes;
    if (pairs > KAPPA_MAX_PAIR_CLASSES || pair_classes > KAPPA_MAX_PAIR_CLASSES ||
        pair_classes * classes > KAPPA_MAX_CELLS)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "%zu pairs of scorers and %zu classes are too many for one report: pairs "
                        "times classes may be %d at most, and %d times classes again.",
                        pairs, class_count, KAPPA_MAX_PAIR_CLASSES, KAPPA_MAX_CELLS);
    double most = (double)KAPPA_MAX_PAIR_CLASSES * BOOTSTRAP_DEFAULT_RESAMPLES;
    if (resampling.resamples <= BOOTSTRAP_MAX_RESAMPLES &&
        pair_classes * (double)resampling.resamples > most)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "%zu pairs of scorers and %zu classes allow %.0f resamples at most.", pairs,
                        class_count, floor(most / pair_classes));
    return EEG_OK;
}

/* Pools the pair's confusion matrix, and turns it over if `swapped`. */
static void file_confusion(struct kappa_report *report, size_t *confusion, bool swapped)
{
    size_t classes = report->class_count;
    for (size_t a = 0; a < classes; a++) {
        for (size_t b = 0; b <= a; b++) {
            size_t below = confusion[a * classes + b], above = confusion[b * classes + a];
            report->confusion[a * classes + b] += below + above;
            report->confusion[b * classes + a] = report->confusion[a * classes + b];
            if (!swapped) continue;
            confusion[a * classes + b] = above;
            confusion[b * classes + a] = below;
        }
    }
}

static enum eeg_status compare_pair(struct arena *arena, const struct pairing *pairing,
                                    size_t first_scorer, const struct indexed_scorer *second,
                                    struct kappa_report *report, struct eeg_error *err)
{
    const struct vote_index *index = pairing->index;
    struct readings readings = {pairing->readings, 0, index->class_count, index->ordered};
    for (size_t i = 0; i < second->run.count; i++) {
        struct indexed_vote vote = second->run.votes[i];
        uint32_t first = pairing->first_classes[vote.key];
        if (first > 0)
            pairing->readings[readings.count++] = (struct two_classes){
                (int64_t)index->items[vote.key].unit, first - 1, vote.class_index};
    }
    size_t at = kappa_pair_index(first_scorer, second->scorer);
    struct kappa_pair *pair = &report->pairs[at];
    EEG_TRY(readings_compare(arena, &readings, pairing->resampling, pair, pairing->classes, err));
    file_confusion(report, pair->confusion, first_scorer > second->scorer);
    for (size_t k = 0; k < index->class_count; k++)
        report->classes[k].pairs[at] = (struct kappa_pair){
            .items = pair->items,
            .units = pair->units,
            .cohen = pairing->classes[k].cohen,
            .raw_agreement = pairing->classes[k].raw_agreement,
        };
    return EEG_OK;
}

static enum eeg_status fill_report(struct arena *arena, struct arena *scratch,
                                   const struct kappa_table *table, struct resampling resampling,
                                   struct kappa_report *report, struct eeg_error *err)
{
    struct vote_index index;
    EEG_TRY(vote_index_build(scratch, table, &index, err));
    report->items = index.item_count;
    report->units = index.unit_count;
    EEG_TRY(overall_agreement(scratch, &index, resampling, report, err));
    struct pairing pairing = {
        .index = &index,
        .resampling = resampling,
        .first_classes = ARENA_NEW(scratch, uint32_t, index.item_count),
        .readings = ARENA_NEW(scratch, struct two_classes, index.item_count),
        .classes = ARENA_NEW(scratch, struct class_accuracy, index.class_count),
    };
    if (!pairing.first_classes || !pairing.readings || !pairing.classes)
        return EEG_FAIL_MEMORY(err);
    for (size_t rank = 0; rank < index.scorer_count; rank++) {
        const struct indexed_scorer *first = &index.scorers[rank];
        for (size_t i = 0; i < first->run.count; i++) {
            struct indexed_vote vote = first->run.votes[i];
            pairing.first_classes[vote.key] = vote.class_index + 1;
            report->class_counts[first->scorer * index.class_count + vote.class_index]++;
        }
        for (size_t other = rank + 1; other < index.scorer_count; other++)
            EEG_TRY(
                compare_pair(arena, &pairing, first->scorer, &index.scorers[other], report, err));
        for (size_t i = 0; i < first->run.count; i++)
            pairing.first_classes[first->run.votes[i].key] = 0;
    }
    return EEG_OK;
}

enum eeg_status kappa_from_table(struct arena *arena, const struct kappa_table *table,
                                 struct resampling resampling, struct kappa_report *out,
                                 struct eeg_error *err)
{
    size_t scorers = table->scorer_count, classes = table->class_count;
    size_t pairs = scorers > UINT32_MAX ? SIZE_MAX : scorers * (scorers - 1) / 2;
    EEG_TRY(kappa_check_size(pairs, classes, resampling, err));
    *out = (struct kappa_report){
        .scorer_count = scorers,
        .class_count = classes,
        .ordered = table->ordered,
        .pairs = ARENA_NEW(arena, struct kappa_pair, (classes + 1) * pairs),
        .classes = ARENA_NEW(arena, struct kappa_class, classes),
        .class_counts = ARENA_NEW(arena, size_t, scorers * classes),
        .confusion = ARENA_NEW(arena, size_t, classes * classes),
    };
    if (!out->pairs || !out->classes || !out->class_counts || !out->confusion)
        return EEG_FAIL_MEMORY(err);
    for (size_t k = 0; k < classes; k++)
        out->classes[k].pairs = out->pairs + pairs * (k + 1);
    struct arena scratch = {0};
    enum eeg_status status = fill_report(arena, &scratch, table, resampling, out, err);
    arena_free(&scratch);
    return status;
}

const char *kappa_strength(double kappa)
{
    /* A kappa that is on a boundary but for rounding gets the boundary's word. */
    const double slack = 1e-12;
    if (kappa < -slack) return "none";
    if (kappa <= 0.2 + slack) return "slight";
    if (kappa <= 0.4 + slack) return "fair";
    if (kappa <= 0.6 + slack) return "moderate";
    return kappa <= 0.8 + slack ? "substantial" : "almost perfect";
}
