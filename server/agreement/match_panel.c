#include "agreement/match_panel.h"

#include "agreement/cluster.h"

static enum eeg_status find_events(struct arena *scratch, struct mark_field *field,
                                   enum match_kind kind, const bool *in_panel, size_t readers,
                                   struct panel_events *events)
{
    struct wave_mark *marks = ARENA_NEW(scratch, struct wave_mark, field->count);
    if (!marks) return EEG_FAIL_MEMORY(field->err);
    size_t count = 0;
    for (size_t i = 0; i < field->count; i++) {
        if (!in_panel[field->marks[i].scorer]) continue;
        marks[count] = field->marks[i];
        marks[count].id = (int64_t)i;
        if (kind == MATCH_TIME) mark_by_time(&marks[count]);
        count++;
    }
    struct mark_clustering found;
    EEG_TRY(cluster_marks(scratch, marks, count, &field->rule, 1, &found, field->err));
    struct mark_set agreed = {.marks = ARENA_NEW(field->arena, size_t, found.count)};
    struct mark_set tied = {.marks = ARENA_NEW(field->arena, size_t, found.count)};
    if (!agreed.marks || !tied.marks) return EEG_FAIL_MEMORY(field->err);
    for (size_t i = 0; i < found.count; i++) {
        const struct mark_cluster *cluster = &found.clusters[i];
        size_t centre = (size_t)marks[cluster->centre].id;
        if (2 * cluster->scorers > readers) agreed.marks[agreed.count++] = centre;
        if (2 * cluster->scorers >= readers) tied.marks[tied.count++] = centre;
    }
    *events = (struct panel_events){agreed, tied};
    return EEG_OK;
}

enum eeg_status panel_find_events(struct mark_field *field, enum match_kind kind,
                                  const bool *in_panel, size_t readers, struct panel_events *events)
{
    struct arena scratch = {0};
    enum eeg_status status = find_events(&scratch, field, kind, in_panel, readers, events);
    arena_free(&scratch);
    return status;
}

enum eeg_status match_panel(struct mark_field *field, enum match_kind kind, struct mark_set *marks,
                            struct panel_events *events, struct match_counts *counts)
{
    EEG_TRY(match_sets(field, kind, marks, &events->agreed, counts));
    struct match_counts with_ties = *counts;
    if (events->agreed_or_tied.count > events->agreed.count)
        EEG_TRY(match_sets(field, kind, marks, &events->agreed_or_tied, &with_ties));
    counts->unresolved = with_ties.matched_a - counts->matched_a;
    counts->chance_unresolved = with_ties.chance_a - counts->chance_a;
    counts->marks_a -= counts->unresolved;
    return EEG_OK;
}
