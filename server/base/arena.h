/* arena.h: memory that is freed all at once, for the results of one request or command. */
#pragma once

#include <stddef.h>

/* Starts as {0}. For one thread at a time. */
struct arena {
    struct arena_block *newest;
};

/* Zeroed room for `count` elements (none is allowed), aligned for any type.
 * Like the functions below, returns NULL only on overflow or when memory runs out. */
void *arena_array(struct arena *arena, size_t count, size_t size);

#define ARENA_NEW(arena, type, count) ((type *)arena_array(arena, count, sizeof(type)))

/* Make room for one more after the `count` elements of `array`, which is NULL at first and has
 * only ever been grown by this function. Returns the array, perhaps moved. */
void *arena_grow(struct arena *arena, void *array, size_t count, size_t size);

/* A NUL-terminated copy of `length` bytes. */
char *arena_text(struct arena *arena, const char *bytes, size_t length);

char *arena_format(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Free everything; the arena can be used again. */
void arena_free(struct arena *arena);
