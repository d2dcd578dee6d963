#include "api/trials.h"

#include "api/common.h"
#include "api/handlers.h"
#include "study/answers.h"

static json_t *class_name_to_json(const void *classes, size_t index)
{
    return json_string(((const struct trial_class *)classes)[index].name);
}

static json_t *class_style_to_json(const void *classes, size_t index)
{
    const struct trial_class *class = (const struct trial_class *)classes + index;
    return json_pack("{s:s, s:s, s:s}", "name", class->name, "colour", class->colour, "key",
                     class->key);
}

json_t *trial_scorer_to_json(const void *scorers, size_t index)
{
    const struct trial_scorer *scorer = (const struct trial_scorer *)scorers + index;
    return json_pack("{s:I, s:s, s:s, s:I, s:I, s:b, s:b, s:b}", "id", JSON_INT(scorer->id), "name",
                     scorer->name, "kind", scorer->kind, "done", JSON_INT(scorer->done), "total",
                     JSON_INT(scorer->total), "left", scorer->left, "deactivated",
                     scorer->deactivated, "adjudicator", scorer->adjudicator);
}

static json_t *listed_id_to_json(const void *ids, size_t index)
{
    return json_integer(((const int64_t *)ids)[index]);
}

static json_t *still_marking_to_json(const void *names, size_t index)
{
    return json_sprintf(
        "%s is still marking these recordings in an open trial, and this trial's "
        "items show where others marked. Let them finish, or close that trial, first.",
        ((const char *const *)names)[index]);
}

static json_t *warnings_to_json(const struct trial_view *view)
{
    json_t *warnings =
        json_rows(view->still_marking.texts, view->still_marking.count, still_marking_to_json);
    for (size_t i = 0; i < view->foreknowing.count; i++) {
        const struct foreknowledge *reader = &view->foreknowing.items[i];
        warnings = json_push(
            warnings,
            json_sprintf("%s has seen %s, and so is not a blind reader here. Reports will say so.",
                         reader->name,
                         reader->trained ? "a panel's answers on these recordings in training"
                                         : "this trial's results"));
    }
    if (view->corrected == 0) return warnings;
    return json_push(
        warnings,
        json_sprintf("Channels of %lld recording%s were corrected after reading began, so "
                     "earlier marks and answers were made on other traces.",
                     (long long)view->corrected, view->corrected == 1 ? "" : "s"));
}

static json_t *trial_to_json(const void *views, size_t index)
{
    const struct trial_view *view = (const struct trial_view *)views + index;
    const struct trial *trial = &view->trial;
    const struct class_list *classes = &view->classes;
    json_t *json =
        json_pack("{s:I, s:s, s:s, s:s, s:s, s:b}", "id", JSON_INT(trial->id), "name", trial->name,
                  "mode", trial_mode_names[trial->mode], "state", trial_state_names[trial->state],
                  "instructions", trial->instructions, "simulated", view->simulated);
    json = json_put(json, "classes", json_rows(classes->items, classes->count, class_name_to_json));
    json = json_put(json, "class_styles",
                    json_rows(classes->items, classes->count, class_style_to_json));
    json = json_put(json, "progress", view->own ? progress_to_json(view->own) : json_null());
    json = json_put(json, "order", json_string(item_order_names[trial->order]));
    json = json_put(json, "display_limits",
                    stored_to_json(trial->display_limits ? trial->display_limits : "{}"));
    json = json_put(json, "ask_confidence", json_boolean(trial->ask_confidence));
    json = json_put(json, "ask_criteria", json_boolean(trial->ask_criteria));
    json = json_put(json, "hide_age_and_state", json_boolean(trial->hide_age_and_state));
    json = json_put(json, "recordings_version", json_integer(view->recordings_version));
    json = json_put(json, "ordered", json_boolean(trial->ordered));
    json = json_put(json, "gold_id", id_to_json(trial->gold_id));
    json = json_put(json, "archived", json_boolean(trial->archived));
    json = json_put(json, "round", json_integer(view->round));
    json = json_put(json, "seconds_left", count_to_json(view->seconds_left));
    if (!view->for_staff) return json;
    json = json_put(json, "recordings", json_integer(view->recordings));
    json = json_put(json, "has_answers", json_boolean(view->has_answers));
    json = json_put(json, "readers_per_recording", id_to_json(trial->readers_per_recording));
    json = json_put(json, "blinded", json_boolean(view->blinded));
    json = json_put(json, "unblinded", json_boolean(view->unblinded));
    json = json_put(json, "warnings", warnings_to_json(view));
    json = json_put(json, "dataset_ids",
                    json_rows(view->dataset_ids.ids, view->dataset_ids.count, listed_id_to_json));
    json = json_put(json, "clustering_id", id_to_json(trial->clustering_id));
    json = json_put(json, "flags", json_integer(view->flags));
    json = json_put(json, "practice_items", json_integer(trial->practice_items));
    json = json_put(json, "repeat_fraction", json_real(trial->repeat_fraction));
    return json_put(json, "scorers",
                    json_rows(view->scorers.items, view->scorers.count, trial_scorer_to_json));
}

