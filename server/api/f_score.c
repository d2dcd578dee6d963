#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/kappa_json.h"
#include "reports/reports.h"

static json_t *match_settings_to_json(const struct match_rule *rule)
{
    if (rule->kind == MATCH_TIME)
        return json_pack("{s:f}", "tolerance", us_to_seconds(rule->tolerance_us));
    return json_pack("{s:f, s:f, s:s}", "delta", rule->edge.delta, "omega", rule->edge.omega,
                     "polarity", polarity_names[rule->edge.polarity]);
}

static json_t *marker_to_json(const void *context, size_t index)
{
    const struct f_score_report *report = context;
    const struct trial_scorer *scorer = &report->scorers.items[index];
    return json_pack("{s:s, s:s, s:I, s:I, s:I}", "name", scorer->name, "kind", scorer->kind,
                     "recordings", JSON_INT(scorer->done), "marks", JSON_INT(report->marks[index]),
                     "timed_marks", JSON_INT(report->timed_marks[index]));
}

static json_t *pair_to_json(const void *pairs, size_t index)
{
    const struct f_score_pair *pair = (const struct f_score_pair *)pairs + index;
    return json_pack("{s:s, s:s, s:I, s:I, s:I, s:o, s:o, s:o}", "a", pair->a, "b", pair->b,
                     "recordings", JSON_INT(pair->counts.recordings), "marks_a",
                     JSON_INT(pair->counts.marks_a), "marks_b", JSON_INT(pair->counts.marks_b),
                     "precision", figure_to_json(pair->score.precision), "recall",
                     figure_to_json(pair->score.recall), "f", figure_to_json(pair->score.f));
}

enum eeg_status get_f_score(struct request *req)
{
    int kind = MATCH_EDGE;
    EEG_TRY(read_query(req, FIELDS({"match", CHOICE(&kind, match_kind_names)})));
    struct match_rule rule = match_rule_default((enum match_kind)kind);
    EEG_TRY(read_query(req, FIELDS({"tolerance", .time_us = &rule.tolerance_us})));
    EEG_TRY(read_edge_rule(req, read_query, &rule.edge));
    struct f_score_report report;
    EEG_TRY(study_f_score(&req->call, req->ids[0], &rule, &report));
    return reply_json(req, 200,
                      json_pack("{s:s, s:o, s:b, s:o, s:o}", "match", match_kind_names[rule.kind],
                                "settings", match_settings_to_json(&rule), "simulated",
                                report.simulated, "scorers",
                                json_rows(&report, report.scorers.count, marker_to_json), "pairs",
                                json_rows(report.pairs, report.pair_count, pair_to_json)));
}
