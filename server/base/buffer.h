/* buffer.h: a growing run of bytes. A failed append is remembered, so check once at the end. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. `bytes` is NULL until the first append, and NUL-terminated from then on. */
struct buffer {
    char *bytes;
    size_t length;
    size_t capacity;
    bool failed; /* Memory ran out; the content is incomplete. */
};

void buffer_append(struct buffer *buffer, const void *bytes, size_t length);
void buffer_text(struct buffer *buffer, const char *text);
void buffer_format(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_free(struct buffer *buffer);
