#include "base/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Make room for `extra` bytes and a terminator. */
static bool reserve(struct buffer *buffer, size_t extra)
{
    if (buffer->failed) return false;
    if (extra < buffer->capacity - buffer->length) return true;
    buffer->failed = true;
    if (extra > SIZE_MAX / 4 || buffer->length > SIZE_MAX / 4) return false;
    size_t capacity = buffer->length * 2 + extra + 256;
    char *bytes = realloc(buffer->bytes, capacity);
    if (!bytes) return false;
    *buffer = (struct buffer){.bytes = bytes, .length = buffer->length, .capacity = capacity};
    return true;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
    if (!reserve(buffer, length)) return;
    if (length) memcpy(buffer->bytes + buffer->length, bytes, length);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

void buffer_text(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_format(struct buffer *buffer, const char *format, ...)
{
    for (size_t needed = 64; reserve(buffer, needed);) {
        size_t room = buffer->capacity - buffer->length;
        va_list args;
        va_start(args, format);
        int length = vsnprintf(buffer->bytes + buffer->length, room, format, args);
        va_end(args);
        if (length < 0) break;
        needed = (size_t)length;
        if (needed < room) {
            buffer->length += needed;
            return;
        }
    }
    buffer->failed = true;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}
