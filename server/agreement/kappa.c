/* Whether a figure exists is decided on whole counts, never on a rounded 1 - pe. */
#include "agreement/kappa.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char NO_VOTES[] = "No item has been classified.";
static const char NO_PAIRS[] = "No item has been classified by two scorers.";
static const char NONE_IN_COMMON[] = "The two readings have no item in common.";
static const char ONE_CLASS[] = "Every vote is for the same class, so chance agreement is 1.";
static const char CLASS_UNUSED[] = "No vote is for this class on the items compared.";
static const char CLASS_ONLY[] = "Every vote is for this class on the items compared.";

/* Two scorers and one class, over the items that both classified. */
struct pair_tally {
    size_t first, second, both;
};

/* One class. With r votes on an item, of which n are for the class, these sum over items. The last
 * four leave out items with one vote. */
struct class_tally {
    size_t votes;       /* n */
    double share;       /* n / r */
    size_t pairable;    /* n */
    size_t agreeing;    /* n (n - 1): ordered pairs of votes, both for the class. */
    size_t splitting;   /* n (r - n): pairs with one vote for the class and one against. */
    double split_share; /* 2 n (r - n) / (r (r - 1)) */
};

struct tally {
    size_t class_count;
    size_t votes, items;
    /* Over the items with two or more votes: */
    size_t pairable_items, pairable_votes, ordered_pairs;
    double disagreement;      /* The share of an item's pairs that differ, summed. */
    double alpha_differences; /* The same, weighted by the item's votes. */
    struct class_tally *classes;
    struct pair_tally *pairs; /* At [pair * class_count + class]. */
    size_t *item_votes;       /* By class; all 0 between items. */
};

size_t kappa_pair_index(size_t a, size_t b)
{
    return a > b ? a * (a - 1) / 2 + b : b * (b - 1) / 2 + a;
}

static size_t pair_count(size_t scorers)
{
    return scorers > 0 ? scorers * (scorers - 1) / 2 : 0;
}

/* `chance` is the sum over classes of the product of the two readings' counts. */
static struct kappa_pair cohen(size_t items, size_t agreed, size_t chance, const char *if_constant)
{
    double n = (double)items;
    return (struct kappa_pair){
        .items = items,
        .cohen = figure_ratio(n * (double)agreed - (double)chance, (double)(items * items - chance),
                              items ? if_constant : NONE_IN_COMMON),
        .raw_agreement = figure_ratio((double)agreed, n, NONE_IN_COMMON),
    };
}

struct kappa_pair kappa_of_readings(const size_t *first, const size_t *second, size_t count,
                                    size_t class_count)
{
    size_t agreed = 0, chance = 0;
    for (size_t k = 0; k < class_count; k++) {
        struct pair_tally tally = {0};
        for (size_t i = 0; i < count; i++) {
            tally.first += first[i] == k;
            tally.second += second[i] == k;
            tally.both += first[i] == k && second[i] == k;
        }
        agreed += tally.both;
        chance += tally.first * tally.second;
    }
    return cohen(count, agreed, chance, ONE_CLASS);
}

static void describe_pair(const struct tally *tally, size_t pair, struct kappa_report *report)
{
    const struct pair_tally *classes = &tally->pairs[pair * tally->class_count];
    size_t items = 0, agreed = 0, chance = 0;
    for (size_t k = 0; k < tally->class_count; k++) {
        items += classes[k].first;
        agreed += classes[k].both;
        chance += classes[k].first * classes[k].second;
    }
    report->pairs[pair] = cohen(items, agreed, chance, ONE_CLASS);
    for (size_t k = 0; k < tally->class_count; k++) {
        size_t first = classes[k].first, second = classes[k].second;
        report->classes[k].pairs[pair] = cohen(items, items + 2 * classes[k].both - first - second,
                                               first * second + (items - first) * (items - second),
                                               first ? CLASS_ONLY : CLASS_UNUSED);
    }
}

