#include "agreement/cluster_edit.h"

#include <math.h>
#include <stdlib.h>

const char *const cluster_action_names[5] = {"merge", "split", "exclude", "include", "recentre"};

#define BAD_EDIT(err, message) EEG_FAIL(err, EEG_INVALID, "bad_edit", message)

/* The distinct clusters that an edit names, as indices into the editor's. */
struct named {
    size_t *clusters;
    size_t count;
};

static bool holds(const struct cluster_place *places, size_t count, size_t mark)
{
    for (size_t i = 0; i < count; i++)
        if (places[i].mark == mark) return true;
    return false;
}

static bool lists(const size_t *values, size_t count, size_t value)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] == value) return true;
    return false;
}

static int by_mark(const void *left, const void *right)
{
    const struct cluster_place *a = left, *b = right;
    return (a->mark > b->mark) - (a->mark < b->mark);
}

static enum eeg_status find_clusters(const struct cluster_editor *editor,
                                     const struct cluster_edit *edit, struct named *named,
                                     struct eeg_error *err)
{
    if (edit->count == 0) return BAD_EDIT(err, "It names no mark.");
    *named = (struct named){.clusters = ARENA_NEW(editor->arena, size_t, edit->count)};
    if (!named->clusters) return EEG_FAIL_MEMORY(err);
    const struct mark_cluster *clusters = editor->clusters;
    for (size_t i = 0; i < edit->count; i++) {
        size_t c = 0;
        while (c < editor->count &&
               !holds(clusters[c].members, clusters[c].member_count, edit->marks[i]))
            c++;
        if (c == editor->count)
            return BAD_EDIT(err, "It names a shared mark, which is no cluster's member.");
        if (clusters[c].excluded != (edit->action == CLUSTER_INCLUDE))
            return clusters[c].excluded
                       ? BAD_EDIT(err, "The cluster is excluded. Include it again first.")
                       : BAD_EDIT(err, "The cluster is not excluded.");
        if (!lists(named->clusters, named->count, c)) named->clusters[named->count++] = c;
    }
    return EEG_OK;
}

static void sum_centralities(const struct cluster_editor *editor,
                             const struct mark_cluster *cluster, struct cluster_place *places,
                             size_t count)
{
    const struct wave_mark *marks = editor->marks;
    for (size_t i = 0; i < count; i++) {
        places[i].centrality = 0;
        for (size_t m = 0; m < cluster->member_count; m++) {
            double c =
                mark_similarity(&marks[places[i].mark], &marks[cluster->members[m].mark]).padded;
            places[i].centrality += editor->rule->polarity == POLARITY_ABSOLUTE ? fabs(c) : c;
        }
    }
}

/* Of the members, and then of the shared marks. */
static int64_t scorer_at(const struct cluster_editor *editor, const struct mark_cluster *cluster,
                         size_t i)
{
    size_t members = cluster->member_count;
    return editor->marks[i < members ? cluster->members[i].mark : cluster->shared[i - members].mark]
        .scorer;
}

/* Bring all else into line with the cluster's members and shared marks. */
static void refresh(const struct cluster_editor *editor, struct mark_cluster *cluster)
{
    qsort(cluster->members, cluster->member_count, sizeof *cluster->members, by_mark);
    qsort(cluster->shared, cluster->shared_count, sizeof *cluster->shared, by_mark);
    sum_centralities(editor, cluster, cluster->members, cluster->member_count);
    sum_centralities(editor, cluster, cluster->shared, cluster->shared_count);
    cluster->scorers = 0;
    for (size_t i = 0; i < cluster->member_count + cluster->shared_count; i++) {
        size_t first = 0;
        while (scorer_at(editor, cluster, first) != scorer_at(editor, cluster, i))
            first++;
        cluster->scorers += first == i;
    }
    cluster->kept = cluster->scorers >= editor->min_scorers;
    cluster->centre_chosen &= holds(cluster->members, cluster->member_count, cluster->centre);
    if (!cluster->centre_chosen) cluster->centre = cluster_centre(editor->marks, cluster);
}

/* Empty it, with room for so many members and as many shared marks. False without memory. */
static bool make_room(struct arena *arena, struct mark_cluster *cluster, size_t places)
{
    cluster->members = ARENA_NEW(arena, struct cluster_place, places);
    cluster->shared = ARENA_NEW(arena, struct cluster_place, places);
    cluster->member_count = cluster->shared_count = 0;
    return cluster->members && cluster->shared;
}

static bool is_shared_elsewhere(const struct cluster_editor *editor, const struct named *named,
                                size_t mark)
{
    for (size_t c = 0; c < editor->count; c++)
        if (holds(editor->clusters[c].shared, editor->clusters[c].shared_count, mark) &&
            !lists(named->clusters, named->count, c))
            return true;
    return false;
}

