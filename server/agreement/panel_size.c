#include "agreement/panel_size.h"

#include <string.h>

#include "agreement/coefficient.h"
#include "agreement/tally.h"
#include "agreement/vote_index.h"
#include "base/random.h"

/* Panels drawn of each size: this many in all, and from each item at least the second. */
enum { DRAWS = 100000, LEAST_DRAWS = 4 };

/* The sums of one size, over items and draws; then the two panels' verdicts by class.
 */
enum { PANELS, TIED, JUDGED, MATCHED, COMPARED, AGREED, SIZE_SUMS };
enum { KAPPA, RAW, UNRESOLVED, MATCHES, SIZE_FIGURES };

struct drawing {
    size_t sizes, classes;
    struct rng rng;
    size_t *votes;     /* One item's classes. */
    size_t *counts[2]; /* By class, in each of two panels. */
};

/* A panel that grows by one vote at a time. In a tie, the verdict stays with the class that got
 * there first, which is a fair lot since the votes are shuffled. */
struct majority {
    size_t *counts;
    size_t most, verdict;
    bool tied;
};

static struct majority empty_panel(const struct drawing *drawing, size_t side)
{
    memset(drawing->counts[side], 0, drawing->classes * sizeof(size_t));
    return (struct majority){drawing->counts[side], 0, 0, true};
}

static void add_vote(struct majority *panel, size_t class_index)
{
    size_t count = ++panel->counts[class_index];
    if (count < panel->most) return;
    panel->tied = count == panel->most;
    if (!panel->tied) panel->verdict = class_index;
    panel->most = count;
}

/* The two panels grow from opposite ends of the shuffled votes. */
static void add_draw(double *sums, const struct drawing *drawing, size_t votes,
                     const struct majority *all)
{
    struct majority first = empty_panel(drawing, 0), second = empty_panel(drawing, 1);
    for (size_t n = 1; n <= drawing->sizes; n++, sums += SIZE_SUMS + drawing->classes) {
        add_vote(&first, drawing->votes[n - 1]);
        sums[PANELS]++;
        sums[TIED] += first.tied;
        sums[JUDGED] += !all->tied;
        sums[MATCHED] += !all->tied && first.verdict == all->verdict;
        if (2 * n > drawing->sizes) continue;
        add_vote(&second, drawing->votes[votes - n]);
        sums[COMPARED]++;
        sums[AGREED] += first.verdict == second.verdict;
        sums[SIZE_SUMS + first.verdict]++;
        sums[SIZE_SUMS + second.verdict]++;
    }
}

static void add_item(double *sums, struct drawing *drawing, const struct vote_run *run,
                     size_t draws)
{
    struct majority all = empty_panel(drawing, 0);
    for (size_t i = 0; i < run->count; i++) {
        drawing->votes[i] = run->votes[i].class_index;
        add_vote(&all, drawing->votes[i]);
    }
    for (size_t i = 0; i < draws; i++) {
        if (all.most < run->count) rng_shuffle(&drawing->rng, drawing->votes, run->count);
        add_draw(sums, drawing, run->count, &all);
    }
}

static void describe(const double *sums, struct figure *figures, void *context)
{
    const struct drawing *drawing = context;
    for (size_t n = 1; n <= drawing->sizes; n++) {
        const char *no_pair = "There are too few readers for two panels of this size.";
        double verdicts = 2 * sums[COMPARED], unlike = 0;
        for (size_t k = 0; k < drawing->classes; k++)
            unlike += sums[SIZE_SUMS + k] * (verdicts - sums[SIZE_SUMS + k]);
        figures[KAPPA] = chance_corrected(2 * verdicts * (sums[COMPARED] - sums[AGREED]), unlike,
                                          verdicts > 0 ? REASON_ONE_CLASS : no_pair);
        figures[RAW] = figure_ratio(sums[AGREED], sums[COMPARED], no_pair);
        figures[UNRESOLVED] = figure_ratio(sums[TIED], sums[PANELS], REASON_NO_PAIRS);
        figures[MATCHES] =
            figure_ratio(sums[MATCHED], sums[JUDGED], "The whole panel is tied on every item.");
        sums += SIZE_SUMS + drawing->classes;
        figures += SIZE_FIGURES;
    }
}

/* `having` has room to count the items by their number of votes. */
static void choose_items(const struct vote_index *index, size_t *having, struct panel_curve *out)
{
    size_t pairable = 0;
    for (size_t place = 0; place < index->item_count; place++) {
        having[index->items[place].run.count]++;
        pairable += index->items[place].run.count > 1;
    }
    for (size_t votes = index->scorer_count; 2 * out->items < pairable; votes--) {
        out->items += having[votes];
        out->size_count = votes;
    }
}

static enum eeg_status draw_curve(struct arena *arena, struct arena *scratch,
                                  const struct kappa_table *table, struct resampling resampling,
                                  struct panel_curve *out, struct eeg_error *err)
{
    struct vote_index index;
    EEG_TRY(kappa_check_size(table->scorer_count, table->class_count, resampling, err));
    EEG_TRY(vote_index_build(scratch, table, &index, err));
    size_t classes = index.class_count;
    size_t *room = ARENA_NEW(scratch, size_t, 2 * classes + index.scorer_count + 1);
    if (!room) return EEG_FAIL_MEMORY(err);
    choose_items(&index, room, out);
    if (out->items == 0) return EEG_OK;

    size_t sizes = out->size_count, count = SIZE_FIGURES * sizes;
    struct drawing drawing = {
        sizes, classes, {~resampling.seed}, room + 2 * classes, {room, room + classes}};
    struct figure *figures = ARENA_NEW(scratch, struct figure, count);
    enum figure_range *ranges = ARENA_NEW(scratch, enum figure_range, count);
    out->sizes = ARENA_NEW(arena, struct panel_size, sizes);
    if (!figures || !ranges || !out->sizes) return EEG_FAIL_MEMORY(err);
    for (size_t f = 0; f < count; f++)
        ranges[f] = f % SIZE_FIGURES == KAPPA ? RANGE_KAPPA : RANGE_SHARE;
    struct tally tally;
    EEG_TRY(tally_start(scratch, sizes * (SIZE_SUMS + classes), resampling, &tally, err));
    for (size_t place = 0; place < index.item_count; place++) {
        const struct vote_run *run = &index.items[place].run;
        if (run->count >= sizes)
            add_item(tally.row, &drawing, run, LEAST_DRAWS + DRAWS / out->items);
        if (vote_index_ends_unit(&index, place)) tally_close(&tally, 1);
    }
    EEG_TRY(tally_figures(&tally, &(struct statistic){count, ranges, describe, &drawing}, figures,
                          err));
    out->units = tally.units;
    for (size_t i = 0; i < sizes; i++, figures += SIZE_FIGURES)
        out->sizes[i] = (struct panel_size){i + 1, figures[KAPPA], figures[RAW],
                                            figures[UNRESOLVED], figures[MATCHES]};
    return EEG_OK;
}

enum eeg_status panel_curve_from_table(struct arena *arena, const struct kappa_table *table,
                                       struct resampling resampling, struct panel_curve *out,
                                       struct eeg_error *err)
{
    struct arena scratch = {0};
    *out = (struct panel_curve){0};
    enum eeg_status status = draw_curve(arena, &scratch, table, resampling, out, err);
    arena_free(&scratch);
    return status;
}
