#include "reports/f_score.h"
#include "api/common.h"
#include "api/handlers.h"
#include "api/report_request.h"

enum eeg_status get_f_score(struct request *req)
{
    struct f_score_request request = f_score_request_default();
    int kind = -1, split = F_UNSPLIT;
    bool consensus = true, as_csv;
    EEG_TRY(read_query(req, FIELDS({"match", CHOICE(&kind, match_kind_names)},
                                   {"tolerance", .time_us = &request.rule.tolerance_us},
                                   {"split", CHOICE(&split, f_split_names)},
                                   {"against", .whole = &request.against},
                                   {"consensus", .flag = &consensus},
                                   {"shifts", .whole = &request.shifts})));
    EEG_TRY(read_edge_rule(req, read_query, &request.rule.edge));
    EEG_TRY(read_resampling(req, &request.resampling));
    EEG_TRY(read_scorer_ids(req, &request.scorer_ids));
    EEG_TRY(read_format(req, &as_csv)); /* Refuse a bad one before the work. */
    request.match_given = kind >= 0;
    if (request.match_given) request.rule.kind = (enum match_kind)kind;
    request.split = (enum f_split)split;
    if (request_argument(req, "consensus"))
        request.consensus = consensus ? F_CONSENSUS_ON : F_CONSENSUS_OFF;
    json_t *report;
    EEG_TRY(f_score_report(&req->call, req->ids[0], &request, &report));
    return reply_report(req, "f-score", report);
}
