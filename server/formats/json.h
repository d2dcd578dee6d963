/* json.h: the one way that JSON leaves the program. */
#pragma once

#include <jansson.h>

#include "base/arena.h"
#include "base/buffer.h"

/* Append `value` as compact JSON. Reals have 15 significant digits, which prints any time in
 * microseconds exactly. A NULL `value` (a constructor that failed) marks the buffer as failed. */
void json_to_buffer(const json_t *value, struct buffer *out);

/* The same, as a text in `arena`; NULL for a failure. */
const char *json_to_text(const json_t *value, struct arena *arena);

/* Append an object that has members, and leave it open at one more, `key`, whose value the caller
 * appends as text before the closing brace. Takes the reference. */
void json_open_to_buffer(json_t *object, const char *key, struct buffer *out);

/* Append an array of `count` numbers, with null for NaN and infinity. Samples go this way because
 * a json_t for each would cost far more than the text. */
void json_floats_to_buffer(const float *values, size_t count, struct buffer *out);

/* Append `element` to `array`, taking both references. Gives `array`, or NULL when either is NULL
 * or memory ran out, so that a loop needs one check at its end. */
json_t *json_push(json_t *array, json_t *element);

/* The same, for a member of an object. */
json_t *json_put(json_t *object, const char *key, json_t *value);

/* Gives a new reference to element `index` of `rows` as JSON, or NULL without memory. */
typedef json_t *row_to_json(const void *rows, size_t index);

/* An array of `count` rows; NULL without memory. */
json_t *json_rows(const void *rows, size_t count, row_to_json *to_json);

/* Add the member `key`, an array of `count` rows, to the object that `out` ends with, which must
 * have a member already. Only one row is in memory at a time, since json_t takes many times
 * the room of its text. `key` must need no escapes. */
void json_add_rows_to_buffer(const char *key, const void *rows, size_t count, row_to_json *to_json,
                             struct buffer *out);

/* An array of `count` strings; NULL without memory. */
json_t *json_texts(const char *const *texts, size_t count);
