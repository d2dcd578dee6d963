/* f_recording.c: the half of f_tally.h that compares the marks of one recording. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "agreement/match_panel.h"
#include "reports/f_tally.h"
#include "study/waveforms.h"

enum { MOST_ROWS = 1 << 22, MOST_STRATA = 1000, SMALLEST_PANEL = 2 };

struct work {
    struct call *call;
    struct arena *scratch;
    struct f_tally *tally;
    const bool *done;
    size_t origin; /* The recording's index in the tally's units. */
    struct mark_signals signals;
    struct mark_field field;
    struct mark_set *sets; /* By side. */
};

#define SCRATCH(work, pointer, count)                                       \
    do {                                                                    \
        (pointer) = arena_array((work)->scratch, count, sizeof *(pointer)); \
        if (!(pointer)) return EEG_FAIL_MEMORY(&(work)->call->err);         \
    } while (0)

static enum eeg_status add_row(const struct work *work, size_t table, size_t a, size_t b,
                               const struct match_counts *counts)
{
    struct f_tally *tally = work->tally;
    if (tally->rows.count == MOST_ROWS)
        return CALL_FAIL(work->call, EEG_TOO_LARGE, "too_many_pairs",
                         "The report would compare two scorers on a recording more than %d times.",
                         MOST_ROWS);
    if (tally->rows.count == tally->row_room) {
        size_t room = tally->row_room ? 2 * tally->row_room : 64;
        struct match_row *items = reallocarray(tally->rows.items, room, sizeof *items);
        if (!items) return EEG_FAIL_MEMORY(&work->call->err);
        tally->rows.items = items;
        tally->row_room = room;
    }
    tally->rows.items[tally->rows.count++] =
        (struct match_row){(uint32_t)table, (uint32_t)a, (uint32_t)b,
                           (uint32_t)tally->units.unit_of[work->origin], *counts};
    return EEG_OK;
}

/* The recorded parts, between the gaps. */
static enum eeg_status list_stretches(struct work *work, struct mark_span **stretches,
                                      size_t *count)
{
    const struct edf_info *info = edf_reader_info(work->signals.reader);
    SCRATCH(work, *stretches, info->gap_count + 1);
    int64_t start_us = 0;
    for (size_t i = 0; i <= info->gap_count; i++) {
        int64_t end_us = i < info->gap_count ? info->gaps[i].start_us : info->duration_us;
        if (end_us > start_us)
            (*stretches)[(*count)++] = (struct mark_span){start_us, end_us - start_us};
        if (i < info->gap_count) start_us = end_us + info->gaps[i].duration_us;
    }
    return EEG_OK;
}

static enum eeg_status make_field(struct work *work)
{
    const struct f_score_request *request = work->tally->request;
    const struct annotation_list *marks = work->signals.marks;
    struct mark_span *spans, *stretches = NULL;
    size_t stretch_count = 0;
    if (marks->count > 0) EEG_TRY(list_stretches(work, &stretches, &stretch_count));
    size_t shifts = stretch_count > 0 ? (size_t)request->shifts : 0;
    SCRATCH(work, spans, (shifts + 1) * marks->count);
    for (size_t i = 0; i < marks->count; i++)
        spans[i] = (struct mark_span){marks->items[i].start_us, marks->items[i].duration_us};
    /* Seeded by the file's content, so that its shifts are the same in any trial, on any server. */
    struct rng rng = {request->resampling.seed};
    for (const char *digit = work->signals.recording->content_hash; *digit; digit++)
        rng.state = rng_next(&rng) + (unsigned char)*digit;
    if (shifts > 0 &&
        !shift_spans(work->scratch, stretches, stretch_count, &rng, shifts, spans, marks->count))
        return EEG_FAIL_MEMORY(&work->call->err);
    work->field = (struct mark_field){.arena = work->scratch,
                                      .err = &work->call->err,
                                      .marks = work->signals.waves,
                                      .count = marks->count,
                                      .shifts = shifts,
                                      .spans = spans,
                                      .rule = request->rule.edge};
    for (size_t side = 0; side < work->tally->side_count; side++)
        if (work->tally->sides[side].by_time) work->field.tolerance_us = request->rule.tolerance_us;
    return field_begin(&work->field);
}

