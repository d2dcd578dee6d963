#include "api/common.h"
#include "api/handlers.h"
#include "api/showings.h"
#include "formats/csv.h"
#include "study/answers.h"

static json_t *classification_to_json(const void *showings, size_t index)
{
    const struct showing *showing = (const struct showing *)showings + index;
    json_t *json = json_put(showing_to_json(showing), "item", json_integer(showing->item_id));
    json = json_put(json, "scorer_id", json_integer(showing->scorer_id));
    json = json_put(json, "scorer", json_string(showing->scorer));
    json = json_put(json, "repeat", json_boolean(showing->is_repeat));
    json = json_put(json, "montage", json_pack("s?", showing->answer.montage));
    return json_put(json, "display", stored_to_json(showing->answer.display));
}

/* The CSV has these members of the JSON, then those of its display, then a column a criterion. */
static const char *const columns[] = {
    "item",        "scorer_id",  "scorer", "recording_id", "start",
    "duration",    "channel",    "repeat", "practice",     "class",
    "cannot_read", "confidence", "flag",   "montage",      "reading_ms",
};
static const char *const display_columns[] = {"lff",         "hff",     "notch",
                                              "sensitivity", "seconds", "ica_used"};

/* Each cell is followed by a comma. With a NULL `object`, they are the header's. */
static void write_cells(struct buffer *out, const json_t *object, const char *const *names,
                        size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_object_get(object, names[i]);
        if (!object || json_is_string(value))
            csv_cell(out, object ? json_string_value(value) : names[i]);
        else if (value && !json_is_null(value))
            json_to_buffer(value, out);
        buffer_text(out, ",");
    }
}

static enum eeg_status reply_csv(struct request *req, const struct showing_list *list)
{
    struct buffer *out = &req->reply.body;
    write_cells(out, NULL, columns, COUNT_OF(columns));
    write_cells(out, NULL, display_columns, COUNT_OF(display_columns));
    csv_row(out, criterion_names, IFCN_CRITERIA);
    for (size_t i = 0; i < list->count; i++) {
        json_t *row = classification_to_json(list->items, i);
        if (!row) return EEG_FAIL_MEMORY(&req->call.err);
        write_cells(out, row, columns, COUNT_OF(columns));
        write_cells(out, json_object_get(row, "display"), display_columns,
                    COUNT_OF(display_columns));
        json_decref(row);
        const char *met[IFCN_CRITERIA] = {0};
        int64_t criteria = list->items[i].answer.criteria;
        for (size_t bit = 0; criteria >= 0 && bit < IFCN_CRITERIA; bit++)
            met[bit] = criteria >> bit & 1 ? "true" : "false";
        csv_row(out, met, IFCN_CRITERIA);
    }
    return reply_download(req, "attachment; filename=\"classifications.csv\"");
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
    if (as_csv) return reply_csv(req, &list);
    return reply_page(req, page, list.items, list.count, classification_to_json);
}
