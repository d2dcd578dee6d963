/* encoding.h: text files as editors and spreadsheets save them. */
#pragma once

#include <stddef.h>

#include "base/arena.h"
#include "base/error.h"

/* A NUL-terminated UTF-8 copy, without byte-order mark, of UTF-8, UTF-16 or else Windows-1252.
 * Fails with EEG_INVALID ("not_text") or EEG_NO_MEMORY. */
enum eeg_status encoding_to_utf8(struct arena *arena, const char *bytes, size_t length, char **text,
                                 struct eeg_error *err);

/* A key that is equal for UTF-8 names that differ only in letter case, accents or the width of
 * their letters. NULL without memory. */
char *encoding_fold(struct arena *arena, const char *name);
