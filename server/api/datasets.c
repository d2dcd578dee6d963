#include "study/datasets.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "study/removal.h"
#include "study/uploads.h"

static json_t *dataset_to_json(const void *datasets, size_t index)
{
    const struct dataset *dataset = (const struct dataset *)datasets + index;
    return json_pack("{s:I, s:s, s:I, s:f, s:b}", "id", JSON_INT(dataset->id), "name",
                     dataset->name, "recordings", JSON_INT(dataset->recordings), "duration",
                     us_to_seconds(dataset->duration_us), "simulated", dataset->simulated);
}

enum eeg_status post_dataset(struct request *req)
{
    const char *name = NULL;
    struct dataset dataset;
    EEG_TRY(read_body(req, FIELDS({"name", REQUIRED, .text = &name})));
    EEG_TRY(study_add_dataset(&req->call, name, &dataset));
    return reply_json(req, 201, dataset_to_json(&dataset, 0));
}

enum eeg_status list_datasets(struct request *req)
{
    struct page page;
    struct dataset_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_datasets(&req->call, page, &list));
    return reply_page(req, page, list.items, list.count, dataset_to_json);
}

enum eeg_status get_dataset(struct request *req)
{
    struct dataset dataset;
    EEG_TRY(study_get_dataset(&req->call, req->ids[0], &dataset));
    return reply_json(req, 200, dataset_to_json(&dataset, 0));
}

enum eeg_status patch_dataset(struct request *req)
{
    const char *name = NULL;
    struct dataset dataset;
    EEG_TRY(read_body(req, FIELDS({"name", REQUIRED, .text = &name})));
    EEG_TRY(study_rename_dataset(&req->call, req->ids[0], name, &dataset));
    return reply_json(req, 200, dataset_to_json(&dataset, 0));
}

enum eeg_status delete_dataset(struct request *req)
{
    EEG_TRY(study_delete_dataset(&req->call, req->ids[0]));
    return reply_nothing(req);
}

struct listing {
    struct recording_list recordings;
    struct text_list *warnings;
};

static json_t *listed_to_json(const void *context, size_t index)
{
    const struct listing *listing = context;
    const struct text_list *warnings = &listing->warnings[index];
    json_t *json = recording_summary_to_json(listing->recordings.items, index);
    json = details_put(json, &listing->recordings.items[index]);
    return json_put(json, "warnings", json_texts(warnings->texts, warnings->count));
}

enum eeg_status list_dataset_recordings(struct request *req)
{
    struct page page;
    struct listing listing;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_dataset_recordings(&req->call, req->ids[0], page, &listing.recordings,
                                     &listing.warnings));
    return reply_page(req, page, &listing, listing.recordings.count, listed_to_json);
}

enum eeg_status delete_dataset_recording(struct request *req)
{
    EEG_TRY(study_remove_recordings(&req->call, req->ids[0], (struct id_list){&req->ids[1], 1}));
    return reply_nothing(req);
}

enum eeg_status remove_dataset_recordings(struct request *req)
{
    struct id_list ids = {0};
    EEG_TRY(read_body(req, FIELDS({"recording_ids", REQUIRED, .ids = &ids})));
    EEG_TRY(study_remove_recordings(&req->call, req->ids[0], ids));
    return reply_nothing(req);
}

static enum eeg_status begin_upload(struct request *req)
{
    const char *name = NULL;
    struct upload *upload;
    EEG_TRY(read_query(req, FIELDS({"name", .text = &name})));
    CALL_ALLOCATE(&req->call, upload, 1);
    req->body_stream = upload;
    return study_upload_begin(&req->call, req->ids[0], name, upload);
}

static enum eeg_status feed_upload(struct request *req, const char *bytes, size_t length)
{
    return study_upload_feed(&req->call, req->body_stream, bytes, length);
}

static void end_upload(struct request *req)
{
    study_upload_end(req->body_stream);
}

const struct body_stream recording_upload = {begin_upload, feed_upload, end_upload};

enum eeg_status post_recording(struct request *req)
{
    int64_t id;
    bool created;
    EEG_TRY(study_upload_finish(&req->call, req->body_stream, &id, &created));
    return reply_recording(req, created ? 201 : 200, id);
}
