/* progress.h: a bar on standard error, with the time left. It shows only on a terminal. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    int64_t total;
    bool of_bytes; /* Then it shows them too. */
    int64_t began_us, drawn_us;
    bool on_terminal, showing;
};

struct progress progress_begin(int64_t total, bool of_bytes);

/* Cheap to call often. */
void progress_show(struct progress *progress, int64_t done);

/* Take the bar away, so that a line can be printed. */
void progress_hide(struct progress *progress);
