#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "exchange/tidy_tables.h"
#include "study/answers.h"

static json_t *other_channels_to_json(const struct annotation *mark)
{
    return mark->other_channels ? stored_to_json(mark->other_channels) : json_array();
}

static json_t *annotation_to_json(const void *marks, size_t index)
{
    const struct annotation *mark = (const struct annotation *)marks + index;
    if (!mark->recording_id)
        return json_pack("{s:s, s:I, s:b}", "id", mark->uuid, "revision", JSON_INT(mark->revision),
                         "deleted", true);
    json_t *json = json_put(mark_to_json(mark), "note", json_pack("s?", mark->note));
    json = json_put(json, "other_channels", other_channels_to_json(mark));
    json = json_put(json, "label", json_pack("s?", mark->label));
    json = json_put(json, "score", mark->has_score ? json_real(mark->score) : json_null());
    json = json_put(json, "display", stored_to_json(mark->display));
    json = json_put(json, "revision", json_integer(mark->revision));
    return json_put(json, "updated_at", json_string(clock_timestamp(mark->updated_at).text));
}

enum eeg_status put_annotation(struct request *req)
{
    struct annotation mark = {.uuid = req->name, .revision = NO_REVISION};
    enum edit_outcome outcome = EDIT_CHANGED;
    EEG_TRY(read_body(req, FIELDS({"recording_id", REQUIRED, .whole = &mark.recording_id},
                                  {"start", REQUIRED, .time_us = &mark.start_us},
                                  {"duration", REQUIRED, .time_us = &mark.duration_us},
                                  {"channel", REQUIRED, .text = &mark.channel},
                                  {"montage", .text = &mark.montage},
                                  {"class", .text = &mark.class_name}, {"note", .text = &mark.note},
                                  {"revision", .whole = &mark.revision},
                                  {"recording_version", .whole = &req->call.recording_version})));
    EEG_TRY(read_display(req, &mark.display));
    enum eeg_status status = study_put_annotation(&req->call, req->ids[0], &mark, &outcome);
    if (outcome == EDIT_STALE) req->stored = annotation_to_json(&mark, 0);
    if (status != EEG_OK) return status;
    return reply_json(req, outcome == EDIT_CREATED ? 201 : 200, annotation_to_json(&mark, 0));
}

enum eeg_status delete_annotation(struct request *req)
{
    struct annotation mark = {.uuid = req->name, .revision = NO_REVISION};
    enum edit_outcome outcome = EDIT_CHANGED;
    EEG_TRY(read_query(req, FIELDS({"revision", .whole = &mark.revision})));
    enum eeg_status status = study_delete_annotation(&req->call, req->ids[0], &mark, &outcome);
    if (outcome == EDIT_STALE) req->stored = annotation_to_json(&mark, 0);
    if (status != EEG_OK) return status;
    return reply_json(req, 200, annotation_to_json(&mark, 0));
}

static enum eeg_status reply_csv(struct request *req, const struct annotation_list *list)
{
    EEG_TRY(study_annotations_csv(&req->call, req->ids[0], list, &req->reply.body));
    return reply_download(req, "attachment; filename=\"annotations.csv\"");
}

enum eeg_status list_annotations(struct request *req)
{
    struct annotation_filter filter = {.limit = -1};
    struct annotation_list list;
    bool as_csv, mine = false;
    EEG_TRY(read_format(req, &as_csv));
    /* The cursor is a UUID: a row's number would tell a scorer how many marks others have made. */
    EEG_TRY(read_query(req, FIELDS({"recording_id", .whole = &filter.recording_id},
                                   {"mine", .flag = &mine}, {"after", .text = &filter.after})));
    if (mine) filter.scorer_id = req->call.user.id;
    if (!as_csv) EEG_TRY(read_limit(req, &filter.limit));
    EEG_TRY(study_list_annotations(&req->call, req->ids[0], filter, &list));
    if (as_csv) return reply_csv(req, &list);
    bool more = (int64_t)list.count == filter.limit;
    size_t shown = list.count - more;
    return reply_list(req, list.items, shown, annotation_to_json,
                      more ? list.items[shown - 1].uuid : NULL);
}
