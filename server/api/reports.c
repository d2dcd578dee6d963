#include "api/common.h"
#include "api/handlers.h"
#include "api/report_request.h"
#include "reports/classes.h"

static enum eeg_status read_round(struct request *req, int64_t *round)
{
    const char *text = request_argument(req, "round");
    if (text_same(text, "latest"))
        *round = LATEST_ROUND;
    else if (text && (!text_to_int(text, round) || *round < 1))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'round' must be a number from 1, or latest.");
    return EEG_OK;
}

/* What every report takes. It is all checked first, because a look can make answers final. */
static enum eeg_status read_request(struct request *req, int64_t round,
                                    struct report_request *request)
{
    bool as_csv;
    *request = (struct report_request){.votes.round = round, .split = SPLIT_NONE, .limit = -1};
    EEG_TRY(read_format(req, &as_csv));
    EEG_TRY(read_round(req, &request->votes.round));
    EEG_TRY(read_query(req, FIELDS({"clustering_id", .whole = &request->votes.clustering_id})));
    EEG_TRY(read_scorer_ids(req, &request->votes.scorers));
    return read_resampling(req, &request->resampling);
}

static enum eeg_status read_rule(struct request *req, struct consensus_rule *rule)
{
    int64_t k = -1;
    EEG_TRY(read_query(req, FIELDS({"k", .whole = &k})));
    int method = k < 0 ? CONSENSUS_MAJORITY : CONSENSUS_AT_LEAST;
    EEG_TRY(read_query(req, FIELDS({"method", CHOICE(&method, CONSENSUS_METHOD_NAMES)})));
    if (k == 0 || (k > 0 && method != CONSENSUS_AT_LEAST))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'k' is 1 or more, and goes only with the method at_least.");
    *rule = (struct consensus_rule){(enum consensus_method)method, k < 0 ? 0 : (size_t)k};
    return EEG_OK;
}

static enum eeg_status answer(struct request *req, const char *name, trial_report *report,
                              const struct report_request *request)
{
    json_t *json;
    EEG_TRY(report(&req->call, req->ids[0], request, &json));
    return reply_report(req, name, json);
}

enum eeg_status get_kappa(struct request *req)
{
    struct report_request request;
    int split = SPLIT_NONE;
    EEG_TRY(read_request(req, 1, &request));
    EEG_TRY(read_query(req, FIELDS({"split", CHOICE(&split, kappa_split_names)},
                                   {"against", .whole = &request.against})));
    request.split = (enum kappa_split)split;
    return answer(req, "kappa", report_kappa, &request);
}

enum eeg_status get_items_report(struct request *req)
{
    struct report_request request;
    EEG_TRY(read_request(req, LATEST_ROUND, &request));
    EEG_TRY(read_rule(req, &request.rule));
    EEG_TRY(read_query(req, FIELDS({"limit", .whole = &request.limit})));
    return answer(req, "items", report_items, &request);
}

enum eeg_status get_consensus_report(struct request *req)
{
    struct report_request request;
    EEG_TRY(read_request(req, LATEST_ROUND, &request));
    EEG_TRY(read_rule(req, &request.rule));
    return answer(req, "consensus", report_consensus, &request);
}

enum eeg_status get_panel_size_report(struct request *req)
{
    struct report_request request;
    EEG_TRY(read_request(req, 1, &request));
    return answer(req, "panel-size", report_panel_size, &request);
}

enum eeg_status get_study_report(struct request *req)
{
    struct report_request request;
    EEG_TRY(read_request(req, LATEST_ROUND, &request));
    EEG_TRY(read_rule(req, &request.rule));
    return answer(req, "study", report_study, &request);
}
