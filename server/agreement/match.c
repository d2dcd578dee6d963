#include "agreement/match.h"

#include <stdlib.h>

#include "agreement/timeline.h"

const char *const match_kind_names[2] = {"edge", "time"};

/* One scorer's marks on the recording, as places in the timeline. */
struct reading {
    size_t count;
    size_t *by_start, *by_end;
};

struct work {
    struct arena scratch;
    struct timeline timeline;
    size_t scorer_count;
    struct reading *readings; /* Empty for those who are not done. */
    size_t *owner;            /* For each place its scorer, or scorer_count if it does not count. */
    struct match_counts *totals;
};

struct match_rule match_rule_default(enum match_kind kind)
{
    return (struct match_rule){kind, edge_rule_default(CLUSTER_OVERLAP), 50000};
}

static int by_end(const void *left, const void *right, void *context)
{
    const struct timeline_entry *entries = context;
    int64_t a = entries[*(const size_t *)left].end_us, b = entries[*(const size_t *)right].end_us;
    return (a > b) - (a < b);
}

/* False without memory. */
static bool sort_by_scorer(struct work *work, const int64_t *scorers, const bool *done)
{
    size_t count = work->timeline.count;
    work->owner = ARENA_NEW(&work->scratch, size_t, count);
    work->readings = ARENA_NEW(&work->scratch, struct reading, work->scorer_count);
    size_t *starts = ARENA_NEW(&work->scratch, size_t, count);
    size_t *ends = ARENA_NEW(&work->scratch, size_t, count);
    if (!work->owner || !work->readings || !starts || !ends) return false;
    for (size_t place = 0; place < count; place++)
        work->owner[place] = work->scorer_count;
    for (size_t scorer = 0; scorer < work->scorer_count; scorer++) {
        size_t own = 0;
        for (size_t place = 0; done[scorer] && place < count; place++) {
            if (work->timeline.entries[place].mark->scorer != scorers[scorer]) continue;
            if (work->owner[place] != work->scorer_count) continue;
            work->owner[place] = scorer;
            starts[own] = ends[own] = place;
            own++;
        }
        qsort_r(ends, own, sizeof *ends, by_end, work->timeline.entries);
        work->readings[scorer] = (struct reading){own, starts, ends};
        starts += own;
        ends += own;
    }
    return true;
}

static void add_matched(struct work *work, size_t scorer, size_t other, size_t count)
{
    work->totals[scorer * work->scorer_count + other].matched_a += count;
    work->totals[other * work->scorer_count + scorer].matched_b += count;
}

/* A mark counts once towards each other scorer, however many edges it has to their marks. */
static void note_edge(struct work *work, bool *matched, size_t place, size_t other_place)
{
    size_t scorer = work->owner[place], other = work->owner[other_place];
    if (scorer == other || scorer == work->scorer_count || other == work->scorer_count) return;
    bool *seen = &matched[place * work->scorer_count + other];
    if (!*seen) add_matched(work, scorer, other, 1);
    *seen = true;
}

static enum eeg_status match_edges(struct work *work, const struct edge_rule *rule,
                                   struct eeg_error *err)
{
    struct mark_pairs overlaps;
    EEG_TRY(timeline_compare(&work->scratch, &work->timeline, rule, &overlaps, err));
    bool *matched = arena_array(&work->scratch, work->timeline.count, work->scorer_count);
    if (!matched) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < overlaps.count; i++) {
        const struct mark_pair *pair = &overlaps.pairs[i];
        if (!pair->edge) continue;
        note_edge(work, matched, pair->earlier, pair->later);
        note_edge(work, matched, pair->later, pair->earlier);
    }
    return EEG_OK;
}

/* One scorer's part in a sweep through time. */
struct side {
    const struct reading *reading;
    size_t started, ended; /* Progress through by_start and by_end. */
    size_t *open;          /* Marks that have started; some may be used by now. */
    size_t open_count;
};

/* Use the free mark of `side` that starts by `time_us` and ends first, if there is one. */
static bool take_partner(const struct timeline_entry *entries, struct side *side, int64_t time_us,
                         bool *used)
{
    const struct reading *reading = side->reading;
    while (side->started < reading->count &&
           entries[reading->by_start[side->started]].mark->start_us <= time_us)
        side->open[side->open_count++] = reading->by_start[side->started++];
    size_t free_count = 0, best = 0;
    for (size_t i = 0; i < side->open_count; i++) {
        size_t place = side->open[i];
        if (used[place]) continue;
        if (free_count == 0 || entries[place].end_us < entries[best].end_us) best = place;
        side->open[free_count++] = place;
    }
    side->open_count = free_count;
    if (free_count > 0) used[best] = true;
    return free_count > 0;
}

