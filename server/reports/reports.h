/* reports.h: a trial's agreement figures: what is counted. agreement/ has the arithmetic. */
#pragma once

#include "agreement/match.h"
#include "store/trials.h"
#include "study/call.h"

struct f_score_pair {
    const char *a, *b;
    struct match_counts counts;
    struct f_score score;
};

struct f_score_report {
    bool simulated;
    struct scorer_list scorers; /* Their `done` counts recordings. */
    size_t *marks;              /* For each scorer, on the recordings that they have done. */
    size_t *timed_marks;        /* Of those, how many the edge rule had to compare by time alone. */
    struct f_score_pair *pairs; /* Each pair once, in order of their names. */
    size_t pair_count;
};

/* A pair is compared on the recordings that both have marked as done. */
enum eeg_status study_f_score(struct call *call, int64_t trial_id, const struct match_rule *rule,
                              struct f_score_report *report);
