/* progress.h: a bar on standard error, with bytes and the time left. It shows only on a terminal.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    int64_t total; /* Bytes */
    int64_t began_us, drawn_us;
    bool on_terminal, showing;
};

struct progress progress_begin(int64_t total);

/* Cheap to call often. */
void progress_show(struct progress *progress, int64_t done);

/* Take the bar away, so that a line can be printed. */
void progress_hide(struct progress *progress);
