/* Votes in an annotate_classify trial, whose items are clusters of marks. */
#include <inttypes.h>

#include "study/clusterings.h"
#include "study/vote_sources.h"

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

static const struct annotation *voting_mark(const struct clustering *clustering,
                                            const struct mark_cluster *cluster, int64_t scorer_id)
{
    const struct annotation *marks = clustering->marks;
    const struct annotation *mark =
        most_central(marks, cluster->members, cluster->member_count, scorer_id);
    return mark ? mark : most_central(marks, cluster->shared, cluster->shared_count, scorer_id);
}

/* `with_not_marked` also gets "not marked" from each scorer who has finished the recording. */
static enum eeg_status vote_on_cluster(struct call *call, size_t index,
                                       const struct id_list *done_by, struct trial_votes *votes)
{
    const struct clustering *clustering = votes->clustering;
    const struct mark_cluster *cluster = &clustering->clusters[index];
    const struct annotation *centre = &clustering->marks[cluster->centre];
    struct item_place place = {.id = (int64_t)index + 1,
                               .recording_id = centre->recording_id,
                               .has_span = true,
                               .start_us = centre->start_us,
                               .duration_us = centre->duration_us,
                               .channel = centre->channel,
                               .signals = centre->signals,
                               .montage = centre->montage};
    EEG_TRY(ballot_add_item(call, &votes->units, &place, &votes->with_not_marked));
    if (cluster->kept) EEG_TRY(ballot_add_item(call, &votes->units, &place, &votes->ballot));
    for (size_t s = 0; s < votes->scorer_count; s++) {
        const struct panel_member *scorer = &votes->scorers[s];
        const struct annotation *mark = voting_mark(clustering, cluster, scorer->id);
        votes->left_out.unclassified += mark && !mark->class_id && cluster->kept;
        if (mark ? !mark->class_id : !id_list_holds(done_by, scorer->id)) continue;
        size_t class_index = mark ? votes_class_index(votes, mark->class_id) : votes->classes.count;
        if (scorer->in_trial)
            EEG_TRY(ballot_add_vote(call, s, class_index, &votes->with_not_marked));
        if (mark && cluster->kept) EEG_TRY(ballot_add_vote(call, s, class_index, &votes->ballot));
    }
    return EEG_OK;
}

static enum eeg_status find_clusters(struct call *call, int64_t trial_id, int64_t clustering_id,
                                     struct clustering *clustering)
{
    *clustering = (struct clustering){.trial_id = trial_id,
                                      .rule = edge_rule_default(CLUSTER_OVERLAP),
                                      .min_scorers = DEFAULT_MIN_SCORERS};
    if (!clustering_id) return cluster_trial(call, clustering);
    EEG_TRY(store_get_clustering(&call->txn, clustering_id, clustering));
    if (clustering->trial_id != trial_id)
        return CALL_FAIL(call, EEG_INVALID, "unknown_id",
                         "Clustering %" PRId64 " is of another trial.", clustering_id);
    return store_load_clusters(&call->txn, clustering);
}

enum eeg_status votes_from_marks(struct call *call, int64_t clustering_id,
                                 const struct id_list *others, struct trial_votes *votes)
{
    CALL_ALLOCATE(call, votes->clustering, 1);
    EEG_TRY(find_clusters(call, votes->trial.id, clustering_id, votes->clustering));
    const struct clustering *clustering = votes->clustering;
    struct id_list done_by = {0};
    int64_t recording_id = 0;
    for (size_t i = 0; i < clustering->cluster_count; i++) {
        const struct mark_cluster *cluster = &clustering->clusters[i];
        int64_t own = clustering->marks[cluster->centre].recording_id;
        if (own != recording_id)
            EEG_TRY(
                store_done_by(&call->txn, votes->trial.id, own, clustering->created_at, &done_by));
        recording_id = own;
        if (cluster->excluded) continue;
        EEG_TRY(vote_on_cluster(call, i, &done_by, votes));
        for (size_t s = 0; cluster->kept && s < others->count; s++) {
            const struct annotation *mark = voting_mark(clustering, cluster, others->ids[s]);
            votes->left_out.other_scorers += mark && mark->class_id;
        }
    }
    votes->first_round = votes->ballot;
    return EEG_OK;
}
