#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "study/answers.h"

static json_t *item_to_json(const void *showings, size_t index)
{
    const struct showing *showing = (const struct showing *)showings + index;
    json_t *start = showing->has_span ? json_real(us_to_seconds(showing->start_us)) : json_null();
    json_t *duration =
        showing->has_span ? json_real(us_to_seconds(showing->duration_us)) : json_null();
    return json_pack("{s:I, s:I, s:o, s:o, s:s?, s:s?, s:s?, s:I}", "id", JSON_INT(showing->id),
                     "recording_id", JSON_INT(showing->recording_id), "start", start, "duration",
                     duration, "channel", showing->channel, "montage", showing->montage, "class",
                     showing->class_name, "revision", JSON_INT(showing->revision));
}

enum eeg_status list_items(struct request *req)
{
    struct page page;
    struct showing_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_items(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, item_to_json);
}

enum eeg_status put_classification(struct request *req)
{
    struct classification answer = {.revision = NO_REVISION, .reading_ms = -1};
    EEG_TRY(read_display(req, &answer.display));
    /* Only an explicit null takes an answer back; a misspelt field must not. */
    bool takes_back = json_is_null(json_object_get(req->json, "class"));
    EEG_TRY(read_body(req, FIELDS({"class", .required = !takes_back, .text = &answer.class_name},
                                  {"revision", .whole = &answer.revision},
                                  {"montage", .text = &answer.montage},
                                  {"reading_ms", .whole = &answer.reading_ms})));
    struct showing showing;
    enum edit_outcome outcome = EDIT_CHANGED;
    enum eeg_status status =
        study_classify(&req->call, req->ids[0], req->ids[1], answer, &showing, &outcome);
    if (outcome == EDIT_STALE) req->stored = item_to_json(&showing, 0);
    if (status != EEG_OK) return status;
    return reply_json(req, 200, item_to_json(&showing, 0));
}
