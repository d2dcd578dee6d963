#include "study/cluster_tools.h"

#include <math.h>

#include "api/clusterings.h"
#include "api/common.h"
#include "api/handlers.h"
#include "api/report_request.h"
#include "reports/cluster_summary.h"
#include "study/clusterings.h"

/* Of one waveform in an answer. */
enum { MOST_SENT_SAMPLES = 65536 };

static enum eeg_status check_marks(struct request *req, const struct text_list *marks, size_t most)
{
    if (marks->count >= 1 && marks->count <= most) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'marks' must list from 1 to %zu marks.",
                        most);
}

static enum eeg_status read_edit(struct request *req, const json_t *object,
                                 struct edit_request *edit)
{
    int action = 0;
    if (!json_is_object(object))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "Each of 'edits' must be an object.");
    EEG_TRY(read_object(req, object,
                        FIELDS({"action", REQUIRED, CHOICE(&action, cluster_action_names)},
                               {"marks", REQUIRED, .texts = &edit->marks},
                               {"reason", .text = &edit->reason})));
    edit->action = (enum cluster_action)action;
    return check_marks(req, &edit->marks, MOST_NAMED_MARKS);
}

enum eeg_status post_cluster_edits(struct request *req)
{
    json_t *list = NULL;
    bool save = true;
    EEG_TRY(read_body(req, FIELDS({"edits", REQUIRED, .any = &list}, {"save", .flag = &save})));
    size_t count = json_array_size(list);
    if (count < 1 || count > MOST_EDITS)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'edits' must list from 1 to %d edits.",
                            MOST_EDITS);
    struct edit_request *edits;
    struct clustering version;
    CALL_ALLOCATE(&req->call, edits, count);
    for (size_t i = 0; i < count; i++)
        EEG_TRY(read_edit(req, json_array_get(list, i), &edits[i]));
    EEG_TRY(study_edit_clustering(&req->call, req->ids[0], edits, count, save, &version));
    return reply_clustering(req, save, &version, false);
}

enum eeg_status get_cluster_summary(struct request *req)
{
    struct clustering clustering;
    json_t *json;
    EEG_TRY(study_get_clustering(&req->call, req->ids[0], &clustering));
    EEG_TRY(cluster_report(&req->call, &clustering, &json));
    return reply_report(req, "cluster-summary", json);
}

static json_t *sample_to_json(const void *samples, size_t index)
{
    double value = ((const float *)samples)[index];
    return isfinite(value) ? json_real(round(value * 1e4) / 1e4) : json_null();
}

static json_t *waveform_to_json(const struct mark_waveform *wave)
{
    if (wave->count == 0 || wave->count > MOST_SENT_SAMPLES) return json_null();
    return json_pack("{s:f, s:f, s:o}", "start", (double)wave->first / wave->rate, "rate",
                     wave->rate, "samples", json_rows(wave->samples, wave->count, sample_to_json));
}

static json_t *comparison_to_json(const struct annotation *mark, const struct wave_mark *first,
                                  const struct wave_mark *wave, const struct edge_rule *rule)
{
    struct similarity similarity = mark_similarity(first, wave);
    bool correlated = !first->timed && !wave->timed && similarity.overlap > 0;
    return json_pack("{s:s, s:b, s:f, s:o, s:o, s:b}", "id", mark->uuid, "timed", wave->timed,
                     "overlap", similarity.overlap, "correlation",
                     correlated ? json_real(similarity.overlapping) : json_null(),
                     "padded_correlation", correlated ? json_real(similarity.padded) : json_null(),
                     "edge", edge_rule_joins(rule, &similarity));
}

enum eeg_status post_comparison(struct request *req)
{
    struct comparison_request request = {.trial_id = req->ids[0]};
    int method = CLUSTER_OVERLAP;
    bool with_samples = false;
    EEG_TRY(read_body(req, FIELDS({"recording_id", REQUIRED, .whole = &request.recording_id},
                                  {"marks", REQUIRED, .texts = &request.marks},
                                  {"clustering_id", .whole = &request.clustering_id},
                                  {"method", CHOICE(&method, cluster_method_names)},
                                  {"waveforms", .flag = &with_samples})));
    EEG_TRY(check_marks(req, &request.marks, with_samples ? 2 : MOST_NAMED_MARKS));
    struct edge_rule rule = edge_rule_default((enum cluster_method)method);
    struct annotation_list marks;
    struct wave_mark *waves;
    EEG_TRY(read_edge_rule(req, read_body, &rule));
    EEG_TRY(study_marks_to_compare(&req->call, &request, &marks, &waves));
    json_t *rows = json_array();
    for (size_t i = 0; i < marks.count; i++) {
        json_t *row = comparison_to_json(&marks.items[i], &waves[0], &waves[i], &rule);
        rows = json_push(
            rows, with_samples ? json_put(row, "waveform", waveform_to_json(&waves[i].wave)) : row);
    }
    return reply_json(req, 200, json_pack("{s:o}", "marks", rows));
}
