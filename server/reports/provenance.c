#include "reports/provenance.h"

#include "formats/json.h"
#include "store/corrections.h"

json_t *exclusion_add(json_t *list, const char *what, size_t count, const char *unit,
                      const char *reason)
{
    if (count == 0) return list;
    return json_push(list, json_pack("{s:s, s:I, s:s, s:s}", "what", what, "count",
                                     (json_int_t)count, "unit", unit, "reason", reason));
}

static json_t *datasets_to_json(const struct trial_units *units)
{
    json_t *list = json_array();
    for (size_t i = 0; i < units->recording_count; i++) {
        const struct recording_origin *recording = &units->recordings[i];
        size_t earlier = i;
        while (earlier > 0 && units->recordings[earlier - 1].dataset_id != recording->dataset_id)
            earlier--;
        if (earlier == 0 && recording->dataset)
            list = json_push(list, json_pack("{s:I, s:s}", "id", (json_int_t)recording->dataset_id,
                                             "name", recording->dataset));
    }
    return list;
}

static json_t *id_or_null(int64_t id)
{
    return id ? json_integer(id) : json_null();
}

static json_t *id_at(const void *ids, size_t index)
{
    return json_integer(((const int64_t *)ids)[index]);
}

static json_t *clustering_to_json(const struct clustering *clustering)
{
    if (!clustering) return json_null();
    const struct edge_rule *rule = &clustering->rule;
    const struct id_list *scorers = &clustering->scorer_ids, *datasets = &clustering->dataset_ids;
    json_t *json = json_pack(
        "{s:o, s:I, s:s, s:f, s:f, s:s, s:I}", "id", id_or_null(clustering->id), "trial_id",
        (json_int_t)clustering->trial_id, "method", cluster_method_names[rule->method], "delta",
        rule->delta, "omega", rule->omega, "polarity", polarity_names[rule->polarity],
        "min_scorers", (json_int_t)clustering->min_scorers);
    json = json_put(json, "scorer_ids", json_rows(scorers->ids, scorers->count, id_at));
    json = json_put(json, "dataset_ids", json_rows(datasets->ids, datasets->count, id_at));
    json = json_put(json, "parent_id", id_or_null(clustering->parent_id));
    return json_put(json, "edits", json_integer((json_int_t)clustering->edit_count));
}

static json_t *inputs_to_json(const struct provenance *provenance, bool simulated)
{
    const struct trial *trial = provenance->trial;
    const struct trial_units *units = provenance->units;
    return json_pack("{s:I, s:s, s:s, s:s, s:b, s:o, s:I, s:I, s:o, s:o}", "trial_id",
                     (json_int_t)trial->id, "trial", trial->name, "mode",
                     trial_mode_names[trial->mode], "state", trial_state_names[trial->state],
                     "simulated", simulated, "scorers",
                     json_texts(provenance->scorers, provenance->scorer_count), "recordings",
                     (json_int_t)units->recording_count, "patients",
                     (json_int_t)units->patient_count, "datasets", datasets_to_json(units),
                     "clustering", clustering_to_json(provenance->clustering));
}

static json_t *resampling_to_json(const struct provenance *provenance)
{
    return json_pack("{s:I, s:I, s:s, s:I, s:s}", "seed", (json_int_t)provenance->resampling.seed,
                     "resamples", (json_int_t)provenance->resampling.resamples, "unit",
                     units_kind(provenance->units), "units", (json_int_t)provenance->units->count,
                     "method", BOOTSTRAP_METHOD);
}

static json_t *stale_reasons(const struct clustering *clustering, int64_t corrected)
{
    json_t *list = json_array();
    if (clustering && clustering->stale)
        list =
            json_push(list, json_string("Channels were corrected after the clustering was made."));
    if (corrected)
        list = json_push(list, json_sprintf("Channels of %lld %s were corrected after reading.",
                                            (long long)corrected,
                                            corrected == 1 ? "recording" : "recordings"));
    return list;
}

