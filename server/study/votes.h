/* votes.h: a trial's items, panel, classes and votes, as every report and gold standard counts
 * them. docs/reports.md gives the rules. */
#pragma once

#include "agreement/kappa.h"
#include "store/clusterings.h"
#include "store/trials.h"
#include "study/units.h"

#define NO_CLASS SIZE_MAX
enum { LATEST_ROUND = -1 };

/* {0} asks for the first round, of the whole panel. */
struct vote_query {
    int64_t round;          /* From 1, or LATEST_ROUND. */
    int64_t clustering_id;  /* In annotate_classify; with 0 the marks are clustered afresh. */
    struct id_list scorers; /* None for everyone. */
};

struct voted_item {
    /* Its id is that of the row in `items`; in annotate_classify, 1 + the cluster's position. */
    struct item_place place;
    size_t recording; /* An index into the units' recordings, which have patient and dataset. */
    size_t unit;
    size_t first_vote, vote_count; /* In its ballot. */
    int64_t round;                 /* The latest in which it got a vote or a ruling. */
    size_t ruling;                 /* The class that an adjudicator gave it, or NO_CLASS. */
};

/* Items are by recording and time, and may lack votes. Votes are by item, then by scorer; a vote's
 * `item` is an index into `items`. */
struct ballot {
    struct voted_item *items;
    size_t item_count;
    struct kappa_vote *votes;
    size_t vote_count;
    size_t class_count;
};

/* One scorer's two answers to an item. */
struct second_reading {
    size_t item, scorer, first_class, second_class;
};

struct withdrawal_count {
    const char *reason;
    size_t items;
};

/* What was left out. The answers are the chosen scorers', to the items that count. */
struct vote_exclusions {
    size_t practice_items, withdrawn_items;
    struct withdrawal_count *withdrawals; /* In order of reason. */
    size_t reason_count;
    size_t repeats, cannot_read, unanswered;
    size_t replaced;      /* Earlier answers that a later round took the place of. */
    size_t later;         /* Answers in rounds after the one asked for. */
    size_t rulings;       /* Adjudicators' answers, which are no votes. */
    size_t other_scorers; /* Votes of the scorers who were not chosen. */
    size_t unclassified;  /* In annotate_classify: votes that a mark without a class would give. */
};

struct trial_votes {
    struct trial trial;
    struct class_list classes;
    const char **class_names;     /* The trial's, then NOT_MARKED_CLASS. */
    struct panel_member *scorers; /* Those chosen, in order of name. */
    const char **scorer_names;
    size_t scorer_count;
    struct text_list machines, adjudicators, not_chosen; /* In the trial, but not in the panel. */
    struct text_list removed; /* Known only from the saved clustering, so not in with_not_marked. */
    struct trial_units units;

    int64_t round, last_round;
    struct round_outline *rounds; /* From the second to `last_round`. */
    size_t round_count;
    bool independent; /* No vote was given in sight of the others' answers. */

    struct ballot ballot;          /* As of `round`. */
    struct ballot first_round;     /* The same items, in the same order. */
    struct ballot with_not_marked; /* In annotate_classify: all clusters but the excluded. */
    struct second_reading *repeats;
    size_t repeat_count;

    /* That which the items came from, with marks and clusters only in annotate_classify; or NULL.
     */
    struct clustering *clustering;
    struct vote_exclusions left_out;
    bool simulated;
};

/* Makes no check of the caller and writes nothing, so call reach_results first. Fails with
 * EEG_CONFLICT for an annotate or training trial, and EEG_INVALID for an unknown round, scorer or
 * clustering. */
enum eeg_status load_votes(struct call *call, int64_t trial_id, const struct vote_query *query,
                           struct trial_votes *votes);
