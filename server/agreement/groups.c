/* The units, the first group's readers and the second's are resampled in turn, and the three
 * variances added. */
#include "agreement/groups.h"

#include <string.h>

#include "agreement/coefficient.h"
#include "agreement/tally.h"
#include "agreement/vote_index.h"
#include "base/random.h"

/* Each of the first three figures has these sums over items, then two runs of shares by class.
 * Within a group the second run is unused. */
enum { ITEMS, PAIRED_ITEMS, DISAGREEMENT, PART_SUMS };
enum { BETWEEN = 2, PARTS, DIFFERENCE = PARTS, FIGURES };

static const enum figure_range RANGES[FIGURES] = {RANGE_KAPPA, RANGE_KAPPA, RANGE_KAPPA,
                                                  RANGE_UNBOUNDED};

struct comparing {
    struct vote_index index;
    size_t part_width;
    enum reader_group *groups; /* By rank. */
    double *copies;            /* By rank: how often the reader is in the resample. */
    size_t *members[2];        /* Ranks. */
    double *votes;             /* One item's, at [group * class_count + class]. */
};

/* `own_pairs` is the sum of the squares of the readers' copies: the ordered pairs that a reader
 * would make with themselves, all of which agree. */
static void add_within(double *sums, const double *votes, size_t classes, double total,
                       double own_pairs)
{
    double differing = 0;
    sums[ITEMS]++;
    for (size_t k = 0; k < classes; k++) {
        sums[PART_SUMS + k] += votes[k] / total;
        differing += votes[k] * (total - votes[k]);
    }
    if (total * total == own_pairs) return;
    sums[PAIRED_ITEMS]++;
    sums[DISAGREEMENT] += differing / (total * total - own_pairs);
}

static void add_item(double *sums, const struct comparing *c, const struct vote_run *run)
{
    size_t classes = c->index.class_count;
    double total[2] = {0}, own_pairs[2] = {0};
    memset(c->votes, 0, 2 * classes * sizeof *c->votes);
    for (size_t i = 0; i < run->count; i++) {
        enum reader_group group = c->groups[run->votes[i].key];
        double copies = c->copies[run->votes[i].key];
        if (group != GROUP_FIRST && group != GROUP_SECOND) continue;
        c->votes[group * classes + run->votes[i].class_index] += copies;
        total[group] += copies;
        own_pairs[group] += copies * copies;
    }
    for (size_t g = 0; g < 2; g++)
        if (total[g] > 0)
            add_within(sums + g * c->part_width, c->votes + g * classes, classes, total[g],
                       own_pairs[g]);
    if (total[0] == 0 || total[1] == 0) return;
    double *between = sums + BETWEEN * c->part_width, agreeing = 0;
    for (size_t k = 0; k < classes; k++) {
        between[PART_SUMS + k] += c->votes[k] / total[0];
        between[PART_SUMS + classes + k] += c->votes[classes + k] / total[1];
        agreeing += c->votes[k] * c->votes[classes + k];
    }
    between[ITEMS]++;
    between[PAIRED_ITEMS]++;
    between[DISAGREEMENT] += 1 - agreeing / (total[0] * total[1]);
}

static void describe(const double *sums, struct figure *figures, void *context)
{
    const struct comparing *c = context;
    size_t classes = c->index.class_count;
    for (size_t part = 0; part < PARTS; part++, sums += c->part_width) {
        if (sums[PAIRED_ITEMS] == 0) {
            figures[part].reason = part == BETWEEN ? "The two groups have no item in common."
                                                   : "No item has two votes from this group.";
            continue;
        }
        const double *first = sums + PART_SUMS, *second = part == BETWEEN ? first + classes : first;
        double alike = 0, items = sums[ITEMS];
        size_t used = 0;
        for (size_t k = 0; k < classes; k++) {
            alike += first[k] * second[k] / (items * items);
            used += first[k] > 0 || second[k] > 0;
        }
        figures[part] = chance_corrected(sums[DISAGREEMENT] / sums[PAIRED_ITEMS],
                                         used > 1 ? 1 - alike : 0, REASON_ONE_CLASS);
    }
    figures[DIFFERENCE].value = figures[0].value - figures[1].value;
    if (figures[0].reason || figures[1].reason)
        figures[DIFFERENCE].reason = "One of the groups has no kappa.";
}

