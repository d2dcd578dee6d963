#include "formats/ica_json.h"

#include "formats/binary_answer.h"
#include "formats/json.h"

static json_t *push_notes(json_t *array, const struct ica_notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        array = json_push(array, json_string(notes->text[i]));
    return array;
}

/* Every member but the arrays of floats. */
static json_t *summary_to_json(const struct ica_window *window, const struct ica_result *result)
{
    json_t *labels = json_array(), *indices = json_array();
    for (size_t c = 0; c < result->channels; c++) {
        labels = json_push(labels, json_string(window->labels[c]));
        indices = json_push(indices, json_integer((json_int_t)window->indices[c]));
    }
    json_t *summary =
        json_pack("{s:f, s:f, s:s, s:s, s:b, s:I, s:f}", "rate", window->rate, "start",
                  window->start, "estimator", ica_estimator_names[result->estimator], "backend",
                  result->backend, "converged", result->converged, "evaluations",
                  (json_int_t)result->evaluations, "compute_ms", result->compute_ms);
    summary = json_put(summary, "sample_count", json_integer((json_int_t)result->samples));
    summary = json_put(summary, "channels", labels);
    summary = json_put(summary, "indices", indices);
    return json_put(summary, "notes",
                    push_notes(push_notes(json_array(), &window->notes), &result->notes));
}

static void append_matrix(const char *name, const float *values, size_t rows, size_t columns,
                          struct buffer *out)
{
    buffer_format(out, ",\"%s\":[", name);
    for (size_t row = 0; row < rows; row++) {
        if (row) buffer_text(out, ",");
        json_floats_to_buffer(values + row * columns, columns, out);
    }
    buffer_text(out, "]");
}

/* Every member but the components. The object is left open. */
static void append_head(const struct ica_window *window, const struct ica_result *result,
                        struct buffer *out)
{
    json_t *summary = summary_to_json(window, result);
    json_to_buffer(summary, out);
    json_decref(summary);
    if (out->failed) return;

    out->length--; /* Reopen the object. */
    buffer_text(out, ",\"variance_shares\":");
    json_floats_to_buffer(result->variance_shares, result->count, out);
    append_matrix("unmixing", result->unmixing, result->count, result->channels, out);
    append_matrix("mixing", result->mixing, result->channels, result->count, out);
}

void ica_to_json(const struct ica_window *window, const struct ica_result *result,
                 struct buffer *out)
{
    append_head(window, result, out);
    append_matrix("components", result->components, result->count, result->samples, out);
    buffer_text(out, "}");
}

void ica_to_binary(const struct ica_window *window, const struct ica_result *result,
                   struct buffer *out)
{
    binary_answer_begin(out);
    append_head(window, result, out);
    buffer_text(out, "}");
    binary_answer_end_head(out);
    buffer_append(out, result->components, result->count * result->samples * sizeof(float));
}
