/* encoding.h: names that people spell in several ways. */
#pragma once

#include "base/arena.h"

/* A key that is equal for UTF-8 names that differ only in letter case, accents or the width of
 * their letters. NULL without memory. */
char *encoding_fold(struct arena *arena, const char *name);
