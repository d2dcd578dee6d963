#include "agreement/match.h"

#include <stdlib.h>
#include <string.h>

const char *const match_kind_names[2] = {"edge", "time"};

struct match_rule match_rule_default(enum match_kind kind)
{
    return (struct match_rule){kind, edge_rule_default(CLUSTER_OVERLAP), 50000};
}

void match_counts_add(struct match_counts *sum, const struct match_counts *counts)
{
    sum->recordings += counts->recordings;
    sum->marks_a += counts->marks_a;
    sum->marks_b += counts->marks_b;
    sum->matched_a += counts->matched_a;
    sum->matched_b += counts->matched_b;
    sum->chance_a += counts->chance_a;
    sum->chance_b += counts->chance_b;
    sum->unresolved += counts->unresolved;
    sum->chance_unresolved += counts->chance_unresolved;
}

/* Note, at both ends, the layers in which marks of `moved` have an edge into `still`. */
static void note_edges(struct mark_field *field, const struct mark_set *moved,
                       const struct mark_set *still)
{
    struct mark_hits *hits = field->hits;
    for (size_t i = 0; i < still->count; i++)
        hits[still->marks[i]].in_set = true;
    for (size_t i = 0; i < moved->count; i++) {
        size_t mark = moved->marks[i];
        for (uint32_t at = field->edges[mark]; at; at = field->links[at].next) {
            const struct mark_link *link = &field->links[at];
            uint64_t layer = (uint64_t)hits[link->other].in_set << link->layer;
            hits[mark].moved |= layer;
            hits[link->other].still |= layer;
        }
    }
    for (size_t i = 0; i < still->count; i++)
        hits[still->marks[i]].in_set = false;
}

/* A mark counts once, however many edges it has. Clears the notes. */
static void count_hits(struct mark_field *field, const struct mark_set *set, size_t *matched,
                       double *by_chance)
{
    for (size_t i = 0; i < set->count; i++) {
        struct mark_hits *hits = &field->hits[set->marks[i]];
        *matched += (hits->moved | hits->still) & 1;
        *by_chance +=
            __builtin_popcountll(hits->moved >> 1) + __builtin_popcountll(hits->still >> 1);
        *hits = (struct mark_hits){0};
    }
}

/* The end includes the tolerance. */
struct reach {
    int64_t start_us, end_us;
};

/* Each layer has a set's `count` entries of the first two. */
struct sorted_set {
    struct reach *by_start;
    size_t *by_end; /* Into that layer of by_start. */
    size_t *open;
    bool *used;
};

static int by_start(const void *left, const void *right)
{
    const struct reach *a = left, *b = right;
    return (a->start_us > b->start_us) - (a->start_us < b->start_us);
}

static int by_end(const void *left, const void *right, void *context)
{
    const struct reach *reaches = context;
    int64_t a = reaches[*(const size_t *)left].end_us, b = reaches[*(const size_t *)right].end_us;
    return (a > b) - (a < b);
}

/* False without memory. */
static bool sort_set(const struct mark_field *field, struct mark_set *set)
{
    if (set->sorted) return true;
    size_t count = set->count, layers = field->shifts + 1;
    struct sorted_set sorted = {ARENA_NEW(field->arena, struct reach, layers * count),
                                ARENA_NEW(field->arena, size_t, layers * count),
                                ARENA_NEW(field->arena, size_t, count),
                                ARENA_NEW(field->arena, bool, count)};
    if (!sorted.by_start || !sorted.by_end || !sorted.open || !sorted.used) return false;
    for (size_t layer = 0; layer < layers; layer++) {
        struct reach *reaches = sorted.by_start + layer * count;
        size_t *ends = sorted.by_end + layer * count;
        for (size_t i = 0; i < count; i++) {
            struct mark_span span = field->spans[layer * field->count + set->marks[i]];
            reaches[i] = (struct reach){span.start_us,
                                        span.start_us + span.duration_us + field->tolerance_us};
            ends[i] = i;
        }
        qsort(reaches, count, sizeof *reaches, by_start);
        qsort_r(ends, count, sizeof *ends, by_end, reaches);
    }
    set->sorted = ARENA_NEW(field->arena, struct sorted_set, 1);
    if (set->sorted) *set->sorted = sorted;
    return set->sorted != NULL;
}

/* One set's part in a sweep through time. */
struct side {
    struct sorted_set layer;
    size_t count;
    size_t started, ended; /* Progress through by_start and by_end. */
    size_t open_count;     /* Marks that have started; some may be used by now. */
};

static struct side side_of(const struct mark_set *set, size_t layer)
{
    struct side side = {.layer = *set->sorted, .count = set->count};
    side.layer.by_start += layer * set->count;
    side.layer.by_end += layer * set->count;
    memset(side.layer.used, 0, set->count * sizeof *side.layer.used);
    return side;
}

/* Use the free mark of `side` that starts by `time_us` and ends first, if there is one. */
static bool take_partner(struct side *side, int64_t time_us)
{
    const struct reach *reaches = side->layer.by_start;
    size_t *open = side->layer.open;
    while (side->started < side->count && reaches[side->started].start_us <= time_us)
        open[side->open_count++] = side->started++;
    size_t free_count = 0, best = 0;
    for (size_t i = 0; i < side->open_count; i++) {
        size_t mark = open[i];
        if (side->layer.used[mark]) continue;
        if (free_count == 0 || reaches[mark].end_us < reaches[best].end_us) best = mark;
        open[free_count++] = mark;
    }
    side->open_count = free_count;
    if (free_count > 0) side->layer.used[best] = true;
    return free_count > 0;
}

