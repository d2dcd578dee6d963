/* text.h: checks and conversions for text that users supply. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

bool text_is_utf8(const char *bytes, size_t length);

/* The length of UTF-8 text, in characters. */
size_t text_characters(const char *text);

/* Equal, or both NULL. */
bool text_same(const char *a, const char *b);

/* Replace control characters, and bytes that are not UTF-8, with '?'. */
void text_make_printable(char *text);

/* True when all of `text` is one decimal integer that fits. */
bool text_to_int(const char *text, int64_t *value);

/* True when all of `text` is one finite decimal number. */
bool text_to_double(const char *text, double *value);

/* The position of `text` in `names`, or -1. */
int text_index_of(const char *text, const char *const *names, size_t count);
