#include "ica/sweep_schedule.h"

#include <math.h>

#include "ica/ica.h"

void sweep_schedule_make(const struct sweep_settings *settings, double rate, int64_t total,
                         struct sweep_schedule *schedule)
{
    schedule->count = 0;
    for (size_t p = 0; p < sweep_length_count(settings); p++) {
        int64_t length = llround(sweep_length(settings, p) * rate);
        if (length < ICA_MIN_SAMPLES || length > total) continue;
        struct sweep_row *row = &schedule->rows[schedule->count++];
        *row = (struct sweep_row){length, total, (double)length * (1 - settings->overlap), 1};
        row->count += (int64_t)ceil((double)(total - length) / row->advance - 1e-9);
    }
}

int64_t sweep_window_start(const struct sweep_row *row, int64_t window)
{
    return window == row->count - 1 ? row->total - row->length
                                    : (int64_t)((double)window * row->advance);
}

/* The first window that starts at `sample` or later, or the count. */
static int64_t first_from(const struct sweep_row *row, int64_t sample)
{
    int64_t window = (int64_t)fmin(fmax((double)sample / row->advance - 1, 0), (double)row->count);
    while (window < row->count && sweep_window_start(row, window) < sample)
        window++;
    return window;
}

struct window_range sweep_windows_over(const struct sweep_row *row, int64_t from, int64_t to)
{
    return (struct window_range){first_from(row, from - row->length + 1), first_from(row, to)};
}
