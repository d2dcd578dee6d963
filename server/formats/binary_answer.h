/* binary_answer.h: the layout that routes use for samples. It is little-endian: a uint32 N, which
 * is a multiple of 4; N bytes of JSON, the head; then float32 values. */
#pragma once

#include "base/buffer.h"

#define BINARY_ANSWER_TYPE "application/octet-stream"

/* Call on an empty buffer, then append the head. */
void binary_answer_begin(struct buffer *out);

/* The head is whole. Append floats next, as they lie in memory. */
void binary_answer_end_head(struct buffer *out);
