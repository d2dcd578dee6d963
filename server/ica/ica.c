#include "ica/ica.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

const char *const ica_estimator_names[ICA_ESTIMATOR_COUNT] = {
    [ICA_ALL_PAIRS] = "all_pairs",
    [ICA_NEIGHBOURS] = "neighbours",
};

void ica_note(struct ica_notes *notes, const char *format, ...)
{
    if (notes->count == COUNT_OF(notes->text)) return;
    char *text = notes->text[notes->count];
    va_list args;
    va_start(args, format);
    int length = vsnprintf(text, sizeof notes->text[0], format, args);
    va_end(args);
    if (length < 0) return;
    text_make_printable(text); /* A cut may have split a character. */
    notes->count++;
}