static void describe_class(const struct tally *tally, size_t k, struct kappa_class *out)
{
    const struct class_tally *own = &tally->classes[k];
    out->prevalence = figure_ratio(own->share, (double)tally->items, NO_VOTES);
    if (tally->pairable_items == 0) {
        out->fleiss.reason = tally->items ? NO_PAIRS : NO_VOTES;
        out->positive_agreement = out->negative_agreement = out->fleiss;
        return;
    }
    size_t neither = tally->ordered_pairs - own->agreeing - 2 * own->splitting;
    out->positive_agreement =
        figure_ratio((double)own->agreeing, (double)(own->agreeing + own->splitting), CLASS_UNUSED);
    out->negative_agreement =
        figure_ratio((double)neither, (double)(neither + own->splitting), CLASS_ONLY);
    double share = out->prevalence.value;
    double observed = own->split_share / (double)tally->pairable_items;
    if (own->votes == 0 || own->votes == tally->votes)
        out->fleiss.reason = own->votes ? CLASS_ONLY : CLASS_UNUSED;
    else
        out->fleiss.value = 1 - observed / (2 * share * (1 - share));
}

static void describe_panel(const struct tally *tally, struct kappa_report *report)
{
    if (tally->pairable_items == 0) {
        report->fleiss.reason = tally->items ? NO_PAIRS : NO_VOTES;
        report->ac1 = report->alpha = report->raw_agreement = report->fleiss;
        return;
    }
    double expected = 0; /* Disagreement by chance: 1 - pe. */
    size_t unlike_pairs = 0;
    for (size_t k = 0; k < tally->class_count; k++) {
        const struct class_tally *own = &tally->classes[k];
        double share = own->share / (double)tally->items;
        if (own->votes < tally->votes) expected += share * (1 - share);
        unlike_pairs += own->pairable * (tally->pairable_votes - own->pairable);
    }
    double observed = tally->disagreement / (double)tally->pairable_items;
    report->raw_agreement.value = 1 - observed;
    report->fleiss = figure_ratio(expected - observed, expected, ONE_CLASS);
    double differences = tally->alpha_differences * (double)(tally->pairable_votes - 1);
    report->alpha =
        figure_ratio((double)unlike_pairs - differences, (double)unlike_pairs, ONE_CLASS);
    if (tally->class_count < 2)
        report->ac1.reason = "There is only one class to choose from.";
    else
        report->ac1.value = 1 - observed / (1 - expected / (double)(tally->class_count - 1));
}

/* `votes` are all those on one item, in order of scorer. */
static void tally_pairs(struct tally *tally, const struct kappa_vote *votes, size_t count)
{
    for (size_t j = 1; j < count; j++) {
        for (size_t i = 0; i < j; i++) {
            size_t pair = kappa_pair_index(votes[i].scorer, votes[j].scorer);
            struct pair_tally *classes = &tally->pairs[pair * tally->class_count];
            classes[votes[i].class_index].first++;
            classes[votes[j].class_index].second++;
            classes[votes[i].class_index].both += votes[i].class_index == votes[j].class_index;
        }
    }
}

static void tally_item(struct tally *tally, const struct kappa_vote *votes, size_t r)
{
    size_t ordered_pairs = r * (r - 1), differing = 0;
    for (size_t i = 0; i < r; i++)
        tally->item_votes[votes[i].class_index]++;
    for (size_t i = 0; i < r; i++) {
        struct class_tally *own = &tally->classes[votes[i].class_index];
        size_t n = tally->item_votes[votes[i].class_index];
        tally->item_votes[votes[i].class_index] = 0;
        own->votes += n;
        own->share += (double)n / (double)r;
        if (n == 0 || r == 1) continue;
        own->pairable += n;
        own->agreeing += n * (n - 1);
        own->splitting += n * (r - n);
        own->split_share += (double)(2 * n * (r - n)) / (double)ordered_pairs;
        differing += n * (r - n);
    }
    tally->items++;
    tally->votes += r;
    if (r == 1) return;
    tally->pairable_items++;
    tally->pairable_votes += r;
    tally->ordered_pairs += ordered_pairs;
    tally->disagreement += (double)differing / (double)ordered_pairs;
    tally->alpha_differences += (double)differing / (double)(r - 1);
    tally_pairs(tally, votes, r);
}