enum eeg_status provenance_to_json(struct call *call, const struct provenance *provenance,
                                   json_t **json)
{
    bool simulated = false;
    int64_t corrected = 0, trial_id = provenance->trial->id;
    enum eeg_status status = store_trial_is_simulated(&call->txn, trial_id, &simulated);
    if (status == EEG_OK) status = store_corrected_since_reading(&call->txn, trial_id, &corrected);
    json_t *reasons = stale_reasons(provenance->clustering, corrected);
    *json = json_pack("{s:s, s:s, s:s, s:o, s:o, s:o, s:o, s:b, s:o}", "report", provenance->report,
                      "program", "eegnet", "version", EEGNET_VERSION, "inputs",
                      inputs_to_json(provenance, simulated), "settings", provenance->settings,
                      "resampling", resampling_to_json(provenance), "exclusions",
                      provenance->exclusions, "stale", json_array_size(reasons) > 0,
                      "stale_reasons", reasons);
    if (status == EEG_OK) return *json ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
    json_decref(*json);
    *json = NULL;
    return status;
}

static json_t *add_item_exclusions(json_t *list, const struct trial_votes *votes)
{
    const struct vote_exclusions *out = &votes->left_out;
    const struct clustering *clustering = votes->clustering;
    if (clustering) {
        size_t too_few =
            clustering->cluster_count - clustering->kept_count - clustering->excluded_count;
        list = exclusion_add(list, "not_clustered", clustering->marks_left_out, "marks",
                             "Of scorers or datasets that the clustering did not take.");
        list = exclusion_add(list, "not_kept", too_few, "clusters", "Marked by too few scorers.");
        list = exclusion_add(list, "excluded", clustering->excluded_count, "clusters",
                             "Taken out by an administrator.");
    }
    list = exclusion_add(list, "practice", out->practice_items, "items", "Shown for practice.");
    for (size_t i = 0; i < out->reason_count; i++)
        list = exclusion_add(list, "withdrawn", out->withdrawals[i].items, "items",
                             out->withdrawals[i].reason);
    return list;
}

static json_t *exclusions_to_json(const struct trial_votes *votes)
{
    const struct vote_exclusions *out = &votes->left_out;
    json_t *list = add_item_exclusions(json_array(), votes);
    list = exclusion_add(list, "repeats", out->repeats, "answers",
                         "Second showings, used only for a reader against themselves.");
    list = exclusion_add(list, "cannot_read", out->cannot_read, "answers",
                         "The reader could not read the item.");
    list = exclusion_add(list, "unanswered", out->unanswered, "showings", "No answer was given.");
    list = exclusion_add(list, "unclassified", out->unclassified, "marks", "No class was given.");
    list = exclusion_add(list, "replaced", out->replaced, "answers",
                         "The same reader answered again in a later round.");
    list = exclusion_add(list, "later_rounds", out->later, "answers",
                         "Given after the round that is reported.");
    list = exclusion_add(list, "rulings", out->rulings, "answers",
                         "An adjudicator decides the consensus, and is not counted as a reader.");
    list = exclusion_add(list, "other_scorers", out->other_scorers, "answers",
                         "Given by scorers who were not chosen for this report.");
    return exclusion_add(list, "machines", votes->machines.count, "scorers",
                         "A detector has no vote.");
}

enum eeg_status votes_provenance(struct call *call, const char *report,
                                 const struct trial_votes *votes, struct resampling resampling,
                                 json_t *settings, json_t **json)
{
    struct provenance provenance = {.report = report,
                                    .trial = &votes->trial,
                                    .units = &votes->units,
                                    .scorers = votes->scorer_names,
                                    .scorer_count = votes->scorer_count,
                                    .clustering = votes->clustering,
                                    .resampling = resampling,
                                    .settings =
                                        json_put(settings, "round", json_integer(votes->round)),
                                    .exclusions = exclusions_to_json(votes)};
    return provenance_to_json(call, &provenance, json);
}
