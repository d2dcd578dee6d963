/* The study report: every other report of a trial, from one snapshot. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "formats/json.h"
#include "reports/cluster_summary.h"
#include "reports/f_score.h"
#include "reports/methods.h"
#include "reports/not_blind.h"
#include "reports/parts.h"
#include "reports/provenance.h"
#include "reports/strata.h"
#include "study/blinding.h"
#include "study/training.h"

struct study_work {
    struct call *call;
    const struct report_request *request;
    struct study_facts facts;
    struct trial_votes blind, final;
    int64_t marking_id; /* The trial whose marks are reported, or 0. */
    bool marking_withheld;
    json_t *not_blind; /* Sentences. */
    json_t *json;
};

/* These write to the log, and so come before the snapshot. */
static enum eeg_status reach_study(struct study_work *work, int64_t trial_id)
{
    struct call *call = work->call;
    struct trial trial;
    struct clustering clustering;
    EEG_TRY(reach_results(call, trial_id, "view_study", &trial));
    EEG_TRY(refuse_training(call, &trial));
    if (trial_takes_marks(&trial)) work->marking_id = trial_id;
    if (!trial.clustering_id) return EEG_OK;
    EEG_TRY(store_get_clustering(&call->txn, trial.clustering_id, &clustering));
    EEG_TRY(is_blind_to_results(call, clustering.trial_id, &work->marking_withheld));
    if (work->marking_withheld) return EEG_OK;
    work->marking_id = clustering.trial_id;
    return reach_results(call, clustering.trial_id, "view_study", &trial);
}

/* Those whose marks gave a classify trial its items. */
static enum eeg_status load_earlier_markers(struct study_work *work)
{
    struct study_facts *facts = &work->facts;
    size_t count;
    EEG_TRY(store_get_trial(&work->call->txn, facts->clustering->trial_id, &facts->marking));
    EEG_TRY(store_panel(&work->call->txn, facts->clustering->trial_id, facts->clustering->id,
                        &facts->markers, &count));
    for (size_t i = 0; i < count; i++)
        if (strcmp(facts->markers[i].kind, "machine") != 0 &&
            clustering_takes_scorer(facts->clustering, facts->markers[i].id))
            facts->markers[facts->marker_count++] = facts->markers[i];
    return EEG_OK;
}

static enum eeg_status load_classes(struct study_work *work)
{
    struct study_facts *facts = &work->facts;
    struct vote_query query = work->request->votes;
    EEG_TRY(load_votes(work->call, facts->trial.id, &query, &work->final));
    work->blind = work->final;
    query.round = 1;
    if (work->final.round > 1)
        EEG_TRY(load_votes(work->call, facts->trial.id, &query, &work->blind));
    facts->blind = &work->blind;
    facts->final = &work->final;
    facts->units = work->final.units;
    facts->readers = work->final.scorers;
    facts->reader_count = work->final.scorer_count;
    facts->clustering = work->final.clustering;
    facts->rule = rule_for_panel(&work->final, work->request->rule);
    return facts->trial.clustering_id ? load_earlier_markers(work) : EEG_OK;
}

/* The one asked for, or else the trial's newest, if it has any. */
static enum eeg_status choose_clustering(struct study_work *work)
{
    struct call *call = work->call;
    struct clustering_list saved;
    int64_t id = work->request->votes.clustering_id;
    EEG_TRY(store_list_clusterings(&call->txn, work->marking_id, WHOLE_LIST, &saved));
    const struct clustering *chosen = NULL;
    for (size_t i = 0; i < saved.count; i++)
        if (id ? saved.items[i].id == id : !chosen || saved.items[i].id > chosen->id)
            chosen = &saved.items[i];
    work->facts.clustering = chosen;
    if (chosen || !id) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "unknown_id", "The trial has no clustering %" PRId64 ".",
                     id);
}

static enum eeg_status load_markers(struct study_work *work)
{
    struct call *call = work->call;
    struct study_facts *facts = &work->facts;
    const struct vote_query *query = &work->request->votes;
    size_t count;
    if (query->round > 1)
        return CALL_FAIL(call, EEG_INVALID, "unknown_round", "An annotate trial has one round.");
    EEG_TRY(load_units(call, facts->trial.id, &facts->units));
    EEG_TRY(store_panel(&call->txn, facts->trial.id, 0, &facts->readers, &count));
    for (size_t i = 0; i < count; i++)
        if (strcmp(facts->readers[i].kind, "machine") != 0 &&
            (!query->scorers.count || id_list_holds(&query->scorers, facts->readers[i].id)))
            facts->readers[facts->reader_count++] = facts->readers[i];
    return choose_clustering(work);
}

