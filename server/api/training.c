#include "api/common.h"
#include "api/handlers.h"
#include "api/report_request.h"
#include "base/clock.h"
#include "formats/json.h"
#include "reports/learning.h"
#include "study/feedback.h"

static json_t *class_to_json(const struct class_list *classes, int64_t position)
{
    if (position < 0 || (size_t)position >= classes->count) return json_null();
    return json_string(classes->items[position].name);
}

static json_t *votes_to_json(struct call *call, const struct class_list *classes, const char *votes)
{
    int64_t *counts;
    if (read_votes(call, votes, classes->count, &counts) != EEG_OK) return NULL;
    json_t *list = json_array();
    for (size_t c = 0; c < classes->count; c++)
        list = json_push(list, json_pack("{s:s, s:I}", "class", classes->items[c].name, "count",
                                         JSON_INT(counts[c])));
    return list;
}

enum eeg_status post_item_feedback(struct request *req)
{
    struct item_feedback feedback;
    const struct judged_answer *answer = &feedback.answer;
    EEG_TRY(study_item_feedback(&req->call, req->ids[0], req->ids[1], &feedback));
    json_t *json = json_pack("{s:s, s:I}", "outcome", answer_outcome_names[outcome_of(answer)],
                             "attempt", JSON_INT(answer->attempt));
    json = json_put(json, "class", class_to_json(&feedback.classes, answer->truth));
    json = json_put(json, "votes", votes_to_json(&req->call, &feedback.classes, answer->votes));
    json_t *returns = answer->return_id ? json_pack("{s:I, s:I}", "id", JSON_INT(answer->return_id),
                                                    "after", JSON_INT(feedback.gap))
                                        : json_null();
    return reply_json(req, 200, json_put(json, "returns", returns));
}

static json_t *drawn_to_json(const struct class_list *classes, const struct drawn *drawn)
{
    return json_pack("{s:f, s:f, s:s?, s:s?, s:o}", "start", us_to_seconds(drawn->start_us),
                     "duration", us_to_seconds(drawn->duration_us), "channel", drawn->channel,
                     "montage", drawn->montage, "class", class_to_json(classes, drawn->class));
}

static json_t *finding_to_json(struct call *call, const struct class_list *classes,
                               const struct stored_finding *finding)
{
    json_t *event = json_null(), *mark = json_null();
    if (finding->event.exists)
        event = json_put(drawn_to_json(classes, &finding->event), "votes",
                         votes_to_json(call, classes, finding->votes));
    if (finding->mark.exists)
        mark = json_put(drawn_to_json(classes, &finding->mark), "id", json_string(finding->uuid));
    return json_pack("{s:s, s:o, s:o}", "outcome", finding_outcome_names[finding->outcome], "event",
                     event, "mark", mark);
}

enum eeg_status post_recording_feedback(struct request *req)
{
    struct recording_feedback feedback;
    EEG_TRY(study_recording_feedback(&req->call, req->ids[0], req->ids[1], &feedback));
    json_t *findings = json_array();
    for (size_t i = 0; i < feedback.findings.count; i++)
        findings = json_push(
            findings, finding_to_json(&req->call, &feedback.classes, &feedback.findings.items[i]));
    return reply_json(req, 200,
                      json_pack("{s:I, s:b, s:o}", "attempt", JSON_INT(feedback.attempt.number),
                                "returns", feedback.attempt.returns, "findings", findings));
}

static json_t *held_back_to_json(const void *rows, size_t index)
{
    const struct held_back *held = (const struct held_back *)rows + index;
    return json_pack("{s:s, s:s}", "scorer", held->scorer, "trial", held->trial);
}

static json_t *attempt_to_json(const void *rows, size_t index)
{
    const struct attempt *last = (const struct attempt *)rows + index;
    return json_pack("{s:I, s:I, s:b}", "recording_id", JSON_INT(last->recording_id), "attempts",
                     JSON_INT(last->number), "returns", last->returns);
}

static json_t *showing_id_to_json(const void *ids, size_t index)
{
    return json_integer(((const int64_t *)ids)[index]);
}

enum eeg_status get_training(struct request *req)
{
    struct training_view view;
    EEG_TRY(study_view_training(&req->call, req->ids[0], &view));
    json_t *json = json_pack("{s:{s:I, s:s, s:I}, s:s?}", "gold", "id", JSON_INT(view.gold.id),
                             "name", view.gold.name, "version", JSON_INT(view.gold.version),
                             "withheld_by", view.withheld_by);
    json = json_put(json, "held_back",
                    json_rows(view.held_back, view.held_back_count, held_back_to_json));
    json = json_put(
        json, "awaiting_feedback",
        json_rows(view.awaiting_feedback.ids, view.awaiting_feedback.count, showing_id_to_json));
    json =
        json_put(json, "final_marks", json_texts(view.final_marks.texts, view.final_marks.count));
    json = json_put(json, "attempts",
                    json_rows(view.last_attempts.items, view.last_attempts.count, attempt_to_json));
    return reply_json(req, 200, json);
}

enum eeg_status get_learning_report(struct request *req)
{
    struct learning_request request = {0};
    json_t *report;
    EEG_TRY(read_resampling(req, &request.resampling));
    EEG_TRY(read_query(req, FIELDS({"block", .whole = &request.block})));
    EEG_TRY(learning_report(&req->call, req->ids[0], request, &report));
    return reply_report(req, "learning", report);
}
