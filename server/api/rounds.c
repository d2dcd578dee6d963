#include "study/rounds.h"

#include <math.h>

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"

static json_t *date_to_json(int64_t us)
{
    return us ? json_string(clock_timestamp(us).text) : json_null();
}

static json_t *placed_item_to_json(const struct placed_item *item)
{
    bool span = item->has_span;
    return json_pack("{s:I, s:I, s:o, s:o, s:s?, s:s?}", "item", JSON_INT(item->id), "recording_id",
                     JSON_INT(item->recording_id), "start",
                     span ? json_real(us_to_seconds(item->start_us)) : json_null(), "duration",
                     span ? json_real(us_to_seconds(item->duration_us)) : json_null(), "channel",
                     item->channel, "montage", item->montage);
}

static json_t *round_scorer_to_json(const void *context, size_t index)
{
    const struct round_view *view = context;
    const struct round_scorer *scorer = &view->scorers.items[index];
    const struct text_list *held_by = &view->held_by[index];
    return json_pack("{s:I, s:s, s:I, s:I, s:b, s:o}", "id", JSON_INT(scorer->id), "name",
                     scorer->name, "done", JSON_INT(scorer->done), "total", JSON_INT(scorer->total),
                     "saw_results", scorer->saw_results, "held_by",
                     json_texts(held_by->texts, held_by->count));
}

static json_t *round_to_json(const void *views, size_t index)
{
    const struct round_view *view = (const struct round_view *)views + index;
    const struct round *round = &view->round;
    return json_pack("{s:I, s:I, s:s, s:o, s:I, s:o, s:o, s:o}", "id", JSON_INT(round->number),
                     "round", JSON_INT(round->number), "kind", round_kind_names[round->kind],
                     "rule", stored_to_json(round->rule), "items", JSON_INT(round->items),
                     "opened_at", date_to_json(round->created_at), "closed_at",
                     date_to_json(round->closed_at), "scorers",
                     json_rows(view, view->scorers.count, round_scorer_to_json));
}

/* With a `number` of 0, the latest. */
static enum eeg_status reply_round(struct request *req, unsigned status, int64_t number)
{
    struct round_view *views;
    size_t count;
    EEG_TRY(study_list_rounds(&req->call, req->ids[0], &views, &count));
    return reply_json(req, status, round_to_json(views, (number ? (size_t)number : count) - 1));
}

static json_t *size_to_json(const void *sizes, size_t index)
{
    return json_integer(JSON_INT(((const size_t *)sizes)[index]));
}

static json_t *standing_to_json(const void *context, size_t index)
{
    const struct standings *all = context;
    const struct standing *standing = &all->items[index];
    json_t *json = placed_item_to_json(&standing->item);
    json = json_put(json, "votes", json_rows(standing->votes, all->class_count, size_to_json));
    json = json_put(json, "cannot_read", json_integer(JSON_INT(standing->cannot_read)));
    json = json_put(json, "ruling", json_pack("s?", standing->ruling));
    return json_put(json, "disputed", json_boolean(standing->disputed));
}

static json_t *load_to_json(const void *loads, size_t index)
{
    const struct round_load *load = (const struct round_load *)loads + index;
    return json_pack("{s:I, s:s, s:I, s:o, s:o}", "id", JSON_INT(load->id), "name", load->name,
                     "items", JSON_INT(load->items), "expected_ms",
                     count_to_json(load->expected_ms), "held_by",
                     json_texts(load->held_by.texts, load->held_by.count));
}

static json_t *plan_to_json(const struct round_plan *plan)
{
    const struct standings *all = &plan->standings;
    return json_pack("{s:I, s:I, s:o, s:o, s:o}", "round", JSON_INT(plan->number), "disputed",
                     JSON_INT(all->disputed), "scorers",
                     json_rows(plan->loads, plan->load_count, load_to_json), "unfinished",
                     json_texts(plan->unfinished.texts, plan->unfinished.count), "items",
                     json_rows(all, all->count, standing_to_json));
}

enum eeg_status post_round(struct request *req)
{
    struct round_request request = {.trial_id = req->ids[0], .rule.share = NAN};
    struct dispute_rule *rule = &request.rule;
    int kind = DISPUTE_NOT_UNANIMOUS;
    bool preview = false;
    EEG_TRY(read_query(req, FIELDS({"preview", .flag = &preview})));
    /* The rule is required, as a round cannot be taken back. */
    EEG_TRY(
        read_body(req, FIELDS({"rule", REQUIRED, CHOICE(&kind, dispute_kind_names)},
                              {"share", .real = &rule->share}, {"item_ids", .ids = &rule->item_ids},
                              {"adjudicator_id", .whole = &request.adjudicator_id},
                              {"round", .whole = &request.number},
                              {"cut_short", .flag = &request.cut_short})));
    rule->kind = (enum dispute_kind)kind;
    if (preview) {
        struct round_plan plan;
        EEG_TRY(study_preview_round(&req->call, &request, &plan));
        return reply_json(req, 200, plan_to_json(&plan));
    }
    json_t *share = isnan(rule->share) ? json_null() : json_real(rule->share);
    EEG_TRY(json_to_stored(
        req, json_pack("{s:s, s:o}", "name", dispute_kind_names[kind], "share", share),
        &request.rule_json));
    EEG_TRY(study_open_round(&req->call, &request));
    return reply_round(req, 201, 0);
}

enum eeg_status list_rounds(struct request *req)
{
    struct round_view *views;
    size_t count;
    EEG_TRY(study_list_rounds(&req->call, req->ids[0], &views, &count));
    return reply_list(req, views, count, round_to_json, NULL);
}

enum eeg_status close_round(struct request *req)
{
    EEG_TRY(study_close_round(&req->call, req->ids[0], req->ids[1]));
    return reply_round(req, 200, req->ids[1]);
}

static json_t *withdrawal_to_json(const void *items, size_t index)
{
    const struct placed_item *item = (const struct placed_item *)items + index;
    json_t *json = json_put(placed_item_to_json(item), "reason", json_pack("s?", item->withdrawn));
    return json_put(json, "withdrawn_at", date_to_json(item->withdrawn_at));
}

enum eeg_status list_withdrawals(struct request *req)
{
    struct page page;
    struct placed_item_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_withdrawals(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, withdrawal_to_json);
}

enum eeg_status put_withdrawal(struct request *req)
{
    const char *reason = NULL;
    struct placed_item item;
    EEG_TRY(read_body(req, FIELDS({"reason", REQUIRED, .text = &reason})));
    EEG_TRY(study_withdraw(&req->call, req->ids[0], req->ids[1], reason, &item));
    return reply_json(req, 200, withdrawal_to_json(&item, 0));
}

enum eeg_status delete_withdrawal(struct request *req)
{
    struct placed_item item;
    EEG_TRY(study_withdraw(&req->call, req->ids[0], req->ids[1], NULL, &item));
    return reply_nothing(req);
}
