#include "reports/gold_making.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/clock.h"
#include "formats/json.h"
#include "reports/provenance.h"
#include "store/rounds.h"
#include "study/blinding.h"
#include "study/gold.h"
#include "study/training.h"

/* One in the making. */
struct draft {
    struct gold gold;
    struct gold_content content;
    size_t *readers; /* Beside the recordings: how many had finished marking each. */
};

/* Takes the reference to `value`. */
static enum eeg_status keep_as_text(struct call *call, json_t *value, const char **text)
{
    struct buffer printed = {0};
    json_to_buffer(value, &printed);
    json_decref(value);
    *text = printed.failed ? NULL : arena_text(&call->arena, printed.bytes, printed.length);
    buffer_free(&printed);
    return *text ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static int compare_with_recording(const void *id, const void *recording)
{
    return compare_ids(id, &((const struct gold_recording *)recording)->recording_id);
}

/* NULL where it is not there. */
static struct gold_recording *recording_of(const struct draft *draft, int64_t id)
{
    const struct gold_recording_list *list = &draft->content.recordings;
    return bsearch(&id, list->items, list->count, sizeof *list->items, compare_with_recording);
}

static enum eeg_status count_readers(struct call *call, const struct clustering *clustering,
                                     int64_t recording_id, size_t *readers)
{
    struct id_list done_by;
    bool chosen = clustering->dataset_ids.count == 0;
    for (size_t i = 0; !chosen && i < clustering->dataset_ids.count; i++)
        EEG_TRY(
            store_dataset_holds(&call->txn, clustering->dataset_ids.ids[i], recording_id, &chosen));
    if (!chosen) return EEG_OK;
    EEG_TRY(store_readers_through(&call->txn, clustering->trial_id, recording_id,
                                  clustering->created_at, &done_by));
    for (size_t i = 0; i < done_by.count; i++)
        *readers += clustering_takes_scorer(clustering, done_by.ids[i]);
    return EEG_OK;
}

/* The recordings of the trial that was marked, if one was. One is read through if enough readers
 * to keep a cluster had finished it, and over half as many as had finished any. */
static enum eeg_status list_recordings(struct call *call, int64_t trial_id,
                                       const struct clustering *clustering, struct draft *draft)
{
    struct gold_recording_list *list = &draft->content.recordings;
    size_t most = 0;
    EEG_TRY(store_recordings_for_gold(&call->txn, trial_id, clustering ? clustering->trial_id : 0,
                                      list));
    CALL_ALLOCATE(call, draft->readers, list->count);
    if (!clustering) return EEG_OK;
    for (size_t i = 0; i < list->count; i++) {
        EEG_TRY(count_readers(call, clustering, list->items[i].recording_id, &draft->readers[i]));
        if (draft->readers[i] > most) most = draft->readers[i];
    }
    for (size_t i = 0; i < list->count; i++)
        list->items[i].read_through =
            draft->readers[i] >= clustering->min_scorers && 2 * draft->readers[i] > most;
    return EEG_OK;
}

/* Where an event that the panel found is left out, the absence of an item proves nothing. */
static enum eeg_status doubt_incomplete_recordings(struct call *call, int64_t trial_id,
                                                   struct draft *draft)
{
    struct placed_item_list items;
    EEG_TRY(store_placed_items(&call->txn, trial_id, false, WHOLE_LIST, &items));
    for (size_t i = 0; i < items.count; i++) {
        struct gold_recording *recording = recording_of(draft, items.items[i].recording_id);
        if (recording && (items.items[i].practice || items.items[i].withdrawn))
            recording->read_through = false;
    }
    return EEG_OK;
}

static json_t *class_votes_to_json(const struct ballot *ballot, const struct voted_item *item)
{
    json_t *counts = json_array();
    for (size_t c = 0; c < ballot->class_count; c++) {
        json_int_t count = 0;
        for (size_t v = 0; v < item->vote_count; v++)
            count += ballot->votes[item->first_vote + v].class_index == c;
        counts = json_push(counts, json_integer(count));
    }
    return counts;
}

static enum eeg_status copy_verdicts(struct call *call, const struct ballot *ballot,
                                     const struct consensus *consensus, struct gold_item_list *list)
{
    CALL_ALLOCATE(call, list->items, ballot->item_count);
    for (size_t i = 0; i < ballot->item_count; i++) {
        const struct voted_item *voted = &ballot->items[i];
        const struct item_place *place = &voted->place;
        size_t verdict = consensus->classes[i];
        bool resolved = verdict != CONSENSUS_UNRESOLVED;
        list->items[list->count++] = (struct gold_item){
            .recording_id = place->recording_id,
            .has_span = place->has_span,
            .start_us = place->start_us,
            .duration_us = place->duration_us,
            .channel = place->channel,
            .signals = place->signals,
            .montage = place->montage,
            .class_index = resolved ? (int64_t)verdict : NO_GOLD_CLASS,
            .support = resolved && voted->vote_count
                           ? consensus->support[i * ballot->class_count + verdict]
                           : -1,
            .voters = (int64_t)voted->vote_count,
            .adjudicated = voted->ruling != NO_CLASS,
        };
        EEG_TRY(keep_as_text(call, class_votes_to_json(ballot, voted), &list->items[i].votes));
    }
    return EEG_OK;
}

static json_t *settings_to_json(const struct trial_votes *votes, const struct consensus *consensus)
{
    const struct consensus_rule *rule = &consensus->rule;
    json_t *k = rule->method == CONSENSUS_AT_LEAST ? json_integer((json_int_t)rule->least_votes)
                                                   : json_null();
    return json_pack("{s:s, s:o, s:b, s:s?}", "method", CONSENSUS_METHOD_NAMES[rule->method], "k",
                     k, "independent", votes->independent, "caution",
                     consensus->model ? consensus->model->caution : NULL);
}

static enum eeg_status draft_from_votes(struct call *call, const struct gold_request *request,
                                        struct draft *draft)
{
    struct trial_votes votes;
    struct consensus consensus;
    json_t *provenance;
    EEG_TRY(load_votes(call, request->trial_id, &request->query, &votes));
    EEG_TRY(trial_consensus(call, &votes, request->rule, (struct resampling){0}, &consensus));
    if (consensus.resolved == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_gold",
                         "By this rule the panel has settled no item yet.");
    draft->gold.ordered = votes.trial.ordered;
    draft->content.classes = votes.classes;
    EEG_TRY(list_recordings(call, request->trial_id, votes.clustering, draft));
    EEG_TRY(doubt_incomplete_recordings(call, request->trial_id, draft));
    EEG_TRY(copy_verdicts(call, &votes.ballot, &consensus, &draft->content.items));
    EEG_TRY(votes_provenance(call, "gold-standard", &votes, (struct resampling){0},
                             settings_to_json(&votes, &consensus), &provenance));
    return keep_as_text(call, provenance, &draft->gold.provenance);
}

static enum eeg_status copy_clusters(struct call *call, const struct clustering *clustering,
                                     struct draft *draft)
{
    struct gold_item_list *list = &draft->content.items;
    CALL_ALLOCATE(call, list->items, clustering->cluster_count);
    for (size_t i = 0; i < clustering->cluster_count; i++) {
        const struct mark_cluster *cluster = &clustering->clusters[i];
        const struct annotation *centre = &clustering->marks[cluster->centre];
        const struct gold_recording *recording = recording_of(draft, centre->recording_id);
        if (!cluster->kept) continue;
        if (!recording)
            return CALL_FAIL(call, EEG_CONFLICT, "unknown_id",
                             "Recording %" PRId64 " has a cluster, but is no longer in the trial.",
                             centre->recording_id);
        /* A mark may be by someone who had yet to finish. */
        size_t readers = draft->readers[recording - draft->content.recordings.items];
        if (readers < cluster->scorers) readers = cluster->scorers;
        list->items[list->count++] = (struct gold_item){
            .recording_id = centre->recording_id,
            .has_span = true,
            .start_us = centre->start_us,
            .duration_us = centre->duration_us,
            .channel = centre->channel,
            .signals = centre->signals,
            .montage = centre->montage,
            .class_index = NO_GOLD_CLASS,
            .support = (double)cluster->scorers / (double)readers,
            .voters = (int64_t)cluster->scorers,
        };
    }
    return EEG_OK;
}

static enum eeg_status describe_clustering(struct call *call, const struct trial *trial,
                                           const struct clustering *clustering, const char **text)
{
    struct trial_units units;
    struct scorer_list scorers;
    const char **names;
    size_t count = 0, excluded = clustering->excluded_count;
    EEG_TRY(load_units(call, trial->id, &units));
    EEG_TRY(store_scorers_with_clustered(&call->txn, trial->id, clustering->id, &scorers));
    CALL_ALLOCATE(call, names, scorers.count);
    for (size_t i = 0; i < scorers.count; i++)
        if (strcmp(scorers.items[i].kind, "machine") != 0 &&
            clustering_takes_scorer(clustering, scorers.items[i].id))
            names[count++] = scorers.items[i].name;
    json_t *left_out = exclusion_add(json_array(), "not_kept",
                                     clustering->cluster_count - clustering->kept_count - excluded,
                                     "clusters", "Marked by too few scorers.");
    left_out = exclusion_add(left_out, "excluded", excluded, "clusters", "Excluded by hand.");
    left_out = exclusion_add(left_out, "not_chosen", clustering->marks_left_out, "marks",
                             "Of scorers or datasets that the clustering leaves out.");
    struct provenance provenance = {.report = "gold-standard",
                                    .trial = trial,
                                    .units = &units,
                                    .scorers = names,
                                    .scorer_count = count,
                                    .clustering = clustering,
                                    .settings = json_pack("{s:s}", "method", "clustering"),
                                    .exclusions = left_out};
    json_t *json;
    EEG_TRY(provenance_to_json(call, &provenance, &json));
    return keep_as_text(call, json, text);
}

static enum eeg_status draft_from_clustering(struct call *call, const struct trial *trial,
                                             int64_t id, struct draft *draft)
{
    struct clustering clustering = {0};
    enum eeg_status status = store_get_clustering(&call->txn, id, &clustering);
    if (status != EEG_OK && status != EEG_NOT_FOUND) return status;
    if (status == EEG_NOT_FOUND || clustering.trial_id != trial->id)
        return CALL_FAIL(call, EEG_INVALID, "unknown_id",
                         "In a trial of mode annotate, 'clustering_id' must be that of one of its "
                         "saved clusterings.");
    if (clustering.kept_count == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_gold", "The clustering kept no cluster.");
    EEG_TRY(store_load_clusters(&call->txn, &clustering));
    EEG_TRY(list_recordings(call, trial->id, &clustering, draft));
    EEG_TRY(copy_clusters(call, &clustering, draft));
    return describe_clustering(call, trial, &clustering, &draft->gold.provenance);
}

static enum eeg_status check_request(struct call *call, const struct trial *trial,
                                     const struct gold_request *request)
{
    const char *fault = NULL;
    if (request->rule.least_votes && request->rule.method != CONSENSUS_AT_LEAST)
        fault = "Only the method at_least takes 'k'.";
    else if (trial->mode == MODE_ANNOTATE &&
             (request->rule.method != CONSENSUS_MAJORITY || request->query.scorers.count ||
              request->query.round > 1))
        fault = "A trial of mode annotate has no votes: its clustering decides what is kept, so it "
                "takes no method, round or scorers.";
    return fault ? CALL_FAIL(call, EEG_INVALID, "bad_field", "%s", fault)
                 : refuse_training(call, trial);
}

enum eeg_status study_make_gold(struct call *call, struct gold_request request, struct gold *gold)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    EEG_TRY(check_name(call, "gold standard's name", &request.name, MAX_NAME_LENGTH));
    /* Dated before the snapshot, so that a correction made meanwhile shows it as stale. */
    struct draft draft = {
        .gold = {.name = request.name, .trial_id = request.trial_id, .created_at = clock_now_us()}};
    EEG_TRY(reach_results(call, request.trial_id, "view_consensus", &trial));
    EEG_TRY(check_request(call, &trial, &request));
    EEG_TRY(store_trial_is_simulated(txn, trial.id, &draft.gold.simulated));
    EEG_TRY(trial.mode == MODE_ANNOTATE
                ? draft_from_clustering(call, &trial, request.query.clustering_id, &draft)
                : draft_from_votes(call, &request, &draft));
    EEG_TRY(txn_write(txn));
    EEG_TRY(reach_totals(call, trial.id, &trial));
    EEG_TRY(reach_gold_recordings(call, &draft.content.recordings));
    *gold = draft.gold;
    EEG_TRY(store_add_gold(txn, gold, &draft.content, call->user.id));
    EEG_TRY(store_log_gold_action(txn, call->user.id, "make_gold", gold));
    return txn_commit(txn);
}
