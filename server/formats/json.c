#include "formats/json.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "formats/float_text.h"

static int append_chunk(const char *bytes, size_t length, void *context)
{
    struct buffer *out = context;
    buffer_append(out, bytes, length);
    return out->failed ? -1 : 0;
}

void json_to_buffer(const json_t *value, struct buffer *out)
{
    size_t flags = JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15);
    if (!value || json_dump_callback(value, append_chunk, out, flags) != 0) out->failed = true;
}

const char *json_to_text(const json_t *value, struct arena *arena)
{
    struct buffer printed = {0};
    json_to_buffer(value, &printed);
    const char *text = printed.failed ? NULL : arena_text(arena, printed.bytes, printed.length);
    buffer_free(&printed);
    return text;
}

void json_open_to_buffer(json_t *object, const char *key, struct buffer *out)
{
    json_to_buffer(object, out);
    json_decref(object);
    if (out->failed) return;
    out->length--;
    buffer_format(out, ",\"%s\":", key);
}

void json_floats_to_buffer(const float *values, size_t count, struct buffer *out)
{
    char batch[4096];
    size_t length = 0;
    buffer_text(out, "[");
    for (size_t i = 0; i < count; i++) {
        if (i) batch[length++] = ',';
        if (isfinite(values[i]))
            length += float_to_text(values[i], batch + length);
        else
            length = (size_t)(stpcpy(batch + length, "null") - batch);
        if (length + 1 + FLOAT_TEXT_ROOM <= sizeof batch && i + 1 < count) continue;
        buffer_append(out, batch, length);
        length = 0;
    }
    buffer_text(out, "]");
}

json_t *json_push(json_t *array, json_t *element)
{
    if (json_array_append_new(array, element) == 0) return array;
    json_decref(array);
    return NULL;
}

json_t *json_put(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0) return object;
    json_decref(object);
    return NULL;
}

json_t *json_rows(const void *rows, size_t count, row_to_json *to_json)
{
    json_t *array = json_array();
    for (size_t i = 0; array && i < count; i++)
        array = json_push(array, to_json(rows, i));
    return array;
}

void json_add_rows_to_buffer(const char *key, const void *rows, size_t count, row_to_json *to_json,
                             struct buffer *out)
{
    if (out->failed) return;
    assert(out->length > 2 && out->bytes[out->length - 1] == '}');
    out->length--;
    buffer_format(out, ",\"%s\":[", key);
    for (size_t i = 0; i < count && !out->failed; i++) {
        json_t *row = to_json(rows, i);
        if (i) buffer_text(out, ",");
        json_to_buffer(row, out);
        json_decref(row);
    }
    buffer_text(out, "]}");
}

json_t *json_texts(const char *const *texts, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; array && i < count; i++)
        array = json_push(array, json_string(texts[i]));
    return array;
}
