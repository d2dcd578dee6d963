/* gold_making.h: freezing a trial's consensus, or a clustering, as a gold standard. */
#pragma once

#include "store/gold.h"
#include "study/consensus.h"

struct gold_request {
    int64_t trial_id;
    const char *name;
    struct vote_query
        query; /* Of an annotate trial, only its clustering, which is then required. */
    struct consensus_rule rule;
};

/* A look at the trial's results. The classes are trial_consensus's, as in the consensus report. */
enum eeg_status study_make_gold(struct call *call, struct gold_request request, struct gold *gold);
