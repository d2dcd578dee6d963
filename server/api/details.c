#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "exchange/details_table.h"
#include "formats/personal.h"

static enum eeg_status read_age(struct request *req, const char *name, double unit,
                                struct details *details)
{
    const json_t *age = json_object_get(req->json, name);
    const char *text = json_string_value(age);
    if (!age) return EEG_OK;
    if (details->set_age)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "Give 'age' or 'age_months', not both.");
    details->set_age = true;
    details->age_months = -1;
    if (json_is_null(age) || (text && table_is_missing(text)) ||
        (text && age_parse(text, unit, &details->age_months)) ||
        (json_is_number(age) && age_coarsen(json_number_value(age) * unit, &details->age_months)))
        return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'%s' must be " AGE_ADVICE, name);
}

static enum eeg_status read_labels(struct request *req, json_t *labels, struct label_list *list)
{
    const char *name;
    json_t *value;
    CALL_ALLOCATE(&req->call, list->items, json_object_size(labels));
    json_object_foreach(labels, name, value)
    {
        struct label *label = &list->items[list->count++];
        *label = (struct label){name, json_string_value(value)};
        if (json_is_number(value) || json_is_boolean(value))
            EEG_TRY(json_to_stored(req, json_incref(value), &label->value));
        else if (!label->value && !json_is_null(value))
            return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                                "The label '%.100s' must be text, a number or null.", name);
    }
    return EEG_OK;
}

enum eeg_status patch_recording(struct request *req)
{
    struct details details = {0};
    json_t *labels = NULL;
    EEG_TRY(read_body(req,
                      FIELDS({"name", .text = &details.name}, {"patient", .text = &details.patient},
                             {"state", .text = &details.state}, {"labels", .object = &labels})));
    details.set_name = has_member(req, "name");
    details.set_patient = has_member(req, "patient");
    details.set_state = has_member(req, "state");
    details.clear_labels = has_member(req, "labels") && !labels;
    EEG_TRY(read_age(req, "age", MONTHS_IN_YEAR, &details));
    EEG_TRY(read_age(req, "age_months", 1, &details));
    EEG_TRY(read_labels(req, labels, &details.labels));
    EEG_TRY(study_edit_details(&req->call, req->ids[0], &details));
    return reply_recording(req, 200, req->ids[0]);
}

static json_t *value_to_json(const struct detail_change *change, const char *text)
{
    int64_t months;
    return change->kind == DETAIL_AGE && text && text_to_int(text, &months) ? json_integer(months)
                                                                            : json_pack("s?", text);
}

static json_t *change_to_json(const void *changes, size_t index)
{
    static const char *const fields[] = {"patient", "age_months", "state", "label"};
    const struct detail_change *change = (const struct detail_change *)changes + index;
    json_t *json =
        json_pack("{s:I, s:I, s:s?, s:s, s:s?}", "row", JSON_INT(change->row), "recording_id",
                  JSON_INT(change->recording->id), "name", change->recording->name, "field",
                  fields[change->kind], "label", change->label);
    json = json_put(json, "from", value_to_json(change, change->from));
    return json_put(json, "to", value_to_json(change, change->to));
}

enum eeg_status post_details(struct request *req)
{
    struct details_options options = {0};
    struct details_outcome outcome;
    struct faults faults = {.arena = &req->call.arena};
    EEG_TRY(read_query(req, FIELDS({"preview", .flag = &options.preview},
                                   {"patient_prefix", .text = &options.patient_prefix})));
    enum eeg_status status = study_upload_details(&req->call, req->ids[0], request_bytes(req),
                                                  req->body.length, &options, &faults, &outcome);
    if (status != EEG_OK) return refuse_with_faults(req, status, &faults);
    json_t *json = json_pack("{s:b, s:I, s:I, s:I, s:I}", "preview", options.preview, "rows",
                             JSON_INT(outcome.rows), "matched_rows", JSON_INT(outcome.matched_rows),
                             "changed_recordings", JSON_INT(outcome.changed_recordings),
                             "change_count", JSON_INT(outcome.change_count));
    json = json_put(json, "shared_codes", json_boolean(outcome.shared_codes));
    json = json_put(json, "changes", json_rows(outcome.changes, outcome.listed, change_to_json));
    return reply_json(req, 200, faults_put(json, &faults));
}

static json_t *patient_to_json(const void *patients, size_t index)
{
    const struct patient *patient = (const struct patient *)patients + index;
    return json_pack("{s:I, s:s, s:I, s:I, s:f}", "id", JSON_INT(patient->id), "code",
                     patient->code, "recordings", JSON_INT(patient->recordings), "clips",
                     JSON_INT(patient->clips), "duration", us_to_seconds(patient->duration_us));
}

enum eeg_status list_patients(struct request *req)
{
    struct page page;
    struct patient *patients;
    size_t count;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_patients(&req->call, page, &patients, &count));
    return reply_page(req, page, patients, count, patient_to_json);
}
