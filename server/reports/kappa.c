#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/parts.h"
#include "study/blinding.h"

static enum eeg_status kappa_of_ballot(struct call *call, const struct trial_votes *votes,
                                       const struct ballot *ballot, struct resampling resampling,
                                       json_t **json)
{
    struct kappa_table table;
    struct kappa_report report;
    EEG_TRY(ballot_table(call, votes, ballot, &table));
    EEG_TRY(kappa_from_table(&call->arena, &table, resampling, &report, &call->err));
    *json = kappa_report_to_json(&report, votes->scorer_names, votes->class_names);
    return EEG_OK;
}

static enum eeg_status put_marks(struct call *call, const struct trial_votes *votes,
                                 struct resampling resampling, json_t **json)
{
    json_t *all;
    int64_t id = votes->clustering->id;
    EEG_TRY(kappa_of_ballot(call, votes, &votes->with_not_marked, resampling, &all));
    *json = json_put(*json, "with_not_marked", all);
    *json = json_put(*json, "clustering_id", id ? json_integer(id) : json_null());
    *json = json_put(*json, "machines", json_texts(votes->machines.texts, votes->machines.count));
    *json = json_put(*json, "removed", json_texts(votes->removed.texts, votes->removed.count));
    return EEG_OK;
}

static json_t *settings_to_json(const struct report_request *request)
{
    return json_pack("{s:s?, s:o}", "split",
                     request->split == SPLIT_NONE ? NULL : kappa_split_names[request->split],
                     "against", request->against ? json_integer(request->against) : json_null());
}

static enum eeg_status fill(struct call *call, const struct trial_votes *votes,
                            const struct report_request *request, json_t **json)
{
    struct resampling resampling = request->resampling;
    EEG_TRY(kappa_of_ballot(call, votes, &votes->ballot, resampling, json));
    EEG_TRY(put_repeats(call, votes, resampling, json));
    if (trial_takes_marks(&votes->trial))
        EEG_TRY(put_marks(call, votes, resampling, json));
    else
        *json =
            json_put(*json, "left_out",
                     json_pack("{s:I, s:I}", "cannot_read", (json_int_t)votes->left_out.cannot_read,
                               "practice", (json_int_t)votes->trial.practice_items));
    if (request->against) EEG_TRY(put_against(call, votes, request->against, resampling, json));
    if (request->split != SPLIT_NONE) {
        json_t *split;
        EEG_TRY(split_of_votes(call, votes, request->split, resampling, &split));
        *json = json_put(*json, "split", split);
    }
    return put_context(call, "kappa", votes, resampling, settings_to_json(request), json);
}

enum eeg_status kappa_of_votes(struct call *call, const struct trial_votes *votes,
                               const struct report_request *request, json_t **json)
{
    *json = NULL;
    return finish_json(call, fill(call, votes, request, json), json);
}

enum eeg_status report_kappa(struct call *call, int64_t trial_id,
                             const struct report_request *request, json_t **json)
{
    *json = NULL;
    if (request->against == trial_id)
        return CALL_FAIL(call, EEG_INVALID, "bad_field", "'against' must be another trial.");
    if (request->against) {
        /* A look that is refused for one trial must not make answers final in the other. */
        struct trial trial;
        EEG_TRY(reach_totals(call, trial_id, &trial));
        EEG_TRY(reach_totals(call, request->against, &trial));
        if (trial.mode == MODE_ANNOTATE)
            return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                             "The trial '%s' has no classes to compare against.", trial.name);
        EEG_TRY(reach_results(call, request->against, "view_kappa", &trial));
    }
    return report_on_votes(call, trial_id, "view_kappa", kappa_of_votes, request, json);
}
