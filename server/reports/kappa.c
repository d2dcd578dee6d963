#include <inttypes.h>
#include <string.h>

#include "reports/reports.h"
#include "store/items.h"
#include "study/blinding.h"
#include "study/clusterings.h"
#include "study/trials.h"

/* The trial's scorers and classes, whose positions here are their indices in a report. */
struct panel {
    struct scorer_list scorers;
    struct class_list classes;
    struct id_list removed; /* Imported scorers that only a saved clustering still holds. */
};

struct ballot {
    struct kappa_vote *votes;
    size_t count;
};

static size_t scorer_index(const struct panel *panel, int64_t id)
{
    size_t index = 0;
    while (index < panel->scorers.count && panel->scorers.items[index].id != id)
        index++;
    return index;
}

/* For an id of 0, the index after the last class, which is that of "not marked". */
static size_t class_index(const struct panel *panel, int64_t id)
{
    size_t index = 0;
    while (index < panel->classes.count && panel->classes.items[index].id != id)
        index++;
    return index;
}

static enum eeg_status cast(struct call *call, struct ballot *ballot, struct kappa_vote vote)
{
    ballot->votes = arena_grow(&call->arena, ballot->votes, ballot->count, sizeof vote);
    if (!ballot->votes) return EEG_FAIL_MEMORY(&call->err);
    ballot->votes[ballot->count++] = vote;
    return EEG_OK;
}

static enum eeg_status count_ballot(struct call *call, const struct ballot *ballot,
                                    const struct panel *panel, size_t extra_classes,
                                    struct kappa_report *report)
{
    return kappa_from_votes(&call->arena, ballot->votes, ballot->count, panel->scorers.count,
                            panel->classes.count + extra_classes, report, &call->err);
}

static enum eeg_status compare_repeats(struct call *call, const struct vote_list *votes,
                                       const struct panel *panel, struct trial_kappa *report)
{
    size_t *first, *second;
    CALL_ALLOCATE(call, first, votes->count);
    CALL_ALLOCATE(call, second, votes->count);
    CALL_ALLOCATE(call, report->selves, panel->scorers.count);
    for (size_t s = 0; s < panel->scorers.count; s++) {
        const struct trial_scorer *scorer = &panel->scorers.items[s];
        size_t pairs = 0;
        for (size_t i = 0; i < votes->count; i++) {
            const struct vote *vote = &votes->items[i];
            if (vote->scorer_id != scorer->id || !vote->repeat_class_id) continue;
            first[pairs] = class_index(panel, vote->class_id);
            second[pairs++] = class_index(panel, vote->repeat_class_id);
        }
        report->selves[report->self_count++] = (struct self_agreement){
            scorer->name, kappa_of_readings(first, second, pairs, panel->classes.count)};
    }
    return EEG_OK;
}

static enum eeg_status kappa_of_items(struct call *call, const struct trial *trial,
                                      const struct panel *panel, struct trial_kappa *report)
{
    struct vote_list votes;
    struct ballot ballot = {0};
    report->practice_items = trial->practice_items;
    EEG_TRY(store_count_unreadable(&call->txn, trial->id, &report->unreadable));
    EEG_TRY(store_trial_votes(&call->txn, trial->id, &votes));
    for (size_t i = 0; i < votes.count; i++) {
        const struct vote *vote = &votes.items[i];
        EEG_TRY(cast(call, &ballot,
                     (struct kappa_vote){vote->item_id, scorer_index(panel, vote->scorer_id),
                                         class_index(panel, vote->class_id)}));
    }
    EEG_TRY(count_ballot(call, &ballot, panel, 0, &report->between_scorers));
    return trial->repeat_fraction > 0 ? compare_repeats(call, &votes, panel, report) : EEG_OK;
}

/* The scorer's most central mark among `places`, the earliest of equals; or NULL. */
static const struct annotation *most_central(const struct annotation *marks,
                                             const struct cluster_place *places, size_t count,
                                             int64_t scorer_id)
{
    const double rounding = 1e-9;
    const struct cluster_place *best = NULL;
    for (size_t i = 0; i < count; i++)
        if (marks[places[i].mark].scorer_id == scorer_id &&
            (!best || places[i].centrality > best->centrality + rounding))
            best = &places[i];
    return best ? &marks[best->mark] : NULL;
}

/* `kept` gets the votes on a kept cluster. `all` gets those on any cluster, and "not marked" from
 * each scorer who has finished its recording without marking it. */
static enum eeg_status vote_on_cluster(struct call *call, const struct clustering *clustering,
                                       size_t index, const struct panel *panel,
                                       const struct id_list *done_by, struct ballot *kept,
                                       struct ballot *all)
{
    const struct mark_cluster *cluster = &clustering->clusters[index];
    const struct annotation *marks = clustering->marks;
    for (size_t s = 0; s < panel->scorers.count; s++) {
        int64_t id = panel->scorers.items[s].id;
        const struct annotation *mark =
            most_central(marks, cluster->members, cluster->member_count, id);
        if (!mark) mark = most_central(marks, cluster->shared, cluster->shared_count, id);
        if (mark ? !mark->class_id : !id_list_holds(done_by, id)) continue;
        struct kappa_vote vote = {(int64_t)index, s, class_index(panel, mark ? mark->class_id : 0)};
        if (!id_list_holds(&panel->removed, id)) EEG_TRY(cast(call, all, vote));
        if (mark && cluster->kept) EEG_TRY(cast(call, kept, vote));
    }
    return EEG_OK;
}

