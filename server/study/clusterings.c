#include "study/clusterings.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "study/blinding.h"
#include "study/training.h"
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

static enum eeg_status chosen_marks(struct call *call, int64_t recording_id,
                                    struct clustering *whole, struct annotation_list *marks)
{
    bool in_datasets = whole->dataset_ids.count == 0;
    for (size_t i = 0; i < whole->dataset_ids.count && !in_datasets; i++)
        EEG_TRY(
            store_dataset_holds(&call->txn, whole->dataset_ids.ids[i], recording_id, &in_datasets));
    EEG_TRY(recording_marks(call, whole->trial_id, recording_id, marks));
    size_t chosen = 0;
    for (size_t i = 0; in_datasets && i < marks->count; i++)
        if (clustering_takes_scorer(whole, marks->items[i].scorer_id))
            marks->items[chosen++] = marks->items[i];
    whole->marks_left_out += marks->count - chosen;
    marks->count = chosen;
    return EEG_OK;
}

static enum eeg_status add_recording(struct call *call, struct arena *scratch,
                                     const struct recording *recording, struct clustering *whole)
{
    struct annotation_list marks;
    struct wave_mark *waves;
    struct mark_clustering found;
    EEG_TRY(chosen_marks(call, recording->id, whole, &marks));
    EEG_TRY(make_marks_to_cluster(call, scratch, recording, &marks, &waves));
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

/* `only` is a recording, or 0 for all. */
static enum eeg_status cluster_recordings(struct call *call, int64_t only,
                                          struct clustering *clustering)
{
    struct recording_list recordings;
    *clustering = (struct clustering){.trial_id = clustering->trial_id,
                                      .rule = clustering->rule,
                                      .min_scorers = clustering->min_scorers,
                                      .scorer_ids = clustering->scorer_ids,
                                      .dataset_ids = clustering->dataset_ids,
                                      .created_at = clock_now_us()};
    EEG_TRY(store_trial_recordings(&call->txn, clustering->trial_id, 0, WHOLE_LIST, &recordings));
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < recordings.count && status == EEG_OK; i++) {
        if (only && recordings.items[i].id != only) continue;
        struct arena scratch = {0};
        status = add_recording(call, &scratch, &recordings.items[i], clustering);
        arena_free(&scratch);
    }
    return status;
}

enum eeg_status cluster_trial(struct call *call, struct clustering *clustering)
{
    return cluster_recordings(call, 0, clustering);
}

/* Sorts them and drops repeats. `what` completes "N is no ... of this trial". */
static enum eeg_status check_choice(struct call *call, const char *what,
                                    const struct id_list *offered, struct id_list *chosen)
{
    if (chosen->count) qsort(chosen->ids, chosen->count, sizeof *chosen->ids, compare_ids);
    size_t distinct = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        int64_t id = chosen->ids[i];
        if (!id_list_holds(offered, id))
            return CALL_FAIL(call, EEG_INVALID, "bad_field",
                             "%" PRId64 " is not the id of a %s of this trial.", id, what);
        if (distinct == 0 || chosen->ids[distinct - 1] != id) chosen->ids[distinct++] = id;
    }
    chosen->count = distinct;
    return EEG_OK;
}

static enum eeg_status check_choices(struct call *call, struct clustering *clustering)
{
    struct scorer_list scorers;
    struct id_list datasets, panel = {0};
    EEG_TRY(store_trial_datasets(&call->txn, clustering->trial_id, &datasets));
    EEG_TRY(store_scorers_with_clustered(&call->txn, clustering->trial_id, 0, &scorers));
    CALL_ALLOCATE(call, panel.ids, scorers.count);
    for (size_t i = 0; i < scorers.count; i++)
        if (!text_same(scorers.items[i].kind, "machine"))
            panel.ids[panel.count++] = scorers.items[i].id;
    EEG_TRY(check_choice(call, "dataset", &datasets, &clustering->dataset_ids));
    return check_choice(call, "scorer (other than a detector)", &panel, &clustering->scorer_ids);
}

static enum eeg_status check_request(struct call *call, struct clustering *clustering)
{
    struct trial trial;
    EEG_TRY(reach_results(call, clustering->trial_id, "cluster", &trial));
    EEG_TRY(refuse_training(call, &trial));
    if (!trial_takes_marks(&trial))
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                         "A trial of mode %s has no marks to cluster.",
                         trial_mode_names[trial.mode]);
    if (trial.state == TRIAL_DRAFT)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_open",
                         "The trial is still a draft, so it has no marks to cluster.");
    return check_choices(call, clustering);
}

enum eeg_status study_cluster_recording(struct call *call, int64_t recording_id,
                                        struct clustering *clustering)
{
    bool has;
    EEG_TRY(check_request(call, clustering));
    EEG_TRY(store_trial_has_recording(&call->txn, clustering->trial_id, recording_id, &has));
    if (!has)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Recording %" PRId64 " is not in this trial.", recording_id);
    return cluster_recordings(call, recording_id, clustering);
}

enum eeg_status study_cluster(struct call *call, bool save, struct clustering *clustering)
{
    EEG_TRY(check_request(call, clustering));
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
