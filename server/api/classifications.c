#include "api/common.h"
#include "api/handlers.h"
#include "api/showings.h"
#include "exchange/tidy_tables.h"
#include "study/answers.h"

static json_t *classification_to_json(const void *showings, size_t index)
{
    const struct showing *showing = (const struct showing *)showings + index;
    json_t *json = json_put(showing_to_json(showing), "item", json_integer(showing->item_id));
    json = json_put(json, "scorer_id", json_integer(showing->scorer_id));
    json = json_put(json, "scorer", json_string(showing->scorer));
    json = json_put(json, "repeat", json_boolean(showing->is_repeat));
    json = json_put(json, "withdrawn", json_pack("s?", showing->withdrawn));
    json = json_put(json, "montage", json_pack("s?", showing->answer.montage));
    return json_put(json, "display", stored_to_json(showing->answer.display));
}

enum eeg_status list_classifications(struct request *req)
{
    struct page page = WHOLE_LIST;
    struct showing_list list;
    bool as_csv, flagged = false;
    EEG_TRY(read_format(req, &as_csv));
    EEG_TRY(read_query(req, FIELDS({"flagged", .flag = &flagged})));
    if (!as_csv) EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_classifications(&req->call, req->ids[0], flagged, page, &list));
    if (!as_csv) return reply_page(req, page, list.items, list.count, classification_to_json);
    EEG_TRY(study_classifications_csv(&req->call, req->ids[0], &list, &req->reply.body));
    return reply_download(req, "attachment; filename=\"classifications.csv\"");
}
