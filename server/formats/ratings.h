/* ratings.h: votes from a table with an item a row, or with a vote a row. */
#pragma once

#include "agreement/kappa.h"
#include "base/buffer.h"
#include "formats/table.h"

enum { RATINGS_MAX_SPELLINGS = 1000 }; /* Of scorers, and of classes. */

struct ratings {
    struct kappa_vote *votes;
    size_t vote_count;
    const char **scorers; /* In order of first appearance. */
    size_t scorer_count;
    const char **classes; /* Those that were used, sorted. */
    size_t class_count;
};

/* `notes` gets a line for each liberty taken with the table, which the user should see. Fails with
 * EEG_INVALID (naming the row and column), EEG_TOO_LARGE or EEG_NO_MEMORY. */
enum eeg_status ratings_from_table(struct arena *arena, const struct table *table,
                                   struct ratings *out, struct buffer *notes,
                                   struct eeg_error *err);
