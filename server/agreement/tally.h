/* tally.h: gathers what each unit adds to some sums, keeping equal rows once, and resamples them.
 * bootstrap.h is the short way, for rows that are at hand. */
#pragma once

#include "agreement/interval.h"
#include "base/arena.h"

enum { TALLY_MAX_CELLS = 1 << 24 }; /* Different rows times their width. */

/* Add a unit's part to `row`, then close it. A failure is remembered until the figures are asked
 * for. All memory is the arena's. */
struct tally {
    double *row;
    size_t width, units;

    struct arena *arena;
    struct resampling resampling;
    struct tally_row **slots; /* A hash table. */
    size_t slot_count, row_count;
    enum eeg_status failure;
};

/* Fails with EEG_INVALID (the number of resamples) or EEG_NO_MEMORY. */
enum eeg_status tally_start(struct arena *arena, size_t width, struct resampling resampling,
                            struct tally *tally, struct eeg_error *err);

/* Counts `copies` units with the present row, unless it is all 0, and clears it. */
void tally_close(struct tally *tally, size_t copies);

/* As bootstrap_figures(). Ends the tally. */
enum eeg_status tally_figures(struct tally *tally, const struct statistic *statistic,
                              struct figure *figures, struct eeg_error *err);

/* The same, short of the intervals, for a caller with further causes of uncertainty to add. */
enum eeg_status tally_uncertainties(struct tally *tally, const struct statistic *statistic,
                                    struct figure *figures, struct uncertainty *uncertainties,
                                    struct eeg_error *err);
