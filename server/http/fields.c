#include "http/fields.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"

static enum eeg_status refuse(struct request *req, const struct field *field, const char *wanted)
{
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'%s' must be %s.", field->name, wanted);
}

static enum eeg_status missing(struct request *req, const struct field *field)
{
    if (!field->required) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "missing_field", "'%s' is missing.", field->name);
}

/* 2.0 counts: R and Python often send that for 2. */
static bool is_whole(double number)
{
    return number >= 0 && number < 0x1p53 && number == floor(number);
}

/* `number` is NaN where the value was not one. */
static enum eeg_status take_number(struct request *req, const struct field *field, double number)
{
    if (field->whole) {
        if (!is_whole(number)) return refuse(req, field, "a whole number, 0 or more");
        *field->whole = (int64_t)number;
    } else if (field->time_us || field->seconds) {
        if (!(fabs(number) <= MAX_SECONDS))
            return refuse(req, field, "a number of seconds, up to 1e9");
        if (field->seconds) *field->seconds = number;
        if (field->time_us) *field->time_us = seconds_to_us(number);
    } else if (field->real) {
        if (isnan(number)) return refuse(req, field, "a number");
        *field->real = number;
    }
    return EEG_OK;
}

/* `text` is NULL where the value was not text. */
static enum eeg_status take_text(struct request *req, const struct field *field, const char *text)
{
    if (field->text) {
        if (!text || !text_is_utf8(text, strlen(text))) return refuse(req, field, "UTF-8 text");
        *field->text = text;
        return EEG_OK;
    }
    int index = text ? text_index_of(text, field->choices, field->choice_count) : -1;
    if (index >= 0) {
        *field->choice = index;
        return EEG_OK;
    }
    struct buffer wanted = {0};
    for (size_t i = 0; i < field->choice_count; i++)
        buffer_format(&wanted, "%s%s", i ? ", " : "one of: ", field->choices[i]);
    enum eeg_status status = refuse(req, field, wanted.failed ? "another value" : wanted.bytes);
    buffer_free(&wanted);
    return status;
}

static double number_in(const json_t *value)
{
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static enum eeg_status take_ids(struct request *req, const struct field *field, const json_t *array)
{
    struct id_list *list = field->ids;
    if (!json_is_array(array)) return refuse(req, field, "a list of ids");
    list->count = json_array_size(array);
    CALL_ALLOCATE(&req->call, list->ids, list->count);
    for (size_t i = 0; i < list->count; i++) {
        double number = number_in(json_array_get(array, i));
        if (!is_whole(number)) return refuse(req, field, "a list of ids");
        list->ids[i] = (int64_t)number;
    }
    return EEG_OK;
}

static enum eeg_status take_texts(struct request *req, const struct field *field,
                                  const json_t *array)
{
    struct text_list *list = field->texts;
    if (!json_is_array(array)) return refuse(req, field, "a list of texts");
    list->count = json_array_size(array);
    CALL_ALLOCATE(&req->call, list->texts, list->count);
    for (size_t i = 0; i < list->count; i++) {
        list->texts[i] = json_string_value(json_array_get(array, i));
        if (!list->texts[i]) return refuse(req, field, "a list of texts");
    }
    return EEG_OK;
}

static enum eeg_status take_json(struct request *req, const struct field *field, json_t *value)
{
    if (!value || json_is_null(value)) return missing(req, field);
    if (field->text || field->choice) return take_text(req, field, json_string_value(value));
    if (field->ids) return take_ids(req, field, value);
    if (field->texts) return take_texts(req, field, value);
    if (field->any) {
        *field->any = value;
        return EEG_OK;
    }
    if (field->object) {
        *field->object = value;
        return json_is_object(value) ? EEG_OK : refuse(req, field, "an object");
    }
    if (field->flag) {
        *field->flag = json_is_true(value);
        return json_is_boolean(value) ? EEG_OK : refuse(req, field, "true or false");
    }
    return take_number(req, field, number_in(value));
}

enum eeg_status read_object(struct request *req, const json_t *object, const struct field *fields,
                            size_t count)
{
    for (size_t i = 0; i < count; i++)
        EEG_TRY(take_json(req, &fields[i], json_object_get(object, fields[i].name)));
    return EEG_OK;
}

enum eeg_status read_body(struct request *req, const struct field *fields, size_t count)
{
    if (!req->json && req->body.length > 0) {
        /* PowerShell and some Windows editors put a byte-order mark first. */
        size_t skip = strncmp(req->body.bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
        json_error_t fault;
        req->json = json_loadb(req->body.bytes + skip, req->body.length - skip,
                               JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &fault);
        if (!req->json)
            return REQUEST_FAIL(req, EEG_INVALID, "bad_json",
                                "The body is not valid JSON: %s (line %d, column %d).", fault.text,
                                fault.line, fault.column);
    }
    if (req->json && !json_is_object(req->json))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_json", "The body must be a JSON object.");
    return read_object(req, req->json, fields, count);
}

enum eeg_status read_argument(struct request *req, const struct field *field, const char *text)
{
    if (!text) return missing(req, field);
    if (field->text || field->choice) return take_text(req, field, text);
    if (field->flag) {
        *field->flag = strcmp(text, "true") == 0;
        bool known = *field->flag || strcmp(text, "false") == 0;
        return known ? EEG_OK : refuse(req, field, "true or false");
    }
    double number;
    return take_number(req, field, text_to_double(text, &number) ? number : NAN);
}

enum eeg_status read_query(struct request *req, const struct field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        EEG_TRY(read_argument(req, &fields[i], request_argument(req, fields[i].name)));
    return EEG_OK;
}
