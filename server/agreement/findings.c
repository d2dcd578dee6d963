#include "agreement/findings.h"

#include <stdlib.h>

const char *const finding_outcome_names[5] = {"found", "missed", "extra", "wrong_class",
                                              "unresolved"};

/* An event or a mark. */
struct entry {
    const struct classed_span *span;
    size_t index;
    int64_t end_us;
    bool is_event;
    struct entry *partner;
};

static int by_end(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->end_us != b->end_us) return a->end_us < b->end_us ? -1 : 1;
    if (a->span->start_us != b->span->start_us)
        return a->span->start_us < b->span->start_us ? -1 : 1;
    if (a->is_event != b->is_event) return a->is_event ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static bool meet(const struct entry *a, const struct entry *b, int64_t tolerance_us)
{
    return a->span->start_us <= b->end_us + tolerance_us &&
           b->span->start_us <= a->end_us + tolerance_us;
}

enum claim { SAME_CLASS, ANY_CLASS, UNRESOLVED_EVENT };

static bool may_pair(const struct entry *a, const struct entry *b, enum claim claim)
{
    if (a->is_event == b->is_event || b->partner) return false;
    if ((a->is_event ? a : b)->span->unresolved) return claim == UNRESOLVED_EVENT;
    return claim != SAME_CLASS || a->span->class == b->span->class;
}

/* Whatever is free and ends first takes the partner that ends first, which pairs the most. */
static void pair_off(struct entry *entries, size_t count, int64_t tolerance_us, enum claim claim)
{
    for (size_t i = 0; i < count; i++) {
        struct entry *a = &entries[i];
        for (size_t j = i + 1; j < count && !a->partner; j++) {
            struct entry *b = &entries[j];
            if (!may_pair(a, b, claim) || !meet(a, b, tolerance_us)) continue;
            a->partner = b;
            b->partner = a;
        }
    }
}

static struct finding of_event(const struct entry *event)
{
    const struct entry *mark = event->partner;
    struct finding finding = {FINDING_MISSED, event->index, mark ? mark->index : NO_SPAN};
    if (event->span->unresolved)
        finding.outcome = FINDING_UNRESOLVED;
    else if (mark)
        finding.outcome =
            mark->span->class == event->span->class ? FINDING_FOUND : FINDING_WRONG_CLASS;
    return finding;
}

static struct finding of_lone_mark(const struct entry *mark, const struct entry *entries,
                                   size_t count, int64_t tolerance_us)
{
    for (size_t i = 0; i < count; i++)
        if (entries[i].is_event && entries[i].span->unresolved &&
            meet(mark, &entries[i], tolerance_us))
            return (struct finding){FINDING_UNRESOLVED, NO_SPAN, mark->index};
    return (struct finding){FINDING_EXTRA, NO_SPAN, mark->index};
}

enum eeg_status find_against(struct arena *arena, struct span_list events, struct span_list marks,
                             int64_t tolerance_us, struct finding **findings, size_t *count,
                             struct eeg_error *err)
{
    size_t total = events.count + marks.count;
    struct entry *entries = ARENA_NEW(arena, struct entry, total);
    *findings = ARENA_NEW(arena, struct finding, total);
    if (!entries || !*findings) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < total; i++) {
        bool is_event = i < events.count;
        size_t index = is_event ? i : i - events.count;
        const struct classed_span *span = is_event ? &events.items[index] : &marks.items[index];
        entries[i] =
            (struct entry){span, index, span->start_us + span->duration_us, is_event, NULL};
    }
    qsort(entries, total, sizeof *entries, by_end);
    pair_off(entries, total, tolerance_us, SAME_CLASS);
    pair_off(entries, total, tolerance_us, ANY_CLASS);
    pair_off(entries, total, tolerance_us, UNRESOLVED_EVENT);
    *count = 0;
    for (size_t i = 0; i < total; i++) {
        const struct entry *entry = &entries[i];
        if (entry->is_event)
            (*findings)[(*count)++] = of_event(entry);
        else if (!entry->partner)
            (*findings)[(*count)++] = of_lone_mark(entry, entries, total, tolerance_us);
    }
    return EEG_OK;
}