static int64_t next_end(const struct side *side)
{
    return side->layer.by_start[side->layer.by_end[side->ended]].end_us;
}

/* The size of a maximum matching. Giving the free mark that ends first the partner that ends first
 * is optimal: in any other matching the two can swap partners, and those partners meet too. */
static size_t pair_off(const struct mark_set *moved, size_t layer, const struct mark_set *still)
{
    struct side a = side_of(moved, layer), b = side_of(still, 0);
    size_t pairs = 0;
    while (a.ended < a.count && b.ended < b.count) {
        struct side *side = next_end(&b) < next_end(&a) ? &b : &a;
        int64_t end_us = next_end(side);
        bool *used = &side->layer.used[side->layer.by_end[side->ended++]];
        if (*used) continue;
        *used = true;
        pairs += take_partner(side == &a ? &b : &a, end_us);
    }
    return pairs;
}

enum eeg_status match_sets(struct mark_field *field, enum match_kind kind, struct mark_set *a,
                           struct mark_set *b, struct match_counts *counts)
{
    *counts = (struct match_counts){.recordings = 1, .marks_a = a->count, .marks_b = b->count};
    if (a->count == 0 || b->count == 0) return EEG_OK;
    if (kind == MATCH_EDGE) {
        note_edges(field, a, b);
        note_edges(field, b, a);
        count_hits(field, a, &counts->matched_a, &counts->chance_a);
        count_hits(field, b, &counts->matched_b, &counts->chance_b);
    } else {
        if (!sort_set(field, a) || !sort_set(field, b)) return EEG_FAIL_MEMORY(field->err);
        counts->matched_a = counts->matched_b = pair_off(a, 0, b);
        for (size_t layer = 1; layer <= field->shifts; layer++)
            counts->chance_a += (double)(pair_off(a, layer, b) + pair_off(b, layer, a));
        counts->chance_b = counts->chance_a;
    }
    if (field->shifts > 0) {
        counts->chance_a /= 2 * (double)field->shifts;
        counts->chance_b /= 2 * (double)field->shifts;
    }
    return EEG_OK;
}

/* Put the marks of those who are done into the field, and each scorer's into their set. */
static enum eeg_status fill_field(struct mark_field *field, const struct wave_mark *marks,
                                  size_t count, const int64_t *scorers, const bool *done,
                                  size_t scorer_count, struct mark_set *sets)
{
    struct wave_mark *counted = ARENA_NEW(field->arena, struct wave_mark, count);
    struct mark_span *spans = ARENA_NEW(field->arena, struct mark_span, count);
    size_t *indices = ARENA_NEW(field->arena, size_t, count);
    if (!counted || !spans || !indices) return EEG_FAIL_MEMORY(field->err);
    for (size_t scorer = 0; scorer < scorer_count; scorer++) {
        sets[scorer].marks = indices + field->count;
        for (size_t i = 0; done[scorer] && i < count && field->count < count; i++) {
            if (marks[i].scorer != scorers[scorer]) continue;
            counted[field->count] = marks[i];
            counted[field->count].scorer = (int64_t)scorer;
            spans[field->count] = (struct mark_span){marks[i].start_us, marks[i].duration_us};
            sets[scorer].marks[sets[scorer].count++] = field->count++;
        }
    }
    field->marks = counted;
    field->spans = spans;
    return field_begin(field);
}

static enum eeg_status find_all_edges(struct mark_field *field, size_t scorer_count)
{
    bool *compared = ARENA_NEW(field->arena, bool, scorer_count *scorer_count);
    bool *wanted = ARENA_NEW(field->arena, bool, field->count);
    if (!compared || !wanted) return EEG_FAIL_MEMORY(field->err);
    for (size_t i = 0; i < scorer_count * scorer_count; i++)
        compared[i] = i / scorer_count != i % scorer_count;
    EEG_TRY(field_find_candidates(field, compared, scorer_count, wanted));
    field_compare_unshifted(field);
    return EEG_OK;
}

enum eeg_status match_recording(const struct wave_mark *marks, size_t count,
                                const struct match_rule *rule, const int64_t *scorers,
                                const bool *done, size_t scorer_count, struct match_counts *totals,
                                struct eeg_error *err)
{
    struct arena scratch = {0};
    struct mark_field field = {.arena = &scratch, .err = err, .rule = rule->edge};
    if (rule->kind == MATCH_TIME) field.tolerance_us = rule->tolerance_us;
    struct mark_set *sets = ARENA_NEW(&scratch, struct mark_set, scorer_count);
    if (!sets) return EEG_FAIL_MEMORY(err);
    enum eeg_status status = fill_field(&field, marks, count, scorers, done, scorer_count, sets);
    if (status == EEG_OK && rule->kind == MATCH_EDGE) status = find_all_edges(&field, scorer_count);
    for (size_t i = 0; i < scorer_count * scorer_count && status == EEG_OK; i++) {
        size_t a = i / scorer_count, b = i % scorer_count;
        struct match_counts counts;
        if (a == b || !done[a] || !done[b]) continue;
        status = match_sets(&field, rule->kind, &sets[a], &sets[b], &counts);
        match_counts_add(&totals[i], &counts);
    }
    arena_free(&scratch);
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
