/* vocabulary.h: the distinct names in a column that people typed, such as classes or scorers.
 * Spellings are one name when they differ only as encoding_fold() allows, in spacing, by a full
 * stop at the end, or as 2 and 2.0 do. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "base/arena.h"
#include "base/buffer.h"

/* Starts as {.arena = ...}. Jansson's objects serve as its hash tables. */
struct vocabulary {
    struct arena *arena;
    size_t count; /* Of names. */
    struct spelling *spellings;
    size_t spelling_count;
    json_t *spelling_by_text, *name_by_key;
};

/* Count one use of `text`, which must outlive the vocabulary, and give its name's number: they
 * count up from 0 in order of first use. False without memory. */
bool vocabulary_add(struct vocabulary *vocabulary, const char *text, size_t *name);

/* Each name in its most used spelling, with a line in `notes` for every other spelling. `what` is
 * a word for the notes, such as "class". NULL without memory. */
const char **vocabulary_names(const struct vocabulary *vocabulary, const char *what,
                              struct buffer *notes);

/* Frees what is not in the arena. */
void vocabulary_free(struct vocabulary *vocabulary);
