#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One heap block an allocation, so that AddressSanitizer sees the bounds of each. */
struct arena_block {
    struct arena_block *older;
    max_align_t payload[];
};

void *arena_array(struct arena *arena, size_t count, size_t size)
{
    if (size != 0 && count > (PTRDIFF_MAX - sizeof(struct arena_block)) / size) return NULL;
    struct arena_block *block = calloc(1, sizeof *block + count * size);
    if (!block) return NULL;
    block->older = arena->newest;
    arena->newest = block;
    return block->payload;
}

void *arena_grow(struct arena *arena, void *array, size_t count, size_t size)
{
    /* The capacity is implied: the power of two at or above the count. */
    if (count & (count - 1)) return array;
    if (count > SIZE_MAX / 2) return NULL;
    void *larger = arena_array(arena, count ? count * 2 : 1, size);
    if (larger && count) memcpy(larger, array, count * size);
    return larger;
}

char *arena_text(struct arena *arena, const char *bytes, size_t length)
{
    char *copy = length < SIZE_MAX ? arena_array(arena, length + 1, 1) : NULL;
    if (copy && length) memcpy(copy, bytes, length);
    return copy;
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    char *text;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    if (length < 0) return NULL;
    char *copy = arena_text(arena, text, (size_t)length);
    free(text);
    return copy;
}

void arena_free(struct arena *arena)
{
    while (arena->newest) {
        struct arena_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
