/* attempts.h: a trainee's work as judgements, which a learning curve is made from. */
#pragma once

#include "agreement/learning.h"
#include "study/feedback.h"
#include "study/units.h"

/* The attempts that have the same number, in the order in which they were made. */
struct run {
    struct judgement_list judgements;
    size_t count;   /* Of attempts: answers, or readings of a recording. */
    size_t *starts; /* Each one's first judgement. */
};

struct trainee_work {
    struct run runs[MOST_ITEM_ATTEMPTS]; /* First attempts, second attempts, ... */
    /* First answers to items, against each panel that is left when one member is taken out. */
    struct judgement_list against_others;
};

/* Answers, marks and recordings that are in no figure. */
struct left_out {
    size_t unresolved, unread, withdrawn, without_feedback;
};

struct training_data {
    struct trial trial;
    struct class_list classes;
    struct trial_units units;
    struct left_out left_out; /* Rises with each trainee loaded. */
};

/* These make no check of the caller. Only attempts whose feedback has been seen are loaded, so a
 * figure tells a trainee nothing of an answer that they can still change. */
enum eeg_status load_trainee(struct call *call, struct training_data *data, int64_t scorer_id,
                             struct trainee_work *work);

/* Each vote in the gold standard against the majority of the others on its item. */
enum eeg_status load_panel(struct call *call, const struct training_data *data,
                           struct judgement_list *votes);

/* The judgements of attempts `from` up to, but without, `to`. */
struct judgement_list run_part(const struct run *run, size_t from, size_t to);
