#include "exchange/imports.h"
#include "api/common.h"
#include "api/handlers.h"
#include "api/import_request.h"
#include "base/clock.h"

/* Free text can give as many labels as marks. */
enum { MARKS_SHOWN = 20, NAMES_SHOWN = 1000 };

static json_t *file_to_json(const void *files, size_t index)
{
    const struct file_summary *file = (const struct file_summary *)files + index;
    return json_pack("{s:s?, s:s?, s:o, s:b, s:I}", "name", file->name, "format", file->format,
                     "recording_id", id_to_json(file->recording_id), "names_several",
                     file->names_several, "marks", JSON_INT(file->marks));
}

static json_t *label_to_json(const void *labels, size_t index)
{
    static const char *const fates[] = {"unknown", "keep", "leave_out", "class"};
    const struct label_summary *label = (const struct label_summary *)labels + index;
    return json_pack("{s:s?, s:I, s:s, s:s?}", "label", label->label, "marks",
                     JSON_INT(label->marks), "action", fates[label->fate], "class",
                     label->class_name);
}

static json_t *named_recording_to_json(const void *recordings, size_t index)
{
    const struct named_recording *named = (const struct named_recording *)recordings + index;
    return json_pack("{s:s, s:o, s:I}", "name", named->name, "recording_id", id_to_json(named->id),
                     "marks", JSON_INT(named->marks));
}

static json_t *scorer_to_json(const void *scorers, size_t index)
{
    const struct scorer_summary *scorer = (const struct scorer_summary *)scorers + index;
    return json_pack("{s:o, s:s, s:s, s:I, s:I, s:I}", "id", id_to_json(scorer->id), "name",
                     scorer->name, "given_name", scorer->given_name, "marks",
                     JSON_INT(scorer->marks), "recordings", JSON_INT(scorer->recordings),
                     "earlier_marks", JSON_INT(scorer->replaced));
}

static json_t *first_mark_to_json(const void *marks, size_t index)
{
    const struct annotation *mark = (const struct annotation *)marks + index;
    return json_pack(
        "{s:s, s:I, s:f, s:f, s:s?, s:o, s:s?, s:s?, s:o}", "scorer", mark->scorer, "recording_id",
        JSON_INT(mark->recording_id), "start", us_to_seconds(mark->start_us), "duration",
        us_to_seconds(mark->duration_us), "channel", mark->channel, "other_channels",
        stored_to_json(mark->other_channels ? mark->other_channels : "[]"), "label", mark->label,
        "class", mark->class_name, "score", mark->has_score ? json_real(mark->score) : json_null());
}

static size_t at_most(size_t count, size_t most)
{
    return count < most ? count : most;
}

static json_t *result_to_json(const struct import_result *result, bool preview)
{
    json_t *json = json_pack("{s:b, s:I, s:I, s:I}", "preview", preview, "marks",
                             JSON_INT(result->mark_count), "left_out", JSON_INT(result->left_out),
                             "label_count", JSON_INT(result->label_count));
    json =
        json_put(json, "scorers", json_rows(result->scorers, result->scorer_count, scorer_to_json));
    json = json_put(json, "files", json_rows(result->files, result->file_count, file_to_json));
    json = json_put(json, "recordings",
                    json_rows(result->recordings, at_most(result->recording_count, NAMES_SHOWN),
                              named_recording_to_json));
    json = json_put(
        json, "labels",
        json_rows(result->labels, at_most(result->label_count, NAMES_SHOWN), label_to_json));
    json = json_put(
        json, "first_marks",
        json_rows(result->marks, at_most(result->mark_count, MARKS_SHOWN), first_mark_to_json));
    return faults_put(json, &result->faults);
}

enum eeg_status post_import(struct request *req)
{
    struct import_request request;
    struct import_result result;
    EEG_TRY(read_import_request(req, &request));
    enum eeg_status status = study_import_marks(&req->call, &request, &result);
    if (status != EEG_OK) return refuse_with_faults(req, status, &result.faults);
    json_t *json = result_to_json(&result, request.preview);
    if (request.preview) return reply_json(req, 200, json);
    return reply_json(req, 201, json_put(json, "id", json_integer(result.scorers[0].id)));
}

static json_t *import_to_json(const void *imports, size_t index)
{
    const struct import *import = (const struct import *)imports + index;
    return json_pack("{s:I, s:s, s:s, s:s, s:I, s:I, s:s}", "id", JSON_INT(import->scorer_id),
                     "name", import->name, "kind", import->kind, "format", import->format,
                     "recordings", JSON_INT(import->recordings), "marks", JSON_INT(import->marks),
                     "created_at", clock_timestamp(import->created_at).text);
}

enum eeg_status list_imports(struct request *req)
{
    struct page page;
    struct import_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_imports(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, import_to_json);
}

enum eeg_status delete_import(struct request *req)
{
    EEG_TRY(study_delete_import(&req->call, req->ids[0], req->ids[1]));
    return reply_nothing(req);
}
