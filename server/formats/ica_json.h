/* ica_json.h: a decomposition as the API and the command line give it. */
#pragma once

#include "base/buffer.h"
#include "ica/ica.h"
#include "recording/ica_window.h"

/* Append one JSON object. When memory runs out, `out` is marked as failed. */
void ica_to_json(const struct ica_window *window, const struct ica_result *result,
                 struct buffer *out);

/* The same in the layout of binary_answer.h: that object without `components` is the head, and
 * they follow it row by row. `out` must be empty. */
void ica_to_binary(const struct ica_window *window, const struct ica_result *result,
                   struct buffer *out);