static enum eeg_status find_edges(struct work *work)
{
    const struct f_tally *tally = work->tally;
    size_t sides = tally->side_count, scorers = tally->scorer_count, readers = 0;
    bool *compared, *wanted, any = false;
    SCRATCH(work, compared, sides * sides);
    SCRATCH(work, wanted, work->field.count);
    for (size_t a = 0; a < sides; a++) {
        readers += a < scorers && work->done[a] && !tally->sides[a].machine;
        for (size_t b = a + 1; work->done[a] && b < sides; b++) {
            if (!work->done[b] || (b >= scorers && b != a + scorers)) continue;
            if (f_kind_of_pair(tally, a, b) == MATCH_EDGE)
                any = compared[a * sides + b] = compared[b * sides + a] = true;
        }
    }
    if (!any) return EEG_OK;
    EEG_TRY(field_find_candidates(&work->field, compared, sides, wanted));
    if (tally->with_consensus && !tally->panel_by_time && readers > SMALLEST_PANEL) {
        /* Clustering the panel compares a reader's marks with their own too. */
        const struct timeline *all = &work->field.timeline;
        struct timeline panel = {0};
        SCRATCH(work, panel.entries, all->count);
        for (size_t i = 0; i < all->count; i++) {
            size_t side = (size_t)all->entries[i].mark->scorer;
            if (side < scorers && !tally->sides[side].machine)
                panel.entries[panel.count++] = all->entries[i];
        }
        timeline_find_overlapping(&panel, work->field.marks, wanted);
    }
    return mark_signals_read(&work->signals, wanted, &work->field);
}

/* Share out the listed marks among sets, by side. */
static enum eeg_status sort_into_sets(struct work *work, const size_t *marks, size_t count,
                                      struct mark_set **sets)
{
    size_t *room;
    SCRATCH(work, *sets, work->tally->side_count);
    SCRATCH(work, room, count);
    for (size_t i = 0; i < count; i++)
        (*sets)[work->field.marks[marks[i]].scorer].count++;
    for (struct mark_set *set = *sets; set < *sets + work->tally->side_count; set++) {
        set->marks = room;
        room += set->count;
        set->count = 0;
    }
    for (size_t i = 0; i < count; i++) {
        struct mark_set *set = &(*sets)[work->field.marks[marks[i]].scorer];
        set->marks[set->count++] = marks[i];
    }
    return EEG_OK;
}

/* Within a stratum of marks, a pair that has none gets no row. */
static enum eeg_status count_pairs(struct work *work, size_t table, struct mark_set *sets)
{
    for (size_t a = 0; a < work->tally->scorer_count; a++) {
        for (size_t b = a + 1; work->done[a] && b < work->tally->scorer_count; b++) {
            struct match_counts counts;
            if (!work->done[b] || (sets != work->sets && sets[a].count + sets[b].count == 0))
                continue;
            EEG_TRY(match_sets(&work->field, f_kind_of_pair(work->tally, a, b), &sets[a], &sets[b],
                               &counts));
            EEG_TRY(add_row(work, table, a, b, &counts));
        }
    }
    return EEG_OK;
}

static enum eeg_status count_selves(struct work *work)
{
    size_t scorers = work->tally->scorer_count;
    for (size_t now = 0; now + scorers < work->tally->side_count; now++) {
        size_t then = now + scorers;
        struct match_counts counts;
        if (!work->done[then]) continue;
        EEG_TRY(match_sets(&work->field, f_kind_of_pair(work->tally, now, then), &work->sets[now],
                           &work->sets[then], &counts));
        EEG_TRY(add_row(work, F_SELVES, now, now, &counts));
    }
    return EEG_OK;
}

/* Each reader faces the panel without them, and each machine faces every such panel. */
static enum eeg_status count_consensus(struct work *work)
{
    const struct f_tally *tally = work->tally;
    bool *in_panel, is_first = true;
    size_t readers = 0;
    SCRATCH(work, in_panel, tally->side_count);
    for (size_t i = 0; i < tally->scorer_count; i++)
        readers += in_panel[i] = work->done[i] && !tally->sides[i].machine;
    for (size_t left_out = 0; readers > SMALLEST_PANEL && left_out < tally->scorer_count;
         left_out++) {
        struct panel_events events;
        if (!in_panel[left_out]) continue;
        in_panel[left_out] = false;
        EEG_TRY(panel_find_events(&work->field, f_kind_against_panel(tally, left_out), in_panel,
                                  readers - 1, &events));
        in_panel[left_out] = true;
        for (size_t i = 0; i < tally->scorer_count; i++) {
            struct match_counts counts;
            if (i != left_out && !(work->done[i] && tally->sides[i].machine)) continue;
            EEG_TRY(match_panel(&work->field, f_kind_against_panel(tally, i), &work->sets[i],
                                &events, &counts));
            counts.recordings = i == left_out || is_first;
            EEG_TRY(add_row(work, F_CONSENSUS, i, i, &counts));
        }
        is_first = false;
    }
    return EEG_OK;
}

static int compare_texts(const char *a, const char *b)
{
    return a && b ? strcasecmp(a, b) : !a - !b;
}