static void absorb(const struct cluster_editor *editor, const struct named *named,
                   const struct mark_cluster *part, struct mark_cluster *whole)
{
    for (size_t i = 0; i < part->member_count; i++)
        whole->members[whole->member_count++] = part->members[i];
    for (size_t i = 0; i < part->shared_count; i++) {
        size_t mark = part->shared[i].mark;
        if (holds(whole->members, whole->member_count, mark) ||
            holds(whole->shared, whole->shared_count, mark))
            continue;
        if (is_shared_elsewhere(editor, named, mark))
            whole->shared[whole->shared_count++] = part->shared[i];
        else
            whole->members[whole->member_count++] = part->shared[i];
    }
}

static enum eeg_status merge(struct cluster_editor *editor, const struct named *named,
                             struct eeg_error *err)
{
    if (named->count < 2) return BAD_EDIT(err, "Merging takes marks of two clusters or more.");
    struct mark_cluster whole = {0};
    size_t places = 0, chosen = 0;
    for (size_t i = 0; i < named->count; i++) {
        const struct mark_cluster *part = &editor->clusters[named->clusters[i]];
        places += part->member_count + part->shared_count;
        chosen += part->centre_chosen;
        if (part->centre_chosen) whole.centre = part->centre;
    }
    whole.centre_chosen = chosen == 1;
    if (!make_room(editor->arena, &whole, places)) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < named->count; i++)
        absorb(editor, named, &editor->clusters[named->clusters[i]], &whole);
    refresh(editor, &whole);
    size_t left = 0;
    for (size_t c = 0; c < editor->count; c++)
        if (!lists(named->clusters, named->count, c))
            editor->clusters[left++] = editor->clusters[c];
    editor->clusters[left] = whole;
    editor->count = left + 1;
    return EEG_OK;
}

static bool reaches(const struct cluster_editor *editor, size_t mark,
                    const struct mark_cluster *cluster)
{
    for (size_t i = 0; i < cluster->member_count; i++) {
        struct similarity similarity =
            mark_similarity(&editor->marks[mark], &editor->marks[cluster->members[i].mark]);
        if (edge_rule_joins(editor->rule, &similarity)) return true;
    }
    return false;
}

static enum eeg_status split(struct cluster_editor *editor, const struct cluster_edit *edit,
                             struct mark_cluster *whole, struct eeg_error *err)
{
    struct mark_cluster staying = *whole, leaving = *whole;
    size_t places = whole->member_count + whole->shared_count;
    if (!make_room(editor->arena, &staying, places) || !make_room(editor->arena, &leaving, places))
        return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < whole->member_count; i++) {
        struct mark_cluster *part =
            lists(edit->marks, edit->count, whole->members[i].mark) ? &leaving : &staying;
        part->members[part->member_count++] = whole->members[i];
    }
    if (staying.member_count == 0)
        return BAD_EDIT(err, "Splitting must leave at least one member behind.");
    for (size_t i = 0; i < whole->shared_count; i++) {
        struct cluster_place place = whole->shared[i];
        bool leaves = reaches(editor, place.mark, &leaving);
        if (leaves) leaving.shared[leaving.shared_count++] = place;
        if (!leaves || reaches(editor, place.mark, &staying))
            staying.shared[staying.shared_count++] = place;
    }
    refresh(editor, &staying);
    refresh(editor, &leaving);
    *whole = staying;
    editor->clusters[editor->count++] = leaving;
    return EEG_OK;
}

enum eeg_status cluster_apply(struct cluster_editor *editor, const struct cluster_edit *edit,
                              struct eeg_error *err)
{
    struct named named;
    EEG_TRY(find_clusters(editor, edit, &named, err));
    struct mark_cluster *first = &editor->clusters[named.clusters[0]];
    switch (edit->action) {
    case CLUSTER_MERGE:
        return merge(editor, &named, err);
    case CLUSTER_SPLIT:
        if (named.count > 1) return BAD_EDIT(err, "Splitting takes marks of one cluster.");
        return split(editor, edit, first, err);
    case CLUSTER_RECENTRE:
        if (edit->count > 1) return BAD_EDIT(err, "A cluster has one centre, so name one mark.");
        first->centre = edit->marks[0];
        first->centre_chosen = true;
        break;
    case CLUSTER_EXCLUDE:
    case CLUSTER_INCLUDE:
        for (size_t i = 0; i < named.count; i++) {
            struct mark_cluster *cluster = &editor->clusters[named.clusters[i]];
            cluster->excluded = edit->action == CLUSTER_EXCLUDE;
            cluster->kept = !cluster->excluded && cluster->scorers >= editor->min_scorers;
        }
        break;
    }
    return EEG_OK;
}
