#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "exchange/clip_table.h"

enum eeg_status post_clip(struct request *req)
{
    struct clip clip = {.parent_id = req->ids[0]};
    double start = 0, duration = 0;
    int64_t dataset_id = 0;
    EEG_TRY(read_body(req, FIELDS({"start", REQUIRED, .seconds = &start},
                                  {"duration", REQUIRED, .seconds = &duration},
                                  {"dataset_id", REQUIRED, .whole = &dataset_id},
                                  {"name", .text = &clip.name})));
    clip.asked = (struct edf_span){seconds_to_us(start), span_to_us(start, duration)};
    EEG_TRY(study_cut_clip(&req->call, dataset_id, &clip));
    return reply_recording(req, clip.created ? 201 : 200, clip.id);
}

static json_t *listed_to_json(const void *recordings, size_t index)
{
    const struct recording *clip = (const struct recording *)recordings + index;
    return json_pack("{s:I, s:s?, s:f, s:f}", "id", JSON_INT(clip->id), "name", clip->name, "start",
                     us_to_seconds(clip->parent_offset_us), "duration",
                     us_to_seconds(clip->duration_us));
}

enum eeg_status list_clips(struct request *req)
{
    struct page page;
    struct recording_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_clips(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, listed_to_json);
}

static json_t *planned_to_json(const void *clips, size_t index)
{
    const struct clip *clip = (const struct clip *)clips + index;
    return json_pack("{s:I, s:o, s:b, s:s, s:I, s:s?, s:f, s:f}", "row", JSON_INT(clip->row), "id",
                     id_to_json(clip->id), "created", clip->created, "name", clip->name,
                     "parent_id", JSON_INT(clip->parent_id), "parent", clip->parent_name, "start",
                     us_to_seconds(clip->span.start_us), "duration",
                     us_to_seconds(clip->span.duration_us));
}

enum eeg_status post_clip_table(struct request *req)
{
    struct clip_table order = {.bytes = request_bytes(req),
                               .length = req->body.length,
                               .dataset_id = req->ids[0],
                               .from_dataset_id = req->ids[0]};
    EEG_TRY(read_query(req, FIELDS({"preview", .flag = &order.preview},
                                   {"from_dataset", .whole = &order.from_dataset_id},
                                   {"duration", .time_us = &order.duration_us})));
    EEG_TRY(refuse_with_faults(req, study_cut_table(&req->call, &order), &order.faults));
    json_t *clips = json_rows(order.clips, order.count, planned_to_json);
    json_t *report = faults_put(json_pack("{s:o}", "clips", clips), &order.faults);
    bool created = false;
    for (size_t i = 0; i < order.count; i++)
        created = created || order.clips[i].created;
    return reply_json(req, created ? 201 : 200, report);
}
