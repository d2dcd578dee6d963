/* log.h: one line an event, on standard error. Never log file names, query strings or notes. */
#pragma once

enum log_level { LOG_INFO, LOG_WARNING, LOG_ERROR };

/* Safe from any thread. */
void log_line(enum log_level level, const char *format, ...) __attribute__((format(printf, 2, 3)));
