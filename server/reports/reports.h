/* reports.h: a trial's agreement figures: what is counted. agreement/ has the arithmetic. */
#pragma once

#include "agreement/kappa.h"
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

struct self_agreement {
    const char *scorer;
    struct kappa_pair repeats;
};

struct trial_kappa {
    bool simulated;
    const char **scorer_names;
    const char **class_names; /* The trial's, then NOT_MARKED_CLASS. */
    struct kappa_report between_scorers;
    struct self_agreement *selves; /* Of each scorer, in a trial with repeats. */
    size_t self_count;
    int64_t unreadable, practice_items;   /* Left out, in a trial of items. */
    struct kappa_report *with_not_marked; /* In annotate_classify; else NULL. */
    struct text_list machines;            /* In the trial, but without a vote. */
    struct text_list removed; /* Known only from the saved clustering, so not in with_not_marked. */
};

/* In annotate_classify the items are clusters: those of `clustering_id`, or with 0, those that the
 * default settings give now. */
enum eeg_status study_kappa(struct call *call, int64_t trial_id, int64_t clustering_id,
                            struct trial_kappa *report);
