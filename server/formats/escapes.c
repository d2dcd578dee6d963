#include "formats/escapes.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/text_file.h"

static const struct {
    uint32_t point;
    const char *name;
} names[] = {
    {'\t', "{TAB}"},  {'\n', "{LF}"},    {'\r', "{CR}"},   {' ', "{SPACE}"}, {'"', "{QUOTE}"},
    {'#', "{HASH}"},  {',', "{COMMA}"},  {':', "{COLON}"}, {'@', "{AT}"},    {';', "{SEMICOLON}"},
    {'{', "{BRACE}"}, {'=', "{EQUALS}"}, {'|', "{BAR}"},
};

/* The length of the escape at `at`, or 0. */
static size_t read_escape(const char *at, uint32_t *point)
{
    if (*at != '{') return 0;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        *point = names[i].point;
        if (strncmp(at, names[i].name, strlen(names[i].name)) == 0) return strlen(names[i].name);
    }
    if (strncmp(at, "{U+", 3) != 0) return 0;
    size_t digits = strspn(at + 3, "0123456789ABCDEF");
    if (digits < 4 || digits > 6 || at[3 + digits] != '}') return 0;
    *point = (uint32_t)strtoul(at + 3, NULL, 16);
    bool surrogate = *point >= 0xD800 && *point <= 0xDFFF;
    return *point == 0 || *point > 0x10FFFF || surrogate ? 0 : digits + 4;
}

static size_t read_character(const char *at, uint32_t *point)
{
    size_t length = 1;
    unsigned char lead = (unsigned char)*at;
    *point = lead & (lead >= 0xF0 ? 0x07U : lead >= 0xE0 ? 0x0FU : lead >= 0xC0 ? 0x1FU : 0xFFU);
    for (; lead >= 0xC0 && length < 4 && ((unsigned char)at[length] & 0xC0) == 0x80; length++)
        *point = *point << 6 | ((unsigned char)at[length] & 0x3FU);
    return length;
}

static char *write_character(char *out, uint32_t point)
{
    static const unsigned leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    *out++ = (char)(leads[more] | point >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (point >> 6 * more & 0x3F));
    return out;
}

static void write_escape(struct buffer *out, uint32_t point)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (names[i].point != point) continue;
        buffer_text(out, names[i].name);
        return;
    }
    buffer_format(out, "{U+%04X}", point);
}

static bool must_escape(const char *at, uint32_t point, struct escaping how)
{
    uint32_t unused;
    /* Python also breaks lines at the last three. */
    if (point < ' ' || point == 0x7F || point == 0x85 || point == 0x2028 || point == 0x2029)
        return true;
    if (point > 0x7F) return how.ascii_only;
    if (how.reserved && strchr(how.reserved, *at)) return true;
    return read_escape(at, &unused) || strncmp(at, NOTE_DIVIDER, strlen(NOTE_DIVIDER)) == 0;
}

bool escape_text(struct buffer *out, const char *text, struct escaping how)
{
    bool any = false;
    for (const char *at = text; *at;) {
        uint32_t point;
        size_t length = read_character(at, &point);
        bool at_edge = at == text || at[length] == '\0';
        if ((at == text && how.first) || (at_edge && text_space_at(at)) ||
            must_escape(at, point, how)) {
            write_escape(out, point);
            any = true;
        } else {
            buffer_append(out, at, length);
        }
        at += length;
    }
    return any;
}

char *unescape_text(struct arena *arena, const char *text, size_t length)
{
    char *copy = arena_text(arena, text, length), *end = copy;
    if (!copy) return NULL;
    /* No escape is shorter than its character, so this works in place. */
    for (const char *at = copy; *at;) {
        uint32_t point;
        size_t escape = read_escape(at, &point);
        if (escape)
            end = write_character(end, point);
        else
            *end++ = *at;
        at += escape ? escape : 1;
    }
    *end = '\0';
    return copy;
}
