/* dawid_skene.h: the true class as a hidden variable, with a confusion matrix for each reader
 * (Dawid and Skene, Appl Stat 28:20, 1979), fitted by expectation maximisation. */
#pragma once

#include "agreement/consensus.h"
#include "agreement/vote_index.h"

/* Items with the same votes by the same scorers are one pattern. */
struct vote_patterns {
    const struct vote_index *index;
    struct vote_run *runs;
    double *items; /* Of each pattern. */
    size_t count, vote_count;
    size_t *of_place;
};

enum eeg_status vote_patterns_find(struct arena *arena, const struct vote_index *index,
                                   struct vote_patterns *out, struct eeg_error *err);

/* Fills posteriors[pattern * class_count + class], leaving out the scorer of rank `absent`
 * (SIZE_MAX for none). A pattern without other votes gets zeros. */
enum eeg_status dawid_skene_posteriors(const struct vote_patterns *patterns, size_t absent,
                                       double *posteriors, struct eeg_error *err);

/* The same for the whole panel, and what the model says of its readers. */
enum eeg_status dawid_skene_model(struct arena *arena, const struct vote_patterns *patterns,
                                  struct resampling resampling, double *posteriors,
                                  struct reader_model *out, struct eeg_error *err);
