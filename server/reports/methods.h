/* methods.h: the paragraph that says how a study was done, from its settings and counts alone. */
#pragma once

#include <jansson.h>

#include "study/consensus.h"

struct study_facts {
    struct trial trial;
    struct trial_units units;
    struct panel_member *readers; /* Without machines and adjudicators. */
    size_t reader_count;
    size_t leavers;               /* Those of them whose work was handed over. */
    const json_t *not_blind;      /* From push_not_blind. */
    struct trial marking;         /* Set along with `markers`. */
    struct panel_member *markers; /* In a classify trial: those of the marking trial. */
    size_t marker_count;
    /* In the first round and in the one reported. NULL for an annotate trial. */
    const struct trial_votes *blind, *final;
    const struct clustering *clustering; /* May be NULL. */
    struct consensus_rule rule;
    struct resampling resampling;
    bool has_f_score;                            /* Some pair of readers has one. */
    struct edge_rule f_edge;                     /* Of its match by waveform. */
    int64_t f_tolerance_us;                      /* Of its match by time. */
    const json_t *provenance, *blind_provenance; /* Of the whole, and of the first round's kappa. */
};

/* A string; NULL without memory. */
json_t *methods_to_json(const struct study_facts *facts);