static struct f_stratum stratum_of(const struct work *work, size_t index)
{
    const struct annotation *mark = &work->signals.marks->items[index];
    enum f_split split = work->tally->request->split;
    if (split == F_BY_CHANNEL)
        return (struct f_stratum){.name = mark_signals_channel(&work->signals, index)};
    return (struct f_stratum){.name = split == F_BY_CLASS ? mark->class_name : mark->montage};
}

/* Adds it to the tally's, where it is new. */
static enum eeg_status find_stratum(const struct work *work, struct f_stratum key, size_t *index)
{
    struct f_tally *tally = work->tally;
    struct arena *arena = &work->call->arena;
    for (*index = 0; *index < tally->stratum_count; ++*index) {
        const struct f_stratum *known = &tally->strata[*index];
        if (known->dataset_id == key.dataset_id && compare_texts(known->name, key.name) == 0)
            return EEG_OK;
    }
    if (tally->stratum_count == MOST_STRATA)
        return CALL_FAIL(work->call, EEG_TOO_LARGE, "too_many_strata",
                         "Splitting by %s gives more than %d parts.",
                         f_split_names[tally->request->split], MOST_STRATA);
    const char *name = key.name ? arena_text(arena, key.name, strlen(key.name)) : NULL;
    tally->strata = arena_grow(arena, tally->strata, tally->stratum_count, sizeof key);
    if (!tally->strata || (key.name && !name)) return EEG_FAIL_MEMORY(&work->call->err);
    key.name = name;
    tally->strata[tally->stratum_count++] = key;
    return EEG_OK;
}

static int by_stratum(const void *left, const void *right, void *strata)
{
    size_t a = ((const size_t *)strata)[*(const size_t *)left];
    size_t b = ((const size_t *)strata)[*(const size_t *)right];
    return (a > b) - (a < b);
}

static enum eeg_status count_strata(struct work *work)
{
    size_t *strata, *order, count = 0;
    SCRATCH(work, strata, work->field.count);
    SCRATCH(work, order, work->field.count);
    for (size_t i = 0; i < work->field.count; i++) {
        if ((size_t)work->field.marks[i].scorer >= work->tally->scorer_count) continue;
        EEG_TRY(find_stratum(work, stratum_of(work, i), &strata[i]));
        work->tally->strata[strata[i]].marks++;
        order[count++] = i;
    }
    qsort_r(order, count, sizeof *order, by_stratum, strata);
    for (size_t first = 0, end = 0; first < count; first = end) {
        struct mark_set *sets;
        while (end < count && strata[order[end]] == strata[order[first]])
            end++;
        EEG_TRY(sort_into_sets(work, order + first, end - first, &sets));
        EEG_TRY(count_pairs(work, F_STRATA + strata[order[first]], sets));
    }
    return EEG_OK;
}

static enum eeg_status count_in_dataset(struct work *work)
{
    const struct recording_origin *origin = &work->tally->units.recordings[work->origin];
    size_t index;
    EEG_TRY(find_stratum(work, (struct f_stratum){origin->dataset, origin->dataset_id, 0}, &index));
    for (size_t i = 0; i < work->tally->scorer_count; i++)
        work->tally->strata[index].marks += work->sets[i].count;
    return count_pairs(work, F_STRATA + index, work->sets);
}

static enum eeg_status count_all(struct work *work)
{
    const struct f_score_request *request = work->tally->request;
    size_t *all;
    EEG_TRY(make_field(work));
    SCRATCH(work, all, work->field.count);
    for (size_t i = 0; i < work->field.count; i++) {
        const struct wave_mark *mark = &work->field.marks[i];
        all[i] = i;
        work->tally->sides[mark->scorer].timed_marks +=
            mark->timed && request->rule.kind == MATCH_EDGE;
    }
    EEG_TRY(sort_into_sets(work, all, work->field.count, &work->sets));
    EEG_TRY(find_edges(work));
    EEG_TRY(count_pairs(work, F_PAIRS, work->sets));
    EEG_TRY(count_selves(work));
    if (work->tally->with_consensus) EEG_TRY(count_consensus(work));
    if (request->split == F_BY_DATASET) return count_in_dataset(work);
    bool by_marks = request->split != F_UNSPLIT && request->split != F_BY_GROUP;
    return by_marks ? count_strata(work) : EEG_OK;
}

enum eeg_status f_tally_recording(struct call *call, struct arena *scratch, struct f_tally *tally,
                                  const struct recording *recording, const bool *done,
                                  struct annotation_list *marks)
{
    sort_marks(marks);
    struct work work = {call,
                        scratch,
                        tally,
                        done,
                        units_find(&tally->units, recording->id),
                        .signals = {call, scratch, recording, .marks = marks}};
    enum eeg_status status = mark_signals_open(&work.signals);
    if (status == EEG_OK) status = count_all(&work);
    edf_reader_close(work.signals.reader);
    return status;
}
