#include "study/erasing.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"

static json_t *use_to_json(const void *uses, size_t index)
{
    const struct text_use *use = (const struct text_use *)uses + index;
    return json_pack("{s:s, s:I, s:I, s:I, s:f}", "text", use->text, "count", JSON_INT(use->count),
                     "recordings", JSON_INT(use->recordings), "recording_id",
                     JSON_INT(use->recording_id), "start", us_to_seconds(use->start_us));
}

enum eeg_status list_texts(struct request *req)
{
    struct page page;
    struct text_uses uses;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_dataset_texts(&req->call, req->ids[0], page, &uses));
    return reply_page(req, page, uses.items, uses.count, use_to_json);
}

static enum eeg_status erase(struct request *req, struct erasure erasure)
{
    struct erased erased;
    EEG_TRY(read_body(req, FIELDS({"texts", .texts = &erasure.texts},
                                  {"all_texts", .flag = &erasure.all_texts},
                                  {"file_names", .flag = &erasure.file_names})));
    if (!erasure.texts.texts && !erasure.all_texts && !erasure.file_names)
        return REQUEST_FAIL(req, EEG_INVALID, "missing_field",
                            "Say what to erase: 'texts', 'all_texts' or 'file_names'.");
    EEG_TRY(study_erase(&req->call, &erasure, &erased));
    return reply_json(req, 200,
                      json_pack("{s:I, s:I}", "events", JSON_INT(erased.events), "file_names",
                                JSON_INT(erased.file_names)));
}

enum eeg_status erase_dataset_texts(struct request *req)
{
    return erase(req, (struct erasure){.dataset_id = req->ids[0]});
}

enum eeg_status erase_recording_texts(struct request *req)
{
    return erase(req, (struct erasure){.recording_id = req->ids[0]});
}