/* Adds to `uncertainties` what comes from the choice of one group's `readers`. */
static void resample_readers(struct comparing *c, size_t group, size_t readers,
                             struct resampling resampling, double *sums,
                             const struct figure *figures, struct uncertainty *uncertainties)
{
    const size_t *members = c->members[group];
    struct spread spreads[FIGURES];
    struct rng rng = {~resampling.seed};
    for (size_t f = 0; f < FIGURES; f++)
        spreads[f] = spread_around(figures[f].value, RANGES[f]);
    for (size_t b = 0; readers >= GROUP_MIN_READERS && b < resampling.resamples; b++) {
        struct figure trial[FIGURES] = {{0}};
        for (size_t i = 0; i < readers; i++)
            c->copies[members[i]] = 0;
        for (size_t i = 0; i < readers; i++)
            c->copies[members[rng_below(&rng, readers)]]++;
        memset(sums, 0, PARTS * c->part_width * sizeof *sums);
        for (size_t place = 0; place < c->index.item_count; place++)
            add_item(sums, c, &c->index.items[place].run);
        describe(sums, trial, c);
        for (size_t f = 0; f < FIGURES; f++)
            spread_add(&spreads[f], &trial[f]);
    }
    for (size_t i = 0; i < readers; i++)
        c->copies[members[i]] = 1;
    for (size_t f = 0; f < FIGURES; f++) {
        if (f == 1 - group) continue;
        /* A resample's variance is too small by about this, more so for pairs from one group. */
        double n = (double)readers, lost = f == BETWEEN ? 1 : 2;
        struct uncertainty own = {.reason = "An interval needs at least 3 readers in a group."};
        if (readers >= GROUP_MIN_READERS)
            own = spread_uncertainty(&spreads[f], resampling.resamples, n / (n - lost), n - 1);
        uncertainties[f] = uncertainty_sum(uncertainties[f], own);
    }
}

static enum eeg_status seat_groups(struct arena *scratch, struct comparing *c,
                                   const enum reader_group *groups, size_t *readers,
                                   struct eeg_error *err)
{
    size_t scorers = c->index.scorer_count;
    c->part_width = PART_SUMS + 2 * c->index.class_count;
    c->groups = ARENA_NEW(scratch, enum reader_group, scorers);
    c->copies = ARENA_NEW(scratch, double, scorers);
    c->members[0] = ARENA_NEW(scratch, size_t, scorers);
    c->members[1] = ARENA_NEW(scratch, size_t, scorers);
    c->votes = ARENA_NEW(scratch, double, 2 * c->index.class_count);
    if (!c->groups || !c->copies || !c->members[0] || !c->members[1] || !c->votes)
        return EEG_FAIL_MEMORY(err);
    for (size_t rank = 0; rank < scorers; rank++) {
        enum reader_group group = groups[c->index.scorers[rank].scorer];
        c->groups[rank] = group;
        c->copies[rank] = 1;
        if ((group == GROUP_FIRST || group == GROUP_SECOND) && c->index.scorers[rank].run.count > 0)
            c->members[group][readers[group]++] = rank;
    }
    return EEG_OK;
}

static enum eeg_status compare(struct arena *scratch, const struct kappa_table *table,
                               const enum reader_group *groups, struct resampling resampling,
                               struct group_comparison *out, struct eeg_error *err)
{
    struct comparing c;
    struct tally tally;
    EEG_TRY(kappa_check_size(table->scorer_count, table->class_count, resampling, err));
    EEG_TRY(vote_index_build(scratch, table, &c.index, err));
    EEG_TRY(seat_groups(scratch, &c, groups, out->readers, err));
    EEG_TRY(tally_start(scratch, PARTS * c.part_width, resampling, &tally, err));
    for (size_t place = 0; place < c.index.item_count; place++) {
        add_item(tally.row, &c, &c.index.items[place].run);
        if (vote_index_ends_unit(&c.index, place)) tally_close(&tally, 1);
    }
    struct figure figures[FIGURES];
    struct uncertainty uncertainties[FIGURES];
    EEG_TRY(tally_uncertainties(&tally, &(struct statistic){FIGURES, RANGES, describe, &c}, figures,
                                uncertainties, err));
    if (resampling.resamples > 0) {
        for (size_t g = 0; g < 2; g++)
            resample_readers(&c, g, out->readers[g], resampling, tally.row, figures, uncertainties);
        for (size_t f = 0; f < FIGURES; f++)
            figure_set_interval(&figures[f], RANGES[f], uncertainties[f]);
    }
    memcpy(out->within, figures, sizeof out->within);
    out->between = figures[BETWEEN];
    out->difference = figures[DIFFERENCE];
    return EEG_OK;
}

enum eeg_status groups_compare(const struct kappa_table *table, const enum reader_group *groups,
                               struct resampling resampling, struct group_comparison *out,
                               struct eeg_error *err)
{
    struct arena scratch = {0};
    *out = (struct group_comparison){0};
    enum eeg_status status = compare(&scratch, table, groups, resampling, out, err);
    arena_free(&scratch);
    return status;
}
