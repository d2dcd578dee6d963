#include "study/gold.h"

#include "api/common.h"
#include "api/export_reply.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "reports/gold_making.h"

/* The modes of training trial that it can serve. */
static json_t *modes_to_json(const struct gold *gold)
{
    const bool serves[] = {
        [MODE_ANNOTATE] = gold->read_through_count,
        [MODE_CLASSIFY] = gold->span_count && gold->class_count,
        [MODE_ANNOTATE_CLASSIFY] = gold->read_through_count && gold->class_count,
        [MODE_CLASSIFY_RECORDING] = !gold->span_count,
    };
    json_t *modes = json_array();
    for (size_t mode = 0; mode < COUNT_OF(serves); mode++)
        if (serves[mode]) modes = json_push(modes, json_string(trial_mode_names[mode]));
    return modes;
}

static json_t *gold_to_json(const struct gold *gold, bool blinded)
{
    json_t *json = json_pack(
        "{s:I, s:s, s:I, s:o, s:s, s:b, s:b, s:b, s:b, s:o}", "id", JSON_INT(gold->id), "name",
        gold->name, "version", JSON_INT(gold->version), "trial_id", id_to_json(gold->trial_id),
        "created_at", clock_timestamp(gold->created_at).text, "ordered", gold->ordered, "simulated",
        gold->simulated, "stale", gold->stale, "blinded", blinded, "modes", modes_to_json(gold));
    if (blinded) return json_put(json, "counts", json_null());
    return json_put(json, "counts",
                    json_pack("{s:I, s:I, s:I, s:I}", "items", JSON_INT(gold->item_count),
                              "unresolved", JSON_INT(gold->unresolved_count), "recordings",
                              JSON_INT(gold->recording_count), "read_through",
                              JSON_INT(gold->read_through_count)));
}

static json_t *class_to_json(const void *classes, size_t index)
{
    const struct trial_class *class = (const struct trial_class *)classes + index;
    return json_pack("{s:s, s:s}", "name", class->name, "colour", class->colour);
}

static json_t *read_recording_to_json(const void *recordings, size_t index)
{
    const struct gold_recording *row = (const struct gold_recording *)recordings + index;
    return json_pack("{s:I, s:b}", "id", JSON_INT(row->recording_id), "read_through",
                     row->read_through);
}

static json_t *gold_item_to_json(const void *context, size_t index)
{
    const struct gold_content *content = context;
    const struct gold_item *item = &content->items.items[index];
    bool classed = item->class_index != NO_GOLD_CLASS, span = item->has_span;
    json_t *json = json_pack(
        "{s:I, s:I, s:s?, s:s?, s:s?, s:b, s:b, s:I}", "item", JSON_INT(item->position + 1),
        "recording_id", JSON_INT(item->recording_id), "channel", item->frozen_channel, "montage",
        item->montage, "class", classed ? content->classes.items[item->class_index].name : NULL,
        "unresolved", item->votes && !classed, "adjudicated", item->adjudicated, "voters",
        JSON_INT(item->voters));
    json = json_put(json, "start", span ? json_real(us_to_seconds(item->start_us)) : json_null());
    json = json_put(json, "duration",
                    span ? json_real(us_to_seconds(item->duration_us)) : json_null());
    json = json_put(json, "support", item->support < 0 ? json_null() : json_real(item->support));
    if (!text_same(item->channel, item->frozen_channel))
        json = json_put(json, "channel_now", json_pack("s?", item->channel));
    return json_put(json, "votes", stored_to_json(item->votes));
}

static json_t *whole_to_json(const struct gold *gold, const struct gold_content *content)
{
    json_t *json =
        json_put(gold_to_json(gold, false), "provenance", stored_to_json(gold->provenance));
    json = json_put(json, "classes",
                    json_rows(content->classes.items, content->classes.count, class_to_json));
    json = json_put(
        json, "recordings",
        json_rows(content->recordings.items, content->recordings.count, read_recording_to_json));
    return json_put(json, "items", json_rows(content, content->items.count, gold_item_to_json));
}

enum eeg_status post_gold(struct request *req)
{
    struct gold_request request = {.trial_id = req->ids[0], .query.round = LATEST_ROUND};
    int method = CONSENSUS_MAJORITY;
    int64_t k = -1;
    EEG_TRY(read_body(req, FIELDS({"name", REQUIRED, .text = &request.name},
                                  {"method", CHOICE(&method, CONSENSUS_METHOD_NAMES)},
                                  {"k", .whole = &k}, {"round", .whole = &request.query.round},
                                  {"clustering_id", .whole = &request.query.clustering_id},
                                  {"scorer_ids", .ids = &request.query.scorers})));
    if (k == 0 || request.query.round == 0)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'%s' must be 1 or more.",
                            k ? "round" : "k");
    request.rule = (struct consensus_rule){.method = (enum consensus_method)method,
                                           .least_votes = k < 0 ? 0 : (size_t)k};
    struct gold gold;
    EEG_TRY(study_make_gold(&req->call, request, &gold));
    return reply_json(req, 201, gold_to_json(&gold, false));
}

struct listed_gold {
    struct gold_list list;
    bool *blinded;
};

static json_t *listed_to_json(const void *context, size_t index)
{
    const struct listed_gold *all = context;
    return gold_to_json(&all->list.items[index], all->blinded[index]);
}

enum eeg_status list_gold(struct request *req)
{
    struct page page;
    struct listed_gold all;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_gold(&req->call, page, &all.list, &all.blinded));
    return reply_page(req, page, &all, all.list.count, listed_to_json);
}

enum eeg_status get_gold(struct request *req)
{
    struct gold gold;
    struct gold_content content;
    EEG_TRY(study_get_gold(&req->call, req->ids[0], "view_gold", &gold, &content));
    return reply_json(req, 200, whole_to_json(&gold, &content));
}

enum eeg_status delete_gold(struct request *req)
{
    EEG_TRY(study_delete_gold(&req->call, req->ids[0]));
    return reply_nothing(req);
}

enum eeg_status export_gold(struct request *req)
{
    const char *format = request_argument(req, "format");
    if (format && strcmp(format, "json") != 0)
        return reply_export(req, (struct export_request){.gold_id = req->ids[0]});
    struct gold gold;
    struct gold_content content;
    EEG_TRY(study_get_gold(&req->call, req->ids[0], "export_gold", &gold, &content));
    const char *name = export_gold_name(&req->call.arena, &gold, ".json");
    if (!name) return EEG_FAIL_MEMORY(&req->call.err);
    EEG_TRY(reply_attachment(req, name));
    return reply_json(req, 200, whole_to_json(&gold, &content));
}
