#include "reports/reports.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "formats/kappa_json.h"

static json_t *self_agreement_to_json(const void *selves, size_t index)
{
    const struct self_agreement *self = (const struct self_agreement *)selves + index;
    return json_pack("{s:s, s:I, s:o}", "scorer", self->scorer, "items",
                     JSON_INT(self->repeats.items), "cohen", kappa_to_json(self->repeats.cohen));
}

enum eeg_status get_kappa(struct request *req)
{
    int64_t clustering_id = 0;
    struct trial_kappa report;
    EEG_TRY(read_query(req, FIELDS({"clustering_id", .whole = &clustering_id})));
    EEG_TRY(study_kappa(&req->call, req->ids[0], clustering_id, &report));
    const char *const *scorers = report.scorer_names, *const *classes = report.class_names;
    json_t *json = kappa_report_to_json(&report.between_scorers, scorers, classes);
    json = json_put(json, "simulated", json_boolean(report.simulated));
    json = json_put(json, "repeats",
                    json_rows(report.selves, report.self_count, self_agreement_to_json));
    if (report.with_not_marked) {
        json = json_put(json, "clustering_id", id_to_json(clustering_id));
        json = json_put(json, "machines", json_texts(report.machines.texts, report.machines.count));
        json = json_put(json, "removed", json_texts(report.removed.texts, report.removed.count));
        json = json_put(json, "with_not_marked",
                        kappa_report_to_json(report.with_not_marked, scorers, classes));
    } else {
        json = json_put(json, "left_out",
                        json_pack("{s:I, s:I}", "cannot_read", JSON_INT(report.unreadable),
                                  "practice", JSON_INT(report.practice_items)));
    }
    return reply_json(req, 200, json);
}

enum eeg_status get_items_report(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status get_consensus_report(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status get_panel_size_report(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status get_study_report(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
