/* float_text.h: a float in decimal, many times faster than printf, for answers full of samples. */
#pragma once

#include <stddef.h>

enum { FLOAT_TEXT_ROOM = 32 };

/* Write a finite `value` as "%.9g" does, which reads back as the same float. Gives the length.
 * There is no terminator, and any of the room may be written to. */
size_t float_to_text(float value, char text[FLOAT_TEXT_ROOM]);
