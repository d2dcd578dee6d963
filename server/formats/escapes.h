/* escapes.h: text for formats that have no quoting. A character that cannot stand there is written
 * as its name in braces, the way MNE writes {COLON}, or as {U+00E9}. Such names do not occur in
 * other tools' text, so they can be undone in any file. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

/* Stands between a label and its note, where a format has one text for both. */
#define NOTE_DIVIDER "{NOTE}"

struct escaping {
    const char *reserved; /* ASCII characters to escape, besides control characters. */
    bool ascii_only;
    bool first; /* Escape the first character, whatever it is. */
};

/* Append UTF-8 `text`. Spaces at either end are escaped too. True if anything was. */
bool escape_text(struct buffer *out, const char *text, struct escaping how);

/* A copy of `length` bytes with their escapes undone. NULL without memory. */
char *unescape_text(struct arena *arena, const char *text, size_t length);
