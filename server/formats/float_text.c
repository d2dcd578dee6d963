#include "formats/float_text.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { DIGITS = 9 };

/* A float times any of these is exact in a double: 24 bits, and 28 for 5^12. */
static const double powers_of_ten[] = {1e0, 1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                       1e7, 1e8, 1e9, 1e10, 1e11, 1e12};

/* `number` has nine digits. Gives how many are left without the zeros at its end. */
static size_t write_digits(uint32_t number, char digits[DIGITS])
{
    for (size_t group = DIGITS; group > 0; group -= 3, number /= 1000) {
        uint32_t three = number % 1000;
        digits[group - 3] = (char)('0' + three / 100);
        digits[group - 2] = (char)('0' + three / 10 % 10);
        digits[group - 1] = (char)('0' + three % 10);
    }
    size_t count = DIGITS;
    while (count > 1 && digits[count - 1] == '0')
        count--;
    return count;
}

size_t float_to_text(float value, char text[FLOAT_TEXT_ROOM])
{
    double size = fabs((double)value);
    if (size < 1e-4 || size >= 1e9) /* Zero, or written with an exponent. */
        return (size_t)snprintf(text, FLOAT_TEXT_ROOM, "%.9g", (double)value);
    size_t decimals = 0;
    for (size_t i = 0; i + 1 < COUNT_OF(powers_of_ten); i++)
        decimals += size * powers_of_ten[i] < 1e8;
    /* No float in this range lies close enough below a power of ten to round up to it. */
    char digits[2 * DIGITS] = {0};
    size_t count = write_digits((uint32_t)rint(size * powers_of_ten[decimals]), digits);

    /* Copies of a fixed length are single moves; what they write past the end does not count. */
    size_t sign = value < 0;
    text[0] = '-';
    text += sign;
    if (decimals >= DIGITS) {
        size_t lead = 2 + decimals - DIGITS;
        memcpy(text, "0.000", sizeof "0.000");
        memcpy(text + lead, digits, DIGITS);
        return sign + lead + count;
    }
    size_t whole = DIGITS - decimals;
    memcpy(text, digits, DIGITS);
    text[whole] = '.';
    memcpy(text + whole + 1, digits + whole, DIGITS);
    return sign + (count > whole ? count + 1 : whole);
}