static enum eeg_status count_leavers(struct study_work *work)
{
    struct study_facts *facts = &work->facts;
    struct scorer_list scorers;
    EEG_TRY(store_trial_scorers(&work->call->txn, facts->trial.id, 0, &scorers));
    for (size_t s = 0; s < scorers.count; s++)
        for (size_t i = 0; scorers.items[s].left && i < facts->reader_count; i++)
            facts->leavers += facts->readers[i].id == scorers.items[s].id;
    return EEG_OK;
}

static enum eeg_status add_part(struct study_work *work, const char *name, votes_report *build,
                                const struct trial_votes *votes,
                                const struct report_request *request)
{
    json_t *part;
    EEG_TRY(build(work->call, votes, request, &part));
    work->json = json_put(work->json, name, part);
    return EEG_OK;
}

static enum eeg_status add_splits(struct study_work *work)
{
    static const enum kappa_split splits[] = {SPLIT_DATASET, SPLIT_MONTAGE, SPLIT_CHANNEL,
                                              SPLIT_GROUP};
    for (size_t i = 0; i < COUNT_OF(splits); i++) {
        struct strata strata;
        json_t *split;
        enum eeg_status status = find_strata(work->call, &work->blind, splits[i], &strata);
        if (status == EEG_OK && strata.count < 2) continue;
        if (status == EEG_OK)
            status = split_of_votes(work->call, &work->blind, splits[i], work->request->resampling,
                                    &split);
        if (status != EEG_OK && status != EEG_TOO_LARGE) return status;
        /* A split past its limit should not cost the whole report. */
        if (status == EEG_TOO_LARGE)
            split = json_sprintf("There is no split by %s. %s", kappa_split_names[splits[i]],
                                 work->call->err.message);
        json_t *list = json_object_get(work->json, status == EEG_OK ? "splits" : "cautions");
        if (json_array_append_new(list, split) != 0) return EEG_FAIL_MEMORY(&work->call->err);
    }
    return EEG_OK;
}

static enum eeg_status add_classes(struct study_work *work)
{
    struct report_request request = *work->request;
    EEG_TRY(add_part(work, "kappa", kappa_of_votes, &work->blind, &request));
    if (!work->final.independent)
        EEG_TRY(add_part(work, "final_kappa", kappa_of_votes, &work->final, &request));
    EEG_TRY(add_splits(work));
    EEG_TRY(add_part(work, "panel_size", panel_size_of_votes, &work->blind, &request));
    EEG_TRY(add_part(work, "items", items_of_votes, &work->final, &request));
    request.limit = 0;
    EEG_TRY(add_part(work, "consensus", consensus_of_votes, &work->final, &request));
    request.rule = (struct consensus_rule){.method = CONSENSUS_DAWID_SKENE};
    return add_part(work, "dawid_skene", consensus_of_votes, &work->blind, &request);
}

static enum eeg_status add_marks(struct study_work *work)
{
    struct call *call = work->call;
    struct trial trial;
    json_t *part;
    EEG_TRY(store_get_trial(&call->txn, work->marking_id, &trial));
    work->json = json_put(work->json, "marking_trial",
                          json_pack("{s:I, s:s}", "id", (json_int_t)trial.id, "name", trial.name));
    struct f_score_request request = f_score_request_default();
    request.resampling = work->request->resampling;
    /* A marking trial behind this one has readers of its own. */
    if (trial.id == work->facts.trial.id) request.scorer_ids = work->request->votes.scorers;
    EEG_TRY(f_score_build(call, trial.id, &request, &part));
    work->json = json_put(work->json, "f_score", part);
    work->facts.f_edge = request.rule.edge;
    request.rule = match_rule_default(MATCH_TIME);
    work->facts.f_tolerance_us = request.rule.tolerance_us;
    request.match_given = true;
    EEG_TRY(f_score_build(call, trial.id, &request, &part));
    work->json = json_put(work->json, "f_score_by_time", part);
    const json_t *f = json_object_get(json_object_get(work->json, "f_score"), "overall");
    work->facts.has_f_score = json_is_number(json_object_get(json_object_get(f, "f"), "value"));

    if (!work->facts.clustering) return EEG_OK;
    struct clustering clustering = *work->facts.clustering;
    if (clustering.id && !clustering.clusters)
        EEG_TRY(store_load_clusters(&call->txn, &clustering));
    EEG_TRY(cluster_summary_to_json(call, &clustering, false, &part));
    work->json = json_put(work->json, "clusters", part);
    return EEG_OK;
}

