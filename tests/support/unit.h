/* unit.h: cmocka, with the headers that it needs first, and our own assertions. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* cmocka leaves a failed test by longjmp, which the static analyser cannot see. */
#define require(condition, ...)    \
    do {                           \
        if (!(condition)) {        \
            fail_msg(__VA_ARGS__); \
            abort();               \
        }                          \
    } while (0)

/* Unlike cmocka's own, this works in double precision and fails on NaN. */
#define assert_near(actual, expected, tolerance)                                           \
    do {                                                                                   \
        double got = (actual), wanted = (expected);                                        \
        require(fabs(got - wanted) <= (tolerance), "%s is %.10g, not %.10g", #actual, got, \
                wanted);                                                                   \
    } while (0)

/* `call` must return EEG_OK; `err` is the struct eeg_error that it fills. */
#define assert_ok(call, err) require((call) == EEG_OK, "%s: %s", #call, (err).message)