static enum eeg_status kappa_of_marks(struct call *call, const struct trial *trial,
                                      int64_t clustering_id, const struct panel *panel,
                                      struct trial_kappa *report)
{
    struct clustering clustering = {.trial_id = trial->id,
                                    .rule = edge_rule_default(CLUSTER_OVERLAP),
                                    .min_scorers = DEFAULT_MIN_SCORERS};
    if (clustering_id) {
        EEG_TRY(store_get_clustering(&call->txn, clustering_id, &clustering));
        if (clustering.trial_id != trial->id)
            return CALL_FAIL(call, EEG_INVALID, "unknown_id",
                             "Clustering %" PRId64 " is of another trial.", clustering_id);
        EEG_TRY(store_load_clusters(&call->txn, &clustering));
    } else {
        EEG_TRY(cluster_trial(call, &clustering));
    }
    struct ballot kept = {0}, all = {0};
    struct id_list done_by = {0};
    int64_t recording_id = 0;
    for (size_t i = 0; i < clustering.cluster_count; i++) {
        int64_t own = clustering.marks[clustering.clusters[i].centre].recording_id;
        if (own != recording_id)
            EEG_TRY(store_done_by(&call->txn, trial->id, own, clustering.created_at, &done_by));
        recording_id = own;
        EEG_TRY(vote_on_cluster(call, &clustering, i, panel, &done_by, &kept, &all));
    }
    CALL_ALLOCATE(call, report->with_not_marked, 1);
    EEG_TRY(count_ballot(call, &kept, panel, 0, &report->between_scorers));
    return count_ballot(call, &all, panel, 1, report->with_not_marked);
}

static enum eeg_status add_name(struct call *call, struct text_list *list, const char *name)
{
    list->texts = arena_grow(&call->arena, list->texts, list->count, sizeof *list->texts);
    if (!list->texts) return EEG_FAIL_MEMORY(&call->err);
    list->texts[list->count++] = name;
    return EEG_OK;
}

/* Machines are left out, as they are of clusterings. */
static enum eeg_status seat_panel(struct call *call, int64_t trial_id, int64_t clustering_id,
                                  struct panel *panel, struct trial_kappa *report)
{
    struct scorer_list all;
    EEG_TRY(store_scorers_with_clustered(&call->txn, trial_id, clustering_id, &all));
    *panel = (struct panel){.scorers = {.items = all.items}};
    CALL_ALLOCATE(call, panel->removed.ids, all.count);
    for (size_t i = 0; i < all.count; i++) {
        struct trial_scorer scorer = all.items[i];
        bool in_trial;
        if (strcmp(scorer.kind, "machine") == 0) {
            EEG_TRY(add_name(call, &report->machines, scorer.name));
            continue;
        }
        panel->scorers.items[panel->scorers.count++] = scorer;
        EEG_TRY(store_trial_has_scorer(&call->txn, trial_id, scorer.id, &in_trial));
        if (in_trial) continue;
        panel->removed.ids[panel->removed.count++] = scorer.id;
        EEG_TRY(add_name(call, &report->removed, scorer.name));
    }
    return store_trial_classes(&call->txn, trial_id, &panel->classes);
}

static enum eeg_status name_panel(struct call *call, const struct panel *panel,
                                  struct trial_kappa *report)
{
    CALL_ALLOCATE(call, report->scorer_names, panel->scorers.count);
    CALL_ALLOCATE(call, report->class_names, panel->classes.count + 1);
    for (size_t i = 0; i < panel->scorers.count; i++)
        report->scorer_names[i] = panel->scorers.items[i].name;
    for (size_t i = 0; i < panel->classes.count; i++)
        report->class_names[i] = panel->classes.items[i].name;
    report->class_names[panel->classes.count] = NOT_MARKED_CLASS;
    return EEG_OK;
}

enum eeg_status study_kappa(struct call *call, int64_t trial_id, int64_t clustering_id,
                            struct trial_kappa *report)
{
    struct trial trial;
    struct panel panel;
    *report = (struct trial_kappa){0};
    EEG_TRY(reach_results(call, trial_id, "view_kappa", &trial));
    if (trial.mode == MODE_ANNOTATE)
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "A trial of mode annotate has no classes to compare; see its F report.");
    if (clustering_id && trial.mode != MODE_ANNOTATE_CLASSIFY)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Only an annotate_classify trial takes a clustering_id here.");
    EEG_TRY(store_trial_is_simulated(&call->txn, trial_id, &report->simulated));
    EEG_TRY(seat_panel(call, trial_id, clustering_id, &panel, report));
    EEG_TRY(name_panel(call, &panel, report));
    if (trial_takes_marks(&trial))
        return kappa_of_marks(call, &trial, clustering_id, &panel, report);
    return kappa_of_items(call, &trial, &panel, report);
}
