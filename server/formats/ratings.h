/* ratings.h: votes from a table with an item a row, or with a vote a row. */
#pragma once

#include "agreement/kappa.h"
#include "base/buffer.h"
#include "formats/table.h"

enum { RATINGS_MAX_SPELLINGS = 1000 }; /* Of scorers, and of classes. */

struct ratings {
    struct kappa_table table; /* With units if a column gives the patients. */
    const char **items;       /* The ids of those with a vote, sorted. */
    const char **scorers;     /* In order of first appearance. */
    const char **classes;     /* The steps of the scale; without one, those used, sorted. */
};

/* `scale` names the `steps` classes of an ordered scale, in order; no steps for plain classes.
 * `notes` gets a line for each liberty taken with the table, which the user should see. Fails with
 * EEG_INVALID (naming the row and column), EEG_TOO_LARGE or EEG_NO_MEMORY. */
enum eeg_status ratings_from_table(struct arena *arena, const struct table *table,
                                   const char *const *scale, size_t steps, struct ratings *out,
                                   struct buffer *notes, struct eeg_error *err);
