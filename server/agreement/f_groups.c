/* f_groups.c: f_compare_groups of f_figures.h. As in groups.c, the units, the first group's readers
 * and the second's are resampled in turn, and the three variances added. */
#include <stdlib.h>
#include <string.h>

#include "agreement/f_figures.h"
#include "agreement/groups.h"
#include "agreement/tally.h"

enum { FIRST, SECOND, ACROSS, PARTS };
enum { MATCHED, MARKS, PART_SUMS, WIDTH = PARTS * PART_SUMS };
enum { BETWEEN, DIFFERENCE, FIGURES };

static const enum figure_range RANGES[FIGURES] = {RANGE_SHARE, RANGE_UNBOUNDED};

struct member {
    size_t scorer;
    double sums[PART_SUMS]; /* Over all their pairs: what ranks them, in place of their name. */
};

struct pair_sums {
    size_t a, b, part;
    double sums[PART_SUMS];
};

struct comparing {
    const struct f_groups *groups;
    struct pair_sums *pairs;
    size_t pair_count;
    double *by_unit;
    struct member *members; /* By scorer. */
    double *copies;         /* By scorer: how often they are in the resample. */
    double chance_across;
};

static size_t part_of(const struct f_groups *groups, const struct match_row *row)
{
    size_t a = groups->groups[row->a], b = groups->groups[row->b];
    if ((a != groups->first && a != groups->second) || (b != groups->first && b != groups->second))
        return PARTS;
    if (a != b) return ACROSS;
    return a == groups->first ? FIRST : SECOND;
}

static void gather(struct comparing *c, struct match_rows rows)
{
    const struct match_row *last = NULL;
    for (const struct match_row *row = rows.items; row < rows.items + rows.count; row++) {
        size_t part = part_of(c->groups, row);
        if (part == PARTS) continue;
        if (!last || last->a != row->a || last->b != row->b)
            c->pairs[c->pair_count++] = (struct pair_sums){row->a, row->b, .part = part};
        last = row;
        const double sums[PART_SUMS] = {(double)(row->counts.matched_a + row->counts.matched_b),
                                        (double)(row->counts.marks_a + row->counts.marks_b)};
        for (size_t k = 0; k < PART_SUMS; k++) {
            c->pairs[c->pair_count - 1].sums[k] += sums[k];
            c->by_unit[(size_t)row->unit * WIDTH + part * PART_SUMS + k] += sums[k];
            c->members[row->a].sums[k] += sums[k];
            c->members[row->b].sums[k] += sums[k];
        }
        if (part == ACROSS) c->chance_across += row->counts.chance_a + row->counts.chance_b;
    }
}

static void describe(const double *sums, struct figure *figures, void *context)
{
    struct figure parts[PARTS];
    (void)context;
    for (size_t part = 0; part < PARTS; part++)
        parts[part] = figure_ratio(sums[part * PART_SUMS + MATCHED], sums[part * PART_SUMS + MARKS],
                                   "The two groups have no marked recording in common.");
    figures[BETWEEN] = parts[ACROSS];
    figures[DIFFERENCE].value = parts[FIRST].value - parts[SECOND].value;
    if (parts[FIRST].reason || parts[SECOND].reason)
        figures[DIFFERENCE].reason = "One of the groups has no F.";
}

/* A reader who is drawn twice makes no pair with themselves. */
static void sum_pairs(const struct comparing *c, double sums[WIDTH])
{
    memset(sums, 0, WIDTH * sizeof *sums);
    for (const struct pair_sums *pair = c->pairs; pair < c->pairs + c->pair_count; pair++)
        for (size_t k = 0; k < PART_SUMS; k++)
            sums[pair->part * PART_SUMS + k] +=
                c->copies[pair->a] * c->copies[pair->b] * pair->sums[k];
}

static int by_sums(const void *left, const void *right)
{
    const struct member *a = left, *b = right;
    size_t k = a->sums[MARKS] != b->sums[MARKS] ? MARKS : MATCHED;
    return (a->sums[k] > b->sums[k]) - (a->sums[k] < b->sums[k]);
}

