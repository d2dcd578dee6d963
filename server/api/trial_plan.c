#include "api/trials.h"

#include "api/common.h"
#include "api/display_limits.h"

static enum eeg_status read_classes(struct request *req, struct trial_plan *plan)
{
    json_t *list = NULL;
    struct trial_class *styles;
    EEG_TRY(read_body(req, FIELDS({"classes", .any = &list})));
    if (!list || json_is_null(list)) return EEG_OK;
    bool good = json_is_array(list);
    plan->classes.count = json_array_size(list);
    CALL_ALLOCATE(&req->call, plan->classes.texts, plan->classes.count);
    CALL_ALLOCATE(&req->call, styles, plan->classes.count);
    for (size_t i = 0; good && i < plan->classes.count; i++) {
        const json_t *class = json_array_get(list, i);
        const char **name = &plan->classes.texts[i];
        *name = json_string_value(class);
        if (json_is_object(class))
            EEG_TRY(read_object(req, class,
                                FIELDS({"name", REQUIRED, .text = name},
                                       {"colour", .text = &styles[i].colour},
                                       {"key", .text = &styles[i].key})));
        good = *name != NULL;
    }
    plan->styles = styles;
    if (good) return EEG_OK;
    return REQUEST_FAIL(
        req, EEG_INVALID, "bad_field",
        "'classes' must be a list of names, or of objects with a name, a colour and a key.");
}

static enum eeg_status read_clearable(struct request *req, const char *name, int64_t *value)
{
    if (json_is_null(json_object_get(req->json, name))) *value = 0;
    return read_body(req, FIELDS({name, .whole = value}));
}

enum eeg_status read_plan(struct request *req, struct trial_plan *plan)
{
    struct trial *trial = &plan->trial;
    int mode = (int)trial->mode, order = (int)trial->order;
    bool is_new = trial->id == 0;
    EEG_TRY(read_body(req, FIELDS({"name", .required = is_new, .text = &trial->name},
                                  {"mode", .required = is_new, CHOICE(&mode, trial_mode_names)},
                                  {"dataset_ids", .ids = &plan->dataset_ids},
                                  {"scorer_ids", .ids = &plan->scorer_ids},
                                  {"ordered", .flag = &trial->ordered},
                                  {"repeat_fraction", .real = &trial->repeat_fraction},
                                  {"order", CHOICE(&order, item_order_names)},
                                  {"practice_items", .whole = &trial->practice_items},
                                  {"ask_confidence", .flag = &trial->ask_confidence},
                                  {"ask_criteria", .flag = &trial->ask_criteria},
                                  {"hide_age_and_state", .flag = &trial->hide_age_and_state},
                                  {"instructions", .text = &trial->instructions})));
    trial->mode = (enum trial_mode)mode;
    trial->order = (enum item_order)order;
    EEG_TRY(read_clearable(req, "clustering_id", &trial->clustering_id));
    EEG_TRY(read_clearable(req, "gold_id", &trial->gold_id));
    EEG_TRY(read_clearable(req, "readers_per_recording", &trial->readers_per_recording));
    EEG_TRY(read_classes(req, plan));
    return read_display_limits(req, trial);
}
