/* bootstrap.h: 95% intervals for any figures that are functions of sums over independent units,
 * such as patients. The method is in docs/agreement.md. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "agreement/figure.h"
#include "base/error.h"

enum {
    BOOTSTRAP_DEFAULT_SEED = 1,
    BOOTSTRAP_DEFAULT_RESAMPLES = 1000,
    BOOTSTRAP_MIN_RESAMPLES = 100,
    BOOTSTRAP_MAX_RESAMPLES = 10000,
    BOOTSTRAP_MIN_UNITS = 5,
};

struct resampling {
    uint64_t seed;
    size_t resamples; /* 0 for no intervals; else within the limits above. */
};

/* The method, as a phrase for a report. */
extern const char BOOTSTRAP_METHOD[];

enum figure_range {
    RANGE_SHARE,     /* 0 to 1. */
    RANGE_KAPPA,     /* -1 to 1. */
    RANGE_UNBOUNDED, /* A difference, a mean. */
};

/* What each unit adds to the sums. The order of the rows has no effect, and a row of zeros is not
 * a unit. */
struct unit_sums {
    const double *rows; /* At [unit * width + sum]. */
    size_t count, width;
    const size_t *copies; /* How many units have each row; NULL for one each. */
};

struct statistic {
    size_t figure_count;
    const enum figure_range *ranges; /* Of each figure; NULL where all are shares. */
    /* Gives each of `figures`, which come zeroed, a value or a reason. */
    void (*compute)(const double *sums, struct figure *figures, void *context);
    void *context;
};

/* Fills figures[0..figure_count) from the sums over all units, each with its interval or the
 * reason for none. Fails with EEG_INVALID (the number of resamples), EEG_TOO_LARGE or
 * EEG_NO_MEMORY. */
enum eeg_status bootstrap_figures(const struct unit_sums *units, const struct statistic *statistic,
                                  struct resampling resampling, struct figure *figures,
                                  struct eeg_error *err);
