/* strata.h: which part of a split each item, or each reader, belongs to. */
#pragma once

#include "reports/classes.h"

enum { MAX_STRATA = 500 };

struct strata {
    const char *names[MAX_STRATA]; /* In order. The last is NULL if some have no value. */
    size_t count;
    size_t *of; /* By item of the ballot, or by scorer. */
};

static inline bool splits_readers(enum kappa_split split)
{
    return split >= SPLIT_GROUP;
}

/* Not for SPLIT_CLASS. Names that differ only in case are one. Fails with EEG_TOO_LARGE. */
enum eeg_status find_strata(struct call *call, const struct trial_votes *votes,
                            enum kappa_split split, struct strata *strata);
