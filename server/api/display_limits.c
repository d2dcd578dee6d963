#include "api/display_limits.h"

#include <string.h>

#include "api/common.h"

enum { MAX_CHOICES = 50 };

static const struct limit {
    const char *name;
    double least, most;
    bool may_be_off;
} numeric_limits[] = {
    {"sensitivity", 0.1, 5000, false}, {"seconds", 1, 60, false},
    {"lff", 0.05, 100, true},          {"hff", 5, 1000, true},
    {"notch", 10, 400, true},
};

/* The ids of static/viewer/montage-data.js; a test holds the two together. */
static const char *const montages[] = {"double_banana", "average",    "transverse", "ear", "cz",
                                       "tcp",           "as_recorded"};

static bool is_list(const json_t *list)
{
    return json_array_size(list) >= 1 && json_array_size(list) <= MAX_CHOICES;
}

static enum eeg_status check_numbers(struct request *req, const struct limit *limit,
                                     const json_t *list)
{
    bool good = is_list(list);
    for (size_t i = 0; good && i < json_array_size(list); i++) {
        const json_t *value = json_array_get(list, i);
        double number = json_number_value(value);
        good = json_is_null(value) ? limit->may_be_off
                                   : number >= limit->least && number <= limit->most;
    }
    if (good) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                        "'%s' in display_limits must list 1 to %d numbers from %g to %g%s.",
                        limit->name, MAX_CHOICES, limit->least, limit->most,
                        limit->may_be_off ? ", or null for off" : "");
}

static enum eeg_status check_montages(struct request *req, const json_t *list)
{
    if (!is_list(list))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'montage' in display_limits must list 1 to %d montages.", MAX_CHOICES);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *id = json_string_value(json_array_get(list, i));
        int unused;
        EEG_TRY(read_argument(req, &(struct field){"montage", CHOICE(&unused, montages)},
                              id ? id : ""));
    }
    return EEG_OK;
}

/* Unlike elsewhere, an unknown name is refused: a misspelt limit would leave a study without it. */
static enum eeg_status check_limit(struct request *req, const char *name, const json_t *value)
{
    if (strcmp(name, "split_view") == 0) return EEG_OK;
    if (strcmp(name, "montage") == 0) return check_montages(req, value);
    for (size_t i = 0; i < COUNT_OF(numeric_limits); i++)
        if (strcmp(name, numeric_limits[i].name) == 0)
            return check_numbers(req, &numeric_limits[i], value);
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "display_limits has no setting '%s'.", name);
}

enum eeg_status read_display_limits(struct request *req, struct trial *trial)
{
    json_t *limits = NULL;
    bool split_view = true;
    EEG_TRY(read_body(req, FIELDS({"display_limits", .object = &limits})));
    if (!limits) return EEG_OK;
    for (void *at = json_object_iter(limits); at; at = json_object_iter_next(limits, at))
        EEG_TRY(check_limit(req, json_object_iter_key(at), json_object_iter_value(at)));
    EEG_TRY(read_object(req, limits, FIELDS({"split_view", .flag = &split_view})));
    trial->no_split_view = !split_view;
    /* The stored text stands where only the order of its members differs, so that nothing changes.
     */
    json_t *stored = stored_to_json(trial->display_limits);
    bool same = json_is_null(stored) ? json_object_size(limits) == 0 : json_equal(stored, limits);
    json_decref(stored);
    return same ? EEG_OK : json_to_stored(req, json_incref(limits), &trial->display_limits);
}
