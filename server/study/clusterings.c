#include "study/clusterings.h"

#include "base/clock.h"
#include "study/blinding.h"
#include "study/waveforms.h"

/* Copy `places` into the call's arena, counting marks from the whole clustering's first. */
static enum eeg_status keep_places(struct call *call, struct cluster_place **places, size_t count,
                                   size_t marks_before)
{
    struct cluster_place *kept;
    CALL_ALLOCATE(call, kept, count);
    for (size_t i = 0; i < count; i++)
        kept[i] = (struct cluster_place){(*places)[i].mark + marks_before, (*places)[i].centrality};
    *places = kept;
    return EEG_OK;
}

static enum eeg_status add_recording(struct call *call, struct arena *scratch,
                                     const struct recording *recording, struct clustering *whole)
{
    struct annotation_list marks;
    struct wave_mark *waves;
    struct mark_clustering found;
    EEG_TRY(recording_marks(call, whole->trial_id, recording->id, &marks));
    EEG_TRY(make_wave_marks(call, scratch, recording, &marks, true, &waves));
    EEG_TRY(cluster_marks(scratch, waves, marks.count, &whole->rule, whole->min_scorers, &found,
                          &call->err));
    whole->separated_by_sign += found.split_by_sign;

    for (size_t i = 0; i < found.count; i++) {
        struct mark_cluster cluster = found.clusters[i];
        cluster.centre += whole->mark_count;
        EEG_TRY(keep_places(call, &cluster.members, cluster.member_count, whole->mark_count));
        EEG_TRY(keep_places(call, &cluster.shared, cluster.shared_count, whole->mark_count));
        whole->clusters =
            arena_grow(&call->arena, whole->clusters, whole->cluster_count, sizeof cluster);
        if (!whole->clusters) return EEG_FAIL_MEMORY(&call->err);
        whole->clusters[whole->cluster_count++] = cluster;
        whole->kept_count += cluster.kept;
    }
    for (size_t i = 0; i < marks.count; i++) {
        whole->marks =
            arena_grow(&call->arena, whole->marks, whole->mark_count, sizeof *whole->marks);
        if (!whole->marks) return EEG_FAIL_MEMORY(&call->err);
        whole->marks[whole->mark_count++] = marks.items[i];
    }
    return EEG_OK;
}

enum eeg_status cluster_trial(struct call *call, struct clustering *clustering)
{
    struct recording_list recordings;
    *clustering = (struct clustering){.trial_id = clustering->trial_id,
                                      .rule = clustering->rule,
                                      .min_scorers = clustering->min_scorers,
                                      .created_at = clock_now_us()};
    EEG_TRY(store_trial_recordings(&call->txn, clustering->trial_id, 0, WHOLE_LIST, &recordings));
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < recordings.count && status == EEG_OK; i++) {
        struct arena scratch = {0};
        status = add_recording(call, &scratch, &recordings.items[i], clustering);
        arena_free(&scratch);
    }
    return status;
}

enum eeg_status study_cluster(struct call *call, bool save, struct clustering *clustering)
{
    struct trial trial;
    EEG_TRY(reach_results(call, clustering->trial_id, "cluster", &trial));
    if (!trial_takes_marks(&trial))
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "A trial of mode %s has no marks to cluster.",
                         trial_mode_names[trial.mode]);
    if (trial.state == TRIAL_DRAFT)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_open",
                         "The trial is still a draft, so it has no marks to cluster.");
    EEG_TRY(cluster_trial(call, clustering));
    if (!save) return EEG_OK;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_add_clustering(&call->txn, clustering, call->user.id));
    return txn_commit(&call->txn);
}

enum eeg_status study_get_clustering(struct call *call, int64_t id, struct clustering *clustering)
{
    struct trial trial;
    EEG_TRY(store_get_clustering(&call->txn, id, clustering));
    EEG_TRY(reach_results(call, clustering->trial_id, "view_clustering", &trial));
    return store_load_clusters(&call->txn, clustering);
}

enum eeg_status study_list_clusterings(struct call *call, int64_t trial_id, struct page page,
                                       struct clustering_list *list)
{
    struct trial trial;
    EEG_TRY(reach_totals(call, trial_id, &trial));
    return store_list_clusterings(&call->txn, trial_id, page, list);
}