static int by_item_and_scorer(const void *left, const void *right)
{
    const struct kappa_vote *a = left, *b = right;
    if (a->item != b->item) return a->item < b->item ? -1 : 1;
    return (a->scorer > b->scorer) - (a->scorer < b->scorer);
}

static enum eeg_status tally_votes(struct arena *scratch, const struct kappa_vote *unsorted,
                                   size_t count, struct tally *tally, struct kappa_report *report,
                                   struct eeg_error *err)
{
    size_t class_count = report->class_count;
    struct kappa_vote *votes = ARENA_NEW(scratch, struct kappa_vote, count);
    tally->classes = ARENA_NEW(scratch, struct class_tally, class_count);
    tally->item_votes = ARENA_NEW(scratch, size_t, class_count);
    tally->pairs =
        ARENA_NEW(scratch, struct pair_tally, pair_count(report->scorer_count) * class_count);
    if (!votes || !tally->classes || !tally->item_votes || !tally->pairs)
        return EEG_FAIL_MEMORY(err);
    if (count > 0) memcpy(votes, unsorted, count * sizeof *votes);
    qsort(votes, count, sizeof *votes, by_item_and_scorer);
    for (size_t first = 0, i = 0; i < count; i++) {
        const struct kappa_vote *vote = &votes[i];
        if (vote->scorer >= report->scorer_count || vote->class_index >= class_count)
            return EEG_FAIL(err, EEG_INVALID, "bad_vote",
                            "A vote on item %" PRId64 " has an unknown scorer or class.",
                            vote->item);
        if (i > first && vote[-1].scorer == vote->scorer)
            return EEG_FAIL(err, EEG_INVALID, "duplicate_vote",
                            "One scorer has two votes on item %" PRId64 ".", vote->item);
        report->class_counts[vote->scorer * class_count + vote->class_index]++;
        if (i + 1 < count && vote[1].item == vote->item) continue;
        tally_item(tally, votes + first, i + 1 - first);
        first = i + 1;
    }
    return EEG_OK;
}

static enum eeg_status allocate_report(struct arena *arena, size_t scorer_count, size_t class_count,
                                       struct kappa_report *out, struct eeg_error *err)
{
    size_t pairs = pair_count(scorer_count), most = KAPPA_MAX_PAIR_CLASSES;
    if (scorer_count > most || class_count > most || pairs > most || pairs * class_count > most)
        return EEG_FAIL(err, EEG_TOO_LARGE, "report_too_large",
                        "%zu scorers and %zu classes are too many for one report: pairs of scorers "
                        "times classes may be %zu at most.",
                        scorer_count, class_count, most);
    size_t counts = scorer_count * class_count;
    *out = (struct kappa_report){
        .scorer_count = scorer_count,
        .class_count = class_count,
        .pairs = ARENA_NEW(arena, struct kappa_pair, pairs * (class_count + 1)),
        .classes = ARENA_NEW(arena, struct kappa_class, class_count),
        .class_counts = ARENA_NEW(arena, size_t, counts),
    };
    if (!out->pairs || !out->classes || !out->class_counts) return EEG_FAIL_MEMORY(err);
    for (size_t k = 0; k < class_count; k++)
        out->classes[k].pairs = out->pairs + pairs * (k + 1);
    return EEG_OK;
}

enum eeg_status kappa_from_votes(struct arena *arena, const struct kappa_vote *votes, size_t count,
                                 size_t scorer_count, size_t class_count, struct kappa_report *out,
                                 struct eeg_error *err)
{
    EEG_TRY(allocate_report(arena, scorer_count, class_count, out, err));
    struct arena scratch = {0};
    struct tally tally = {.class_count = class_count};
    enum eeg_status status = tally_votes(&scratch, votes, count, &tally, out, err);
    if (status == EEG_OK) {
        out->items = tally.items;
        describe_panel(&tally, out);
        for (size_t k = 0; k < class_count; k++)
            describe_class(&tally, k, &out->classes[k]);
        for (size_t i = 0; i < pair_count(scorer_count); i++)
            describe_pair(&tally, i, out);
    }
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
