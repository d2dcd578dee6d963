#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/text.h"

void log_line(enum log_level level, const char *format, ...)
{
    static const char *const level_names[] = {"info", "warning", "error"};
    char message[1024];
    va_list args;
    va_start(args, format);
    int length = vsnprintf(message, sizeof message, format, args);
    va_end(args);
    if (length < 0) return;
    text_make_printable(message);
    /* There is nowhere to report a log that cannot be written. */
    (void)fprintf(stderr, "%s %s %s\n", clock_timestamp(clock_now_us()).text, level_names[level],
                  message);
}