static enum eeg_status study_provenance(struct study_work *work, json_t **json)
{
    struct call *call = work->call;
    const struct study_facts *facts = &work->facts;
    if (facts->final)
        return votes_provenance(call, "study", facts->final, facts->resampling,
                                rule_to_json(facts->rule), json);
    const char **names;
    CALL_ALLOCATE(call, names, facts->reader_count);
    for (size_t i = 0; i < facts->reader_count; i++)
        names[i] = facts->readers[i].name;
    json_t *of_f = json_object_get(json_object_get(work->json, "f_score"), "provenance");
    struct provenance provenance = {.report = "study",
                                    .trial = &facts->trial,
                                    .units = &facts->units,
                                    .scorers = names,
                                    .scorer_count = facts->reader_count,
                                    .clustering = facts->clustering,
                                    .resampling = facts->resampling,
                                    .settings = json_object(),
                                    .exclusions = json_incref(json_object_get(of_f, "exclusions"))};
    return provenance_to_json(call, &provenance, json);
}

static bool marks_are_stale(const struct study_work *work)
{
    const json_t *of_f = json_object_get(json_object_get(work->json, "f_score"), "provenance");
    return json_is_true(json_object_get(of_f, "stale"));
}

static json_t *study_cautions(const struct study_work *work, json_t *provenance)
{
    json_t *list = cautions_to_json(&work->facts.trial,
                                    !work->facts.final || work->final.independent, provenance);
    if (work->marking_id != work->facts.trial.id && marks_are_stale(work))
        list = json_push(list,
                         json_string("Channels were corrected after the marking trial was read."));
    if (work->marking_withheld)
        list = json_push(list, json_string("The marking trial's results are hidden from you until "
                                           "you have finished scoring on its recordings."));
    if (work->facts.clustering && work->request->votes.scorers.count)
        list = json_push(list, json_string("The clusters were made without regard to which scorers "
                                           "are chosen here."));
    if (json_array_extend(list, work->not_blind) == 0 &&
        json_array_extend(list, json_object_get(work->json, "cautions")) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static enum eeg_status fill(struct study_work *work, int64_t trial_id)
{
    json_t *provenance;
    EEG_TRY(reach_study(work, trial_id));
    EEG_TRY(store_get_trial(&work->call->txn, trial_id, &work->facts.trial));
    EEG_TRY(work->facts.trial.mode == MODE_ANNOTATE ? load_markers(work) : load_classes(work));
    if (work->facts.blind) EEG_TRY(add_classes(work));
    if (work->marking_id) EEG_TRY(add_marks(work));
    EEG_TRY(push_not_blind(work->call, trial_id, work->facts.readers, work->facts.reader_count,
                           &work->not_blind));
    work->facts.not_blind = work->not_blind;
    EEG_TRY(count_leavers(work));
    EEG_TRY(study_provenance(work, &provenance));
    work->facts.provenance = provenance;
    work->facts.blind_provenance =
        json_object_get(json_object_get(work->json, "kappa"), "provenance");
    bool stale = json_is_true(json_object_get(provenance, "stale")) || marks_are_stale(work);
    json_t *simulated = json_object_get(json_object_get(provenance, "inputs"), "simulated");
    work->json = json_put(work->json, "methods", methods_to_json(&work->facts));
    work->json = json_put(work->json, "simulated", json_incref(simulated));
    work->json = json_put(work->json, "stale", json_boolean(stale));
    work->json = json_put(work->json, "cautions", study_cautions(work, provenance));
    work->json = json_put(work->json, "provenance", provenance);
    return EEG_OK;
}

enum eeg_status report_study(struct call *call, int64_t trial_id,
                             const struct report_request *request, json_t **json)
{
    struct study_work work = {
        .call = call, .request = request, .facts.resampling = request->resampling};
    work.json =
        json_pack("{s:n, s:[], s:n, s:n, s:[], s:n, s:n, s:n, s:n, s:n, s:n, s:n, s:n}", "methods",
                  "cautions", "kappa", "final_kappa", "splits", "items", "consensus", "dawid_skene",
                  "panel_size", "marking_trial", "f_score", "f_score_by_time", "clusters");
    work.not_blind = json_array();
    enum eeg_status status = fill(&work, trial_id);
    json_decref(work.not_blind);
    *json = work.json;
    return finish_json(call, status, json);
}
