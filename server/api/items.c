#include "api/common.h"
#include "api/handlers.h"
#include "api/showings.h"
#include "study/answers.h"

json_t *item_to_json(const void *showings, size_t index)
{
    const struct showing *showing = (const struct showing *)showings + index;
    json_t *json = json_put(showing_to_json(showing), "id", json_integer(showing->id));
    json = json_put(json, "montage", json_pack("s?", showing->montage));
    json = json_put(json, "answer_montage", json_pack("s?", showing->answer.montage));
    json = json_put(json, "display", stored_to_json(showing->answer.display));
    json = json_put(json, "frozen", json_boolean(showing->frozen));
    return json_put(json, "revision", json_integer(showing->answer.revision));
}

struct own_items {
    int64_t scorer_id;
    struct showing_list list;
    struct round_answer_list *earlier;
};

static json_t *earlier_to_json(const struct round_answer_list *answers, int64_t own_id)
{
    json_t *json = json_pack("{s:n}", "own"), *others = json_array();
    for (size_t i = 0; i < answers->count; i++) {
        const struct round_answer *answer = &answers->items[i];
        json_t *given = json_pack("{s:s?, s:b, s:s?}", "class", answer->class_name, "cannot_read",
                                  !answer->class_name, "reason", answer->reason);
        if (answer->scorer_id == own_id)
            json = json_put(json, "own", given);
        else
            others = json_push(others, given);
    }
    return json_put(json, "others", others);
}

static json_t *own_item_to_json(const void *context, size_t index)
{
    const struct own_items *own = context;
    json_t *json = item_to_json(own->list.items, index);
    if (!own->earlier) return json;
    return json_put(json, "earlier", earlier_to_json(&own->earlier[index], own->scorer_id));
}

enum eeg_status list_items(struct request *req)
{
    struct page page;
    struct own_items own = {.scorer_id = req->call.user.id};
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_items(&req->call, req->ids[0], page, &own.list));
    EEG_TRY(study_earlier_answers(&req->call, req->ids[0], &own.list, &own.earlier));
    return reply_page(req, page, &own, own.list.count, own_item_to_json);
}

static enum eeg_status read_details(struct request *req, struct classification *answer)
{
    struct text_list criteria = {0};
    int64_t confidence = -1;
    EEG_TRY(read_body(
        req, FIELDS({"confidence", .whole = &confidence}, {"criteria", .texts = &criteria})));
    if (confidence == 0 || confidence > HIGHEST_CONFIDENCE)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'confidence' must be from 1 to %d.",
                            HIGHEST_CONFIDENCE);
    if (confidence > 0) answer->confidence = confidence;
    if (criteria.texts) answer->criteria = 0;
    for (size_t i = 0; criteria.texts && i < criteria.count; i++) {
        int bit = 0;
        EEG_TRY(read_argument(req, &(struct field){"criteria", CHOICE(&bit, ifcn_criterion_names)},
                              criteria.texts[i]));
        answer->criteria |= INT64_C(1) << bit;
    }
    return EEG_OK;
}

enum eeg_status put_classification(struct request *req)
{
    struct classification answer = NO_ANSWER;
    EEG_TRY(read_body(
        req, FIELDS({"cannot_read", .flag = &answer.cannot_read},
                    {"revision", .whole = &answer.revision}, {"montage", .text = &answer.montage},
                    {"reason", .text = &answer.reason}, {"after_skip", .flag = &answer.after_skip},
                    {"reading_ms", .whole = &answer.reading_ms})));
    if (answer.reason && !*answer.reason) answer.reason = NULL;
    /* Only an explicit null takes an answer back; a misspelt field must not. */
    bool classless = answer.cannot_read || json_is_null(json_object_get(req->json, "class"));
    EEG_TRY(read_body(req, FIELDS({"class", .required = !classless, .text = &answer.class_name})));
    EEG_TRY(read_details(req, &answer));
    EEG_TRY(read_display(req, &answer.display));
    struct showing showing;
    enum edit_outcome outcome = EDIT_CHANGED;
    enum eeg_status status =
        study_classify(&req->call, req->ids[0], req->ids[1], answer, &showing, &outcome);
    if (outcome == EDIT_STALE) req->stored = item_to_json(&showing, 0);
    if (status != EEG_OK) return status;
    return reply_json(req, 200, item_to_json(&showing, 0));
}

static enum eeg_status set_flag(struct request *req, const char *reason)
{
    struct showing showing;
    EEG_TRY(study_flag(&req->call, req->ids[0], req->ids[1], reason, &showing));
    return reply_json(req, 200, item_to_json(&showing, 0));
}

enum eeg_status put_flag(struct request *req)
{
    const char *reason = NULL;
    EEG_TRY(read_body(req, FIELDS({"reason", REQUIRED, .text = &reason})));
    return set_flag(req, reason);
}

enum eeg_status delete_flag(struct request *req)
{
    return set_flag(req, NULL);
}