/* The size of a maximum matching. Giving the free mark that ends first the partner that ends first
 * is optimal: in any other matching the two can swap partners, and those partners meet too. */
static size_t pair_off(const struct timeline_entry *entries, struct side sides[2], bool *used)
{
    for (size_t s = 0; s < 2; s++)
        for (size_t i = 0; i < sides[s].reading->count; i++)
            used[sides[s].reading->by_start[i]] = false;
    size_t pairs = 0;
    while (sides[0].ended < sides[0].reading->count && sides[1].ended < sides[1].reading->count) {
        size_t next[2] = {sides[0].reading->by_end[sides[0].ended],
                          sides[1].reading->by_end[sides[1].ended]};
        size_t turn = entries[next[1]].end_us < entries[next[0]].end_us;
        size_t place = next[turn];
        sides[turn].ended++;
        if (used[place]) continue;
        used[place] = true;
        pairs += take_partner(entries, &sides[1 - turn], entries[place].end_us, used);
    }
    return pairs;
}

static enum eeg_status match_times(struct work *work, struct eeg_error *err)
{
    size_t *open = ARENA_NEW(&work->scratch, size_t, work->timeline.count);
    bool *used = ARENA_NEW(&work->scratch, bool, work->timeline.count);
    if (!open || !used) return EEG_FAIL_MEMORY(err);
    for (size_t a = 0; a < work->scorer_count; a++) {
        for (size_t b = 0; b < a; b++) {
            struct side sides[2] = {
                {.reading = &work->readings[a], .open = open},
                {.reading = &work->readings[b], .open = open + work->readings[a].count},
            };
            size_t pairs = pair_off(work->timeline.entries, sides, used);
            add_matched(work, a, b, pairs);
            add_matched(work, b, a, pairs);
        }
    }
    return EEG_OK;
}

static void add_marks(struct work *work, const bool *done)
{
    for (size_t a = 0; a < work->scorer_count; a++) {
        for (size_t b = 0; b < work->scorer_count; b++) {
            if (a == b || !done[a] || !done[b]) continue;
            struct match_counts *counts = &work->totals[a * work->scorer_count + b];
            counts->recordings++;
            counts->marks_a += work->readings[a].count;
            counts->marks_b += work->readings[b].count;
        }
    }
}

enum eeg_status match_recording(const struct wave_mark *marks, size_t count,
                                const struct match_rule *rule, const int64_t *scorers,
                                const bool *done, size_t scorer_count, struct match_counts *totals,
                                struct eeg_error *err)
{
    struct work work = {.scorer_count = scorer_count, .totals = totals};
    bool by_time = rule->kind == MATCH_TIME;
    int64_t reach_us = by_time ? rule->tolerance_us : 0;
    enum eeg_status status =
        timeline_make(&work.scratch, marks, count, reach_us, &work.timeline, err);
    if (status == EEG_OK && !sort_by_scorer(&work, scorers, done)) status = EEG_FAIL_MEMORY(err);
    if (status == EEG_OK)
        status = by_time ? match_times(&work, err) : match_edges(&work, &rule->edge, err);
    if (status == EEG_OK) add_marks(&work, done);
    arena_free(&work.scratch);
    return status;
}

struct f_score f_score_from_counts(const struct match_counts *counts)
{
    if (counts->recordings == 0) {
        struct figure none = {.reason = "The two scorers have finished no recording in common."};
        return (struct f_score){none, none, none};
    }
    struct f_score score = {
        .precision = figure_ratio((double)counts->matched_a, (double)counts->marks_a,
                                  "The first scorer marked nothing on the recordings compared."),
        .recall = figure_ratio((double)counts->matched_b, (double)counts->marks_b,
                               "The second scorer marked nothing on the recordings compared."),
    };
    double precision = score.precision.value, recall = score.recall.value;
    if (score.precision.reason && score.recall.reason)
        score.f.reason = "Neither scorer marked anything on the recordings compared.";
    else if (precision + recall > 0)
        score.f.value = 2 * precision * recall / (precision + recall);
    return score;
}
