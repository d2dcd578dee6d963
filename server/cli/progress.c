#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"

enum { REDRAW_US = 100000, BAR_WIDTH = 24, USUAL_COLUMNS = 80 };

struct progress progress_begin(int64_t total, bool of_bytes)
{
    return (struct progress){.total = total,
                             .of_bytes = of_bytes,
                             .began_us = clock_monotonic_us(),
                             .on_terminal = isatty(STDERR_FILENO)};
}

static void say_time_left(char *text, size_t size, double elapsed, double share)
{
    double left = share > 0 ? ceil(elapsed * (1 - share) / share) : 0;
    if (elapsed < 1 || share <= 0) /* Too soon to tell. */
        text[0] = '\0';
    else if (left < 100)
        (void)snprintf(text, size, ", %.0f s left", left);
    else
        (void)snprintf(text, size, ", %.0f min left", left / 60);
}

void progress_show(struct progress *progress, int64_t done)
{
    if (!progress->on_terminal) return;
    int64_t now = clock_monotonic_us();
    if (progress->showing && now - progress->drawn_us < REDRAW_US) return;
    progress->showing = true;
    progress->drawn_us = now;
    double share = done < progress->total ? (double)done / (double)progress->total : 1;
    char bar[BAR_WIDTH + 1] = "", amount[64] = "", left[48], line[160];
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < share * BAR_WIDTH - 0.5 ? '#' : '-';
    say_time_left(left, sizeof left, us_to_seconds(now - progress->began_us), share);
    bool large = progress->total >= 1000000000;
    double unit = large ? 1e9 : 1e6;
    if (progress->of_bytes)
        (void)snprintf(amount, sizeof amount, "  %.1f of %.1f %s", (double)done / unit,
                       (double)progress->total / unit, large ? "GB" : "MB");
    (void)snprintf(line, sizeof line, "[%s] %3.0f%%%s%s", bar, floor(100 * share), amount, left);
    /* A line that wraps could not be drawn over. */
    struct winsize window;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    (void)fprintf(stderr, "\r%.*s\033[K", (known ? window.ws_col : USUAL_COLUMNS) - 1, line);
}

void progress_hide(struct progress *progress)
{
    if (progress->showing) (void)fputs("\r\033[K", stderr);
    progress->showing = false;
}
