#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

void eeg_error_set(struct eeg_error *err, enum eeg_status status, const char *code,
                   const char *format, ...)
{
    va_list args;
    va_start(args, format);
    if (vsnprintf(err->message, sizeof err->message, format, args) < 0) err->message[0] = '\0';
    va_end(args);
    /* Messages quote users' bytes, and truncation can split a character. */
    text_make_printable(err->message);
    err->status = status;
    err->code = code;
}
