#include "agreement/field.h"

#include <stdlib.h>

enum { MOST_LINKS = 4 * TIMELINE_MAX_PAIRS, MOST_MEETINGS = 20 * TIMELINE_MAX_PAIRS };

enum eeg_status field_begin(struct mark_field *field)
{
    EEG_TRY(edge_rule_check(&field->rule, field->err));
    EEG_TRY(timeline_make(field->arena, field->marks, field->count, field->tolerance_us,
                          &field->timeline, field->err));
    field->candidates = ARENA_NEW(field->arena, uint32_t, (field->shifts + 1) * field->count);
    field->edges = ARENA_NEW(field->arena, uint32_t, field->count);
    field->hits = ARENA_NEW(field->arena, struct mark_hits, field->count);
    field->links = ARENA_NEW(field->arena, struct mark_link, 1);
    field->link_count = 1;
    if (field->candidates && field->edges && field->hits && field->links) return EEG_OK;
    return EEG_FAIL_MEMORY(field->err);
}

/* Mark `index` as it lies in `layer`, with its index as id. */
static struct wave_mark copy_in(const struct mark_field *field, size_t layer, size_t index)
{
    struct mark_span span = field->spans[layer * field->count + index];
    struct wave_mark copy = {.id = (int64_t)index,
                             .scorer = field->marks[index].scorer,
                             .start_us = span.start_us,
                             .duration_us = span.duration_us};
    if (field->marks[index].timed) mark_by_time(&copy);
    return copy;
}

struct search {
    struct mark_field *field;
    const bool *compared;
    size_t scorer_count;
    bool *wanted;
    size_t layer, meetings;
};

/* Between timed marks the spans decide, so the link is an edge at once. */
static enum eeg_status meet(struct search *search, const struct wave_mark *copy,
                            const struct wave_mark *still)
{
    struct mark_field *field = search->field;
    size_t index = (size_t)copy->id, other = (size_t)(still - field->marks);
    if (++search->meetings > MOST_MEETINGS || field->link_count > MOST_LINKS)
        return EEG_FAIL(field->err, EEG_TOO_LARGE, "too_many_overlaps",
                        "Too many marks overlap in one recording once they are shifted. Ask for "
                        "fewer shifts.");
    if (!search->compared[(size_t)copy->scorer * search->scorer_count + (size_t)still->scorer] ||
        (search->layer == 0 && index > other) || !marks_may_join(&field->rule, copy, still))
        return EEG_OK;
    field->links = arena_grow(field->arena, field->links, field->link_count, sizeof *field->links);
    if (!field->links) return EEG_FAIL_MEMORY(field->err);
    uint32_t *list = &field->edges[index];
    if (!copy->timed && !still->timed) {
        list = &field->candidates[search->layer * field->count + index];
        search->wanted[other] = true;
        search->wanted[index] |= search->layer == 0;
    }
    field->links[field->link_count] =
        (struct mark_link){(uint32_t)other, (uint32_t)search->layer, *list};
    *list = (uint32_t)field->link_count++;
    return EEG_OK;
}

/* Both lists are in order of start. Whichever mark starts next meets those of the other list that
 * start within it. */
static enum eeg_status sweep(struct search *search, const struct timeline_entry *copies)
{
    const struct timeline_entry *stills = search->field->timeline.entries;
    size_t count = search->field->count;
    for (size_t c = 0, s = 0; c < count && s < count;) {
        if (copies[c].mark->start_us <= stills[s].mark->start_us) {
            for (size_t k = s; k < count && stills[k].mark->start_us <= copies[c].end_us; k++)
                EEG_TRY(meet(search, copies[c].mark, stills[k].mark));
            c++;
        } else {
            for (size_t k = c; k < count && copies[k].mark->start_us <= stills[s].end_us; k++)
                EEG_TRY(meet(search, copies[k].mark, stills[s].mark));
            s++;
        }
    }
    return EEG_OK;
}

static int by_start(const void *left, const void *right)
{
    int64_t a = ((const struct timeline_entry *)left)->mark->start_us;
    int64_t b = ((const struct timeline_entry *)right)->mark->start_us;
    return (a > b) - (a < b);
}

enum eeg_status field_find_candidates(struct mark_field *field, const bool *compared,
                                      size_t scorer_count, bool *wanted)
{
    struct search search = {.field = field, .compared = compared, .scorer_count = scorer_count};
    search.wanted = wanted;
    struct wave_mark *copies = ARENA_NEW(field->arena, struct wave_mark, field->count);
    struct timeline_entry *entries = ARENA_NEW(field->arena, struct timeline_entry, field->count);
    if (!copies || !entries) return EEG_FAIL_MEMORY(field->err);
    for (; search.layer <= field->shifts; search.layer++) {
        for (size_t i = 0; i < field->count; i++) {
            copies[i] = copy_in(field, search.layer, i);
            entries[i] =
                (struct timeline_entry){&copies[i], copies[i].start_us + copies[i].duration_us};
        }
        qsort(entries, field->count, sizeof *entries, by_start);
        EEG_TRY(sweep(&search, entries));
    }
    return EEG_OK;
}

void field_compare(struct mark_field *field, size_t place, struct mark_waveform wave)
{
    size_t index = place % field->count;
    struct wave_mark copy = copy_in(field, place / field->count, index);
    copy.wave = wave;
    while (field->candidates[place]) {
        uint32_t number = field->candidates[place];
        struct mark_link *link = &field->links[number];
        field->candidates[place] = link->next;
        if (!marks_join(&field->rule, &copy, &field->marks[link->other])) continue;
        link->next = field->edges[index];
        field->edges[index] = number;
    }
}

void field_compare_unshifted(struct mark_field *field)
{
    for (size_t i = 0; i < field->count; i++)
        field_compare(field, i, field->marks[i].wave);
}
