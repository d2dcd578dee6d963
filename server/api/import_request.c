#include "api/import_request.h"

#include <math.h>
#include <sodium.h>
#include <string.h>

#include "http/fields.h"

enum { MAX_FILES = 20000 };

typedef enum eeg_status field_reader(struct request *, const struct field *, size_t);

/* Leaves alone what is absent, so that the query and the body can both give options. */
static enum eeg_status read_options(struct request *req, field_reader *read,
                                    struct import_request *out)
{
    static const char *const kinds[] = {"imported", "machine"};
    static const char *const readings[] = {"own", "imported", "all"};
    static const char *const for_labels[] = {"refuse", "keep", "leave_out"};
    static const char *const for_channels[] = {"refuse", "keep"};
    static const char *const for_recordings[] = {"refuse", "leave_out"};
    static const char *const for_outside[] = {"refuse", "trim"};
    int source = (int)out->source, kind = out->machine, reading = (int)out->reading;
    int labels = (int)out->other_labels, channels = out->keep_unknown_channels;
    int recordings = out->skip_unknown_recordings, outside = out->trim;
    EEG_TRY(read(req, FIELDS({"preview", .flag = &out->preview}, {"replace", .flag = &out->replace},
                             {"scorer", .text = &out->scorer}, {"format", .text = &out->format},
                             {"source", CHOICE(&source, import_source_names)},
                             {"min_score", .real = &out->min_score}, {"kind", CHOICE(&kind, kinds)},
                             {"read", CHOICE(&reading, readings)},
                             {"other_labels", CHOICE(&labels, for_labels)},
                             {"unknown_channels", CHOICE(&channels, for_channels)},
                             {"unknown_recordings", CHOICE(&recordings, for_recordings)},
                             {"outside", CHOICE(&outside, for_outside)})));
    out->source = (enum import_source)source;
    out->machine = kind;
    out->reading = (enum import_reading)reading;
    out->other_labels = (enum label_fate)labels;
    out->keep_unknown_channels = channels;
    out->skip_unknown_recordings = recordings;
    out->trim = outside;
    enum mark_format format;
    if (!out->format || mark_format_named(out->format, &format)) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                        "There is no format '%.40s'. Leave 'format' out to have it found.",
                        out->format);
}

static enum eeg_status add_rule(struct request *req, struct import_rules *rules,
                                struct import_rule rule)
{
    rules->items = arena_grow(&req->call.arena, rules->items, rules->count, sizeof rule);
    if (!rules->items) return EEG_FAIL_MEMORY(&req->call.err);
    rules->items[rules->count++] = rule;
    return EEG_OK;
}

/* class.LABEL=CLASS, leave_out=LABEL and read_id=ID, each as often as needed. */
static enum eeg_status read_repeated_argument(struct request *req, const struct argument *argument,
                                              struct import_request *out)
{
    static const char prefix[] = "class.";
    const char *name = argument->name, *value = argument->value;
    if (strcmp(name, "read_id") == 0)
        return read_argument(
            req, &(struct field){name, .whole = &out->read_ids.ids[out->read_ids.count++]}, value);
    struct import_rule rule = {.text = value, .leave_out = true};
    if (strncmp(name, prefix, strlen(prefix)) == 0)
        rule = (struct import_rule){.text = name + strlen(prefix), .name = *value ? value : NULL};
    else if (strcmp(name, "leave_out") != 0)
        return EEG_OK;
    if (!text_is_utf8(name, strlen(name)) || !text_is_utf8(value, strlen(value)))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "Labels and classes must be UTF-8.");
    return add_rule(req, &out->labels, rule);
}

/* An object whose members are ids or texts, or null. */
static enum eeg_status read_map(struct request *req, const char *field, bool of_ids,
                                struct import_rules *rules)
{
    json_t *map = NULL;
    EEG_TRY(read_body(req, FIELDS({field, .object = &map})));
    for (void *at = json_object_iter(map); at; at = json_object_iter_next(map, at)) {
        struct import_rule rule = {.text = json_object_iter_key(at)};
        struct field member = {.name = rule.text};
        if (of_ids)
            member.whole = &rule.recording_id;
        else
            member.text = &rule.name;
        EEG_TRY(read_object(req, map, &member, 1));
        EEG_TRY(add_rule(req, rules, rule));
    }
    return EEG_OK;
}