/* Adds to `uncertainties` what comes from the choice of one group's readers. */
static void resample_readers(struct comparing *c, size_t group, struct member *members,
                             struct resampling resampling, const struct figure *figures,
                             struct uncertainty *uncertainties)
{
    size_t count = 0;
    for (size_t scorer = 0; scorer < c->groups->scorer_count; scorer++)
        if (c->groups->groups[scorer] == group && c->members[scorer].sums[MARKS] > 0)
            members[count++] = c->members[scorer];
    qsort(members, count, sizeof *members, by_sums);
    struct spread spreads[FIGURES];
    struct rng rng = {~resampling.seed};
    for (size_t f = 0; f < FIGURES; f++)
        spreads[f] = spread_around(figures[f].value, RANGES[f]);
    for (size_t b = 0; count >= GROUP_MIN_READERS && b < resampling.resamples; b++) {
        struct figure drawn[FIGURES] = {{0}};
        double sums[WIDTH];
        for (size_t i = 0; i < count; i++)
            c->copies[members[i].scorer] = 0;
        for (size_t i = 0; i < count; i++)
            c->copies[members[rng_below(&rng, count)].scorer]++;
        sum_pairs(c, sums);
        describe(sums, drawn, NULL);
        for (size_t f = 0; f < FIGURES; f++)
            spread_add(&spreads[f], &drawn[f]);
    }
    for (size_t i = 0; i < count; i++)
        c->copies[members[i].scorer] = 1;
    for (size_t f = 0; f < FIGURES; f++) {
        double n = (double)count, lost = f == BETWEEN ? 1 : 2;
        struct uncertainty own = {.reason = "An interval needs at least 3 readers in a group."};
        if (count >= GROUP_MIN_READERS)
            own = spread_uncertainty(&spreads[f], resampling.resamples, n / (n - lost), n - 1);
        uncertainties[f] = uncertainty_sum(uncertainties[f], own);
    }
}

static enum eeg_status compare(struct arena *scratch, struct match_rows rows,
                               const struct f_groups *groups, struct resampling resampling,
                               struct f_group_comparison *out, struct eeg_error *err)
{
    size_t scorers = groups->scorer_count;
    struct comparing c = {.groups = groups,
                          .pairs = arena_array(scratch, scorers * scorers, sizeof *c.pairs),
                          .by_unit =
                              arena_array(scratch, groups->unit_count, sizeof(double[WIDTH])),
                          .members = ARENA_NEW(scratch, struct member, 2 * scorers),
                          .copies = ARENA_NEW(scratch, double, scorers)};
    if (!c.pairs || !c.by_unit || !c.members || !c.copies) return EEG_FAIL_MEMORY(err);
    for (size_t scorer = 0; scorer < scorers; scorer++) {
        c.members[scorer].scorer = scorer;
        c.copies[scorer] = 1;
    }
    gather(&c, rows);
    struct tally tally;
    EEG_TRY(tally_start(scratch, WIDTH, resampling, &tally, err));
    for (size_t unit = 0; unit < groups->unit_count; unit++) {
        memcpy(tally.row, c.by_unit + unit * WIDTH, sizeof(double[WIDTH]));
        tally_close(&tally, 1);
    }
    struct figure figures[FIGURES];
    struct uncertainty uncertainties[FIGURES];
    EEG_TRY(tally_uncertainties(&tally, &(struct statistic){FIGURES, RANGES, describe, NULL},
                                figures, uncertainties, err));
    if (resampling.resamples > 0) {
        struct member *room = c.members + scorers;
        resample_readers(&c, groups->first, room, resampling, figures, uncertainties);
        resample_readers(&c, groups->second, room, resampling, figures, uncertainties);
        for (size_t f = 0; f < FIGURES; f++)
            figure_set_interval(&figures[f], RANGES[f], uncertainties[f]);
    }
    double sums[WIDTH];
    sum_pairs(&c, sums);
    double marks = sums[ACROSS * PART_SUMS + MARKS];
    *out = (struct f_group_comparison){{figures[BETWEEN], marks > 0 ? c.chance_across / marks : 0},
                                       figures[DIFFERENCE]};
    return EEG_OK;
}

enum eeg_status f_compare_groups(struct match_rows rows, const struct f_groups *groups,
                                 struct resampling resampling, struct f_group_comparison *out,
                                 struct eeg_error *err)
{
    struct arena scratch = {0};
    enum eeg_status status = compare(&scratch, rows, groups, resampling, out, err);
    arena_free(&scratch);
    return status;
}
