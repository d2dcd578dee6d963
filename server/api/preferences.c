#include "study/preferences.h"
#include "api/common.h"
#include "api/handlers.h"

static json_t *preference_to_json(const void *preferences, size_t index)
{
    const struct preference *preference = (const struct preference *)preferences + index;
    return json_pack("{s:s, s:o}", "name", preference->name, "value",
                     stored_to_json(preference->value));
}

enum eeg_status list_preferences(struct request *req)
{
    struct page page;
    struct preference_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_preferences(&req->call, page, &list));
    return reply_page(req, page, list.items, list.count, preference_to_json);
}

enum eeg_status put_preference(struct request *req)
{
    struct preference preference = {.name = req->name};
    json_t *value = NULL;
    EEG_TRY(read_body(req, FIELDS({"value", REQUIRED, .any = &value})));
    EEG_TRY(json_to_stored(req, json_incref(value), &preference.value));
    EEG_TRY(study_put_preference(&req->call, preference));
    return reply_nothing(req);
}

enum eeg_status delete_preference(struct request *req)
{
    EEG_TRY(study_put_preference(&req->call, (struct preference){.name = req->name}));
    return reply_nothing(req);
}
