#include "study/corrections.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"

static enum eeg_status read_switch(struct request *req, const json_t *object, const char *name,
                                   enum switch_change *change)
{
    bool on = false;
    EEG_TRY(read_object(req, object, FIELDS({name, .flag = &on})));
    if (json_is_boolean(json_object_get(object, name))) *change = on ? SWITCH_ON : SWITCH_OFF;
    return EEG_OK;
}

static enum eeg_status read_change(struct request *req, const json_t *object,
                                   struct channel_change *change)
{
    int64_t index = 0;
    EEG_TRY(
        read_object(req, object,
                    FIELDS({"index", REQUIRED, .whole = &index}, {"label", .text = &change->label},
                           {"unit", .text = &change->unit})));
    change->signal = (size_t)index;
    EEG_TRY(read_switch(req, object, "inverted", &change->inverted));
    return read_switch(req, object, "bad", &change->bad);
}

enum eeg_status patch_channels(struct request *req)
{
    json_t *list = NULL;
    int64_t dataset_id = 0;
    struct channel_change *changes;
    size_t changed;
    EEG_TRY(read_body(
        req, FIELDS({"channels", REQUIRED, .any = &list}, {"dataset_id", .whole = &dataset_id})));
    if (!json_is_array(list))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'channels' must be a list of objects.");
    size_t count = json_array_size(list);
    CALL_ALLOCATE(&req->call, changes, count);
    for (size_t i = 0; i < count; i++)
        EEG_TRY(read_change(req, json_array_get(list, i), &changes[i]));
    EEG_TRY(study_correct_channels(&req->call, req->ids[0], dataset_id, changes, count, &changed));
    return reply_json(req, 200, json_pack("{s:I}", "changed", JSON_INT(changed)));
}

static json_t *correction_to_json(const void *corrections, size_t index)
{
    const struct correction *row = (const struct correction *)corrections + index;
    return json_pack("{s:I, s:I, s:s?, s:s?, s:b, s:b, s:s?, s:s}", "version",
                     JSON_INT(row->version), "index", JSON_INT(row->signal), "label", row->label,
                     "unit", row->unit, "inverted", row->inverted, "bad", row->bad, "author",
                     row->author, "created_at", clock_timestamp(row->created_at).text);
}

enum eeg_status list_corrections(struct request *req)
{
    struct page page;
    struct correction_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_correction_history(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, correction_to_json);
}
