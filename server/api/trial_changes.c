#include "study/trial_changes.h"
#include "api/common.h"
#include "api/handlers.h"
#include "api/showings.h"
#include "api/trials.h"
#include "study/preview.h"

enum eeg_status patch_trial(struct request *req)
{
    struct trial_plan plan;
    EEG_TRY(study_begin_edit(&req->call, req->ids[0], &plan));
    EEG_TRY(read_plan(req, &plan));
    EEG_TRY(study_edit_trial(&req->call, &plan));
    return get_trial(req);
}

enum eeg_status copy_trial(struct request *req)
{
    const char *name = NULL;
    int64_t id;
    EEG_TRY(read_body(req, FIELDS({"name", .text = &name})));
    EEG_TRY(study_copy_trial(&req->call, req->ids[0], name, &id));
    return reply_trial(req, 201, id);
}

enum eeg_status archive_trial(struct request *req)
{
    EEG_TRY(study_archive_trial(&req->call, req->ids[0], true));
    return get_trial(req);
}

enum eeg_status unarchive_trial(struct request *req)
{
    EEG_TRY(study_archive_trial(&req->call, req->ids[0], false));
    return get_trial(req);
}

enum eeg_status get_trial_contents(struct request *req)
{
    struct trial_contents held;
    EEG_TRY(study_trial_contents(&req->call, req->ids[0], &held));
    json_t *json =
        json_pack("{s:I, s:I, s:I, s:I, s:I}", "recordings", JSON_INT(held.recordings), "scorers",
                  JSON_INT(held.scorers), "answers", JSON_INT(held.answers), "clusterings",
                  JSON_INT(held.clusterings), "rounds", JSON_INT(held.rounds));
    json = json_put(json, "marks", count_to_json(held.marks));
    json = json_put(json, "flags", count_to_json(held.flags));
    json = json_put(json, "gold_standards",
                    json_texts(held.gold_standards.texts, held.gold_standards.count));
    json = json_put(json, "dependants", json_texts(held.dependants.texts, held.dependants.count));
    return reply_json(req, 200, json);
}

enum eeg_status delete_trial(struct request *req)
{
    bool confirmed = false;
    EEG_TRY(read_query(req, FIELDS({"confirm", .flag = &confirmed})));
    EEG_TRY(study_delete_trial(&req->call, req->ids[0], confirmed));
    return reply_nothing(req);
}

enum eeg_status post_trial_recordings(struct request *req)
{
    struct id_list datasets = {0}, recordings = {0};
    EEG_TRY(read_body(
        req, FIELDS({"dataset_ids", .ids = &datasets}, {"recording_ids", .ids = &recordings})));
    EEG_TRY(study_add_trial_recordings(&req->call, req->ids[0], datasets, recordings));
    return get_trial(req);
}

enum eeg_status get_trial_preview(struct request *req)
{
    struct preview preview;
    EEG_TRY(study_preview_trial(&req->call, req->ids[0], &preview));
    json_t *json = json_put(
        json_object(), "recordings",
        json_rows(preview.recordings.items, preview.recordings.count, recording_summary_to_json));
    return reply_json(
        req, 200,
        json_put(json, "items", json_rows(preview.items.items, preview.items.count, item_to_json)));
}
