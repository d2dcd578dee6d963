#include "reports/parts.h"

#include "formats/json.h"
#include "reports/not_blind.h"
#include "reports/provenance.h"
#include "study/blinding.h"

enum eeg_status finish_json(struct call *call, enum eeg_status status, json_t **json)
{
    if (status == EEG_OK) return *json ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
    json_decref(*json);
    *json = NULL;
    return status;
}

enum eeg_status report_on_votes(struct call *call, int64_t trial_id, const char *action,
                                votes_report *build, const struct report_request *request,
                                json_t **json)
{
    struct trial trial;
    struct trial_votes votes;
    *json = NULL;
    EEG_TRY(reach_results(call, trial_id, action, &trial));
    EEG_TRY(load_votes(call, trial_id, &request->votes, &votes));
    return build(call, &votes, request, json);
}

static json_t *member_to_json(const void *members, size_t index)
{
    const struct panel_member *member = (const struct panel_member *)members + index;
    return json_pack("{s:I, s:s, s:s, s:s?, s:s?, s:s?, s:o}", "id", (json_int_t)member->id, "name",
                     member->name, "kind", member->kind, "group", member->group, "affiliation",
                     member->affiliation, "certification", member->certification, "years",
                     member->years < 0 ? json_null() : json_integer(member->years));
}

static json_t *put_count(json_t *json, const char *name, size_t count)
{
    return json_put(json, name, json_integer((json_int_t)count));
}

static json_t *flow_to_json(const struct trial_votes *votes)
{
    const struct clustering *clustering = votes->clustering;
    json_t *json = json_pack("{s:n, s:n, s:n}", "marked", "clustered", "kept");
    if (clustering) {
        json = put_count(json, "marked", clustering->mark_count + clustering->marks_left_out);
        json = put_count(json, "clustered", clustering->cluster_count);
        json = put_count(json, "kept", clustering->kept_count);
    }
    size_t answered = 0;
    for (size_t i = 0; i < votes->ballot.item_count; i++)
        answered += votes->ballot.items[i].vote_count > 0;
    json = put_count(json, "practice", votes->left_out.practice_items);
    json = put_count(json, "withdrawn", votes->left_out.withdrawn_items);
    json = put_count(json, "items", votes->ballot.item_count);
    json = put_count(json, "answered", answered);
    return put_count(json, "votes", votes->ballot.vote_count);
}

json_t *cautions_to_json(const struct trial *trial, bool independent, json_t *provenance)
{
    json_t *list = json_copy(json_object_get(provenance, "stale_reasons"));
    if (!independent)
        list = json_push(list, json_string("Some votes were given in sight of the others' answers. "
                                           "Agreement after discussion is not independent, and is "
                                           "no measure of reliability."));
    if (trial->state == TRIAL_OPEN)
        list =
            json_push(list, json_string("The trial is still open, so these figures may change."));
    return list;
}

enum eeg_status put_context(struct call *call, const char *report, const struct trial_votes *votes,
                            struct resampling resampling, json_t *settings, json_t **json)
{
    json_t *provenance;
    EEG_TRY(votes_provenance(call, report, votes, resampling, settings, &provenance));
    const struct text_list *adjudicators = &votes->adjudicators;
    *json = json_put(*json, "simulated", json_boolean(votes->simulated));
    *json = json_put(*json, "stale", json_incref(json_object_get(provenance, "stale")));
    *json = json_put(*json, "round", json_integer(votes->round));
    *json = json_put(*json, "last_round", json_integer(votes->last_round));
    *json = json_put(*json, "independent", json_boolean(votes->independent));
    json_t *cautions = cautions_to_json(&votes->trial, votes->independent, provenance);
    enum eeg_status status =
        push_not_blind(call, votes->trial.id, votes->scorers, votes->scorer_count, &cautions);
    *json = json_put(*json, "cautions", cautions);
    *json =
        json_put(*json, "panel", json_rows(votes->scorers, votes->scorer_count, member_to_json));
    *json = json_put(*json, "adjudicators", json_texts(adjudicators->texts, adjudicators->count));
    *json = json_put(*json, "flow", flow_to_json(votes));
    *json = json_put(*json, "provenance", provenance);
    return status;
}