enum eeg_status reply_trial(struct request *req, unsigned status, int64_t id)
{
    struct trial_view view;
    EEG_TRY(study_view_trial(&req->call, id, &view));
    return reply_json(req, status, trial_to_json(&view, 0));
}

enum eeg_status post_trial(struct request *req)
{
    struct trial_plan plan = {0};
    EEG_TRY(read_plan(req, &plan));
    EEG_TRY(study_add_trial(&req->call, &plan));
    return reply_trial(req, 201, plan.trial.id);
}

enum eeg_status list_trials(struct request *req)
{
    static const char *const filters[] = {"false", "true", "any"};
    int archived = NOT_ARCHIVED;
    int64_t recording_id = 0;
    struct page page;
    struct trial_view *views;
    size_t count;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(read_query(req, FIELDS({"archived", CHOICE(&archived, filters)},
                                   {"recording_id", .whole = &recording_id})));
    EEG_TRY(study_list_trials(&req->call, recording_id, (enum archive_filter)archived, page, &views,
                              &count));
    return reply_page(req, page, views, count, trial_to_json);
}

enum eeg_status get_trial(struct request *req)
{
    return reply_trial(req, 200, req->ids[0]);
}

enum eeg_status open_trial(struct request *req)
{
    EEG_TRY(study_open_trial(&req->call, req->ids[0]));
    return get_trial(req);
}

enum eeg_status close_trial(struct request *req)
{
    EEG_TRY(study_close_trial(&req->call, req->ids[0]));
    return get_trial(req);
}

enum eeg_status put_trial_scorer(struct request *req)
{
    EEG_TRY(study_assign_scorer(&req->call, req->ids[0], req->ids[1]));
    return get_trial(req);
}

enum eeg_status delete_trial_scorer(struct request *req)
{
    bool hand_over = false;
    EEG_TRY(read_query(req, FIELDS({"hand_over", .flag = &hand_over})));
    EEG_TRY(study_unassign_scorer(&req->call, req->ids[0], req->ids[1], hand_over));
    return get_trial(req);
}

struct reading_list {
    struct recording_list recordings;
    struct reading *readings;
};

static json_t *reading_to_json(const void *context, size_t index)
{
    const struct reading_list *list = context;
    json_t *json = recording_summary_to_json(list->recordings.items, index);
    if (!list->readings) return json;
    json = json_put(json, "done", json_boolean(list->readings[index].done));
    json = json_put(json, "reading_ms", count_to_json(list->readings[index].reading_ms));
    return json_put(json, "marks", json_integer(list->readings[index].marks));
}

enum eeg_status list_trial_recordings(struct request *req)
{
    struct page page;
    struct reading_list list;
    bool mine = false;
    EEG_TRY(read_query(req, FIELDS({"mine", .flag = &mine})));
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_trial_recordings(&req->call, req->ids[0], mine, page, &list.recordings,
                                   &list.readings));
    return reply_page(req, page, &list, list.recordings.count, reading_to_json);
}

static enum eeg_status set_done(struct request *req, bool done)
{
    int64_t reading_ms = -1;
    struct trial_scorer progress;
    EEG_TRY(read_body(req, FIELDS({"reading_ms", .whole = &reading_ms})));
    EEG_TRY(study_set_done(&req->call, req->ids[0], req->ids[1], done, reading_ms, &progress));
    return reply_json(req, 200, progress_to_json(&progress));
}

enum eeg_status put_done(struct request *req)
{
    return set_done(req, true);
}

enum eeg_status delete_done(struct request *req)
{
    return set_done(req, false);
}
