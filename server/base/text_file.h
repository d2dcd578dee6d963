/* text_file.h: text files as editors and spreadsheets save them. */
#pragma once

#include <stddef.h>

#include "base/arena.h"
#include "base/buffer.h"
#include "base/error.h"

/* Append a file's bytes to `out`, stopping soon after it holds more than `limit`. Free `out` after
 * a failure too. Fails with EEG_IO or EEG_NO_MEMORY. */
enum eeg_status text_file_read(const char *path, size_t limit, struct buffer *out,
                               struct eeg_error *err);

/* A NUL-terminated UTF-8 copy, without byte-order mark, of UTF-8, UTF-16 or else Windows-1252.
 * Fails with EEG_INVALID ("not_text") or EEG_NO_MEMORY. */
enum eeg_status text_file_decode(struct arena *arena, const char *bytes, size_t length, char **text,
                                 struct eeg_error *err);

/* Convert between iconv's encodings. `out` is zeroed and has `room` bytes before its terminator.
 * False for bytes that are not in the encoding `from`, and for a NUL among them. */
bool text_convert(const char *from, const char *to, const char *bytes, size_t length, char *out,
                  size_t room);

/* The bytes in the space at `at`, or 0: a plain, no-break, thin, zero-width or ideographic one, a
 * tab, or a stray byte-order mark. */
size_t text_space_at(const char *at);

/* Cut such spaces off the end of `text`, and give what follows those at its start. */
char *text_trim(char *text);
