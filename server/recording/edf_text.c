#include "recording/edf_text.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

char *edf_text_to_utf8(struct arena *arena, const char *bytes, size_t length)
{
    if (text_is_utf8(bytes, length)) return arena_text(arena, bytes, length);
    char *text = arena_array(arena, length + 1, 2);
    for (size_t i = 0, at = 0; text && i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte >= 0x80) text[at++] = (char)(0xC0 | byte >> 6);
        text[at++] = (char)(byte >= 0x80 ? byte & 0xBF : byte);
    }
    return text;
}

struct edf_field edf_field_at(const unsigned char *bytes, size_t width)
{
    assert(width <= EDF_WIDEST_FIELD);
    size_t start = 0, end = strnlen((const char *)bytes, width);
    while (start < end && bytes[start] == ' ')
        start++;
    while (end > start && bytes[end - 1] == ' ')
        end--;
    struct edf_field field = {0};
    memcpy(field.text, bytes + start, end - start);
    return field;
}

bool edf_field_to_double(struct edf_field field, double *value, bool *comma)
{
    char *separator = strchr(field.text, ',');
    if (separator) {
        *separator = '.';
        *comma = true;
    }
    return text_to_double(field.text, value);
}

bool edf_field_to_int(struct edf_field field, int64_t *value)
{
    double number;
    if (!text_to_double(field.text, &number) || number != round(number) || fabs(number) > 1e15)
        return false;
    *value = (int64_t)number;
    return true;
}

void edf_warn(struct edf_warnings *warnings, const char *format, ...)
{
    if (warnings->count == EDF_MAX_WARNINGS) return;
    char *text = warnings->items[warnings->count++];
    va_list args;
    va_start(args, format);
    if (vsnprintf(text, EDF_WARNING_SIZE, format, args) < 0) text[0] = '\0';
    va_end(args);
    text_make_printable(text);
}
