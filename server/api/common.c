#include "api/common.h"

#include <math.h>

#include "base/clock.h"
#include "formats/binary_answer.h"
#include "formats/json.h"
#include "formats/recording_json.h"
#include "study/recordings.h"

json_t *id_to_json(int64_t id)
{
    return id ? json_integer(id) : json_null();
}

json_t *count_to_json(int64_t count)
{
    return count < 0 ? json_null() : json_integer(count);
}

json_t *stored_to_json(const char *text)
{
    return text ? json_loads(text, JSON_DECODE_ANY, NULL) : json_null();
}

enum eeg_status json_to_stored(struct request *req, json_t *value, const char **text)
{
    *text = json_to_text(value, &req->call.arena);
    json_decref(value);
    return *text ? EEG_OK : EEG_FAIL_MEMORY(&req->call.err);
}

json_t *mark_to_json(const struct annotation *mark)
{
    return json_pack("{s:s, s:I, s:s, s:I, s:f, s:f, s:s?, s:s?, s:s?}", "id", mark->uuid,
                     "scorer_id", JSON_INT(mark->scorer_id), "scorer", mark->scorer, "recording_id",
                     JSON_INT(mark->recording_id), "start", us_to_seconds(mark->start_us),
                     "duration", us_to_seconds(mark->duration_us), "channel", mark->channel,
                     "montage", mark->montage, "class", mark->class_name);
}

json_t *recording_summary_to_json(const void *recordings, size_t index)
{
    const struct recording *recording = (const struct recording *)recordings + index;
    return json_pack("{s:I, s:s?, s:f, s:b}", "id", JSON_INT(recording->id), "name",
                     recording->name, "duration", us_to_seconds(recording->duration_us),
                     "simulated", recording->simulated);
}

json_t *details_put(json_t *json, const struct recording *recording)
{
    json_t *labels = json_object();
    for (size_t i = 0; i < recording->labels.count; i++)
        labels = json_put(labels, recording->labels.items[i].name,
                          json_string(recording->labels.items[i].value));
    json = json_put(json, "name", json_pack("s?", recording->name));
    json = json_put(json, "patient", json_pack("s?", recording->patient));
    json = json_put(json, "age_months", count_to_json(recording->age_months));
    json = json_put(json, "state", json_pack("s?", recording->state));
    json = json_put(json, "labels", labels);
    json = json_put(json, "parent_id", id_to_json(recording->parent_id));
    json = json_put(json, "parent_offset",
                    recording->parent_id ? json_real(us_to_seconds(recording->parent_offset_us))
                                         : json_null());
    return json_put(json, "blind", json_boolean(recording->blind));
}

const char *request_bytes(const struct request *req)
{
    return req->body.bytes ? req->body.bytes : "";
}

enum eeg_status refuse_with_faults(struct request *req, enum eeg_status status,
                                   const struct faults *faults)
{
    if (status == EEG_INVALID && faults->errors > 0)
        req->stored = faults_put(json_object(), faults);
    return status;
}

json_t *progress_to_json(const struct trial_scorer *scorer)
{
    return json_pack("{s:I, s:I}", "done", JSON_INT(scorer->done), "total",
                     JSON_INT(scorer->total));
}

enum eeg_status reply_recording(struct request *req, unsigned status, int64_t id)
{
    struct opened_recording opened;
    EEG_TRY(study_open_recording(&req->call, id, &opened));
    const struct recording *row = &opened.row;
    json_t *json = json_put(recording_to_json(opened.reader), "id", json_integer(id));
    edf_reader_close(opened.reader);
    json = json_put(details_put(json, row), "version", json_integer(opened.version));
    json = json_put(json, "warnings", json_texts(opened.warnings.texts, opened.warnings.count));
    return reply_json(req, status, json);
}

enum eeg_status read_format(struct request *req, bool *as_csv)
{
    static const char *const formats[] = {"json", "csv"};
    int format = 0;
    EEG_TRY(read_query(req, FIELDS({"format", CHOICE(&format, formats)})));
    *as_csv = format == 1;
    return EEG_OK;
}

bool wants_binary(const struct request *req)
{
    return request_accepts(req, BINARY_ANSWER_TYPE) && !request_accepts(req, "application/json");
}

enum eeg_status reply_download(struct request *req, const char *disposition)
{
    reply_header(req, "Content-Disposition", disposition);
    return reply_body(req, "text/csv; charset=utf-8");
}

static json_t *number_or_null(double number)
{
    return isnan(number) ? json_null() : json_real(number);
}

enum eeg_status read_display(struct request *req, const char **display)
{
    json_t *given = NULL;
    double lff = NAN, hff = NAN, notch = NAN, sensitivity = NAN, seconds = NAN;
    bool ica_used = false;
    *display = NULL;
    EEG_TRY(read_body(req, FIELDS({"display", .object = &given})));
    if (!given) return EEG_OK;
    EEG_TRY(read_object(req, given,
                        FIELDS({"lff", .real = &lff}, {"hff", .real = &hff},
                               {"notch", .real = &notch}, {"sensitivity", .real = &sensitivity},
                               {"seconds", .real = &seconds}, {"ica_used", .flag = &ica_used})));
    json_t *known = json_pack("{s:o, s:o, s:o, s:o, s:o, s:b}", "lff", number_or_null(lff), "hff",
                              number_or_null(hff), "notch", number_or_null(notch), "sensitivity",
                              number_or_null(sensitivity), "seconds", number_or_null(seconds),
                              "ica_used", ica_used);
    return json_to_stored(req, known, display);
}

enum eeg_status read_edge_rule(struct request *req,
                               enum eeg_status (*read)(struct request *, const struct field *,
                                                       size_t),
                               struct edge_rule *rule)
{
    int polarity = (int)rule->polarity;
    EEG_TRY(read(req, FIELDS({"delta", .real = &rule->delta}, {"omega", .real = &rule->omega},
                             {"polarity", CHOICE(&polarity, polarity_names)})));
    rule->polarity = (enum polarity)polarity;
    return EEG_OK;
}

bool has_member(const struct request *req, const char *name)
{
    return json_object_get(req->json, name) != NULL;
}