static enum eeg_status decode(struct request *req, const char *base64, struct mark_source *source)
{
    size_t length = strlen(base64);
    unsigned char *bytes;
    CALL_ALLOCATE(&req->call, bytes, length + 1);
    source->bytes = (const char *)bytes;
    if (sodium_base642bin(bytes, length, base64, length, " \r\n", &source->length, NULL,
                          sodium_base64_VARIANT_ORIGINAL) == 0)
        return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "The 'base64' of '%.200s' is not Base64.",
                        source->name ? source->name : "a file");
}

static enum eeg_status read_file(struct request *req, const json_t *json, struct import_file *file)
{
    const char *text = NULL, *base64 = NULL;
    EEG_TRY(read_object(req, json,
                        FIELDS({"name", .text = &file->source.name}, {"text", .text = &text},
                               {"base64", .text = &base64}, {"scorer", .text = &file->scorer},
                               {"recording_id", .whole = &file->recording_id})));
    if (!text == !base64)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "Each of 'files' must have either 'text' or 'base64'.");
    if (base64) return decode(req, base64, &file->source);
    file->source.bytes = text;
    file->source.length = strlen(text);
    return EEG_OK;
}

static enum eeg_status read_json(struct request *req, struct import_request *out)
{
    json_t *files = NULL;
    struct text_list leave_out = {0};
    EEG_TRY(read_options(req, read_body, out));
    EEG_TRY(read_body(req, FIELDS({"files", .any = &files}, {"leave_out", .texts = &leave_out},
                                  {"read_ids", .ids = &out->read_ids},
                                  {"job_ids", .ids = &out->job_ids})));
    EEG_TRY(read_map(req, "classes", false, &out->labels));
    EEG_TRY(read_map(req, "recordings", true, &out->recordings));
    EEG_TRY(read_map(req, "scorers", false, &out->scorers));
    for (size_t i = 0; i < leave_out.count; i++)
        EEG_TRY(add_rule(req, &out->labels,
                         (struct import_rule){.text = leave_out.texts[i], .leave_out = true}));
    out->file_count = json_array_size(files);
    if (out->file_count > MAX_FILES)
        return REQUEST_FAIL(req, EEG_TOO_LARGE, "too_many_files",
                            "One import takes up to %d files.", MAX_FILES);
    CALL_ALLOCATE(&req->call, out->files, out->file_count);
    for (size_t i = 0; i < out->file_count; i++)
        EEG_TRY(read_file(req, json_array_get(files, i), &out->files[i]));
    return EEG_OK;
}

static enum eeg_status read_bytes(struct request *req, struct import_request *out)
{
    CALL_ALLOCATE(&req->call, out->files, 1);
    out->file_count = 1;
    out->files->source = (struct mark_source){.bytes = req->body.bytes, .length = req->body.length};
    return read_query(req, FIELDS({"name", .text = &out->files->source.name},
                                  {"recording_id", .whole = &out->files->recording_id}));
}

/* By the content, since curl gives every body the same type. No file of marks starts so. */
static bool is_json(const struct buffer *body)
{
    if (body->length == 0) return true;
    const char *text = body->bytes + (strncmp(body->bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    return text[strspn(text, " \t\r\n")] == '{';
}

enum eeg_status read_import_request(struct request *req, struct import_request *request)
{
    struct argument *arguments;
    size_t count;
    *request = (struct import_request){.trial_id = req->ids[0], .min_score = -INFINITY};
    EEG_TRY(read_options(req, read_query, request));
    EEG_TRY(request_arguments(req, &arguments, &count));
    CALL_ALLOCATE(&req->call, request->read_ids.ids, count);
    for (size_t i = 0; i < count; i++)
        EEG_TRY(read_repeated_argument(req, &arguments[i], request));
    if (req->body.length == 0 && request->source == FROM_FILES)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "The file is empty. Even one without marks needs its header.");
    EEG_TRY(is_json(&req->body) ? read_json(req, request) : read_bytes(req, request));
    if (request->source == FROM_SWEEPS) {
        request->machine = true;
        if (!request->scorer) request->scorer = "Sweep";
    }
    if ((request->source == FROM_FILES) == (request->file_count > 0)) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                        "Send a file's bytes, a list of 'files', source=recordings or "
                        "source=sweeps: only one of them.");
}
