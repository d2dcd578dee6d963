/* sweep_windows.h: decomposes the windows of a schedule that lie over a span. */
#pragma once

#include "ica/decompose.h"
#include "ica/sweep_schedule.h"

/* Samples are numbered as in the schedule. */
struct sweep_excerpt {
    struct ica_input input; /* Holds every window that lies over the span. */
    int64_t first;          /* The number of its first sample. */
    double rate;
    int64_t from, to; /* The span. */
};

struct sweep_solver {
    ica_rotator *rotate;
    void *context;
    double share_done;   /* Kept up to date, for the input's watcher to read. */
    size_t windows;      /* Decomposed so far. */
    const char *backend; /* That did the last batch. */
};

/* `result` lasts only for the call. `start` is the number of the window's first sample. */
typedef enum eeg_status sweep_visitor(void *context, int64_t start, const struct ica_result *result,
                                      struct eeg_error *err);

/* Visit each window, always in the same order; flat ones are passed over. Fails as the solver and
 * the visitor do. */
enum eeg_status sweep_visit_windows(const struct sweep_schedule *schedule,
                                    const struct sweep_excerpt *excerpt,
                                    struct sweep_solver *solver, sweep_visitor *visit,
                                    void *context, struct eeg_error *err);
