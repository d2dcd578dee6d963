/* embedded.h: the files of static/, kernels/, migrations/ and schema/, compiled into the program.
 */
#pragma once

#include <stddef.h>

struct embedded_file {
    const char *path;  /* From the project's root, as in "static/index.html". */
    const char *bytes; /* Followed by a NUL that `size` does not count. */
    size_t size;
};

/* Sorted by path, and ended by a NULL path. Written by tools/embed.sh. */
extern const struct embedded_file embedded_files[];

/* NULL where there is no such file. */
const struct embedded_file *embedded_find(const char *path);
