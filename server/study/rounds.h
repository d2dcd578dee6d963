/* rounds.h: sending disputed items round again, and withdrawing items. See docs/adjudication.md. */
#pragma once

#include "study/disputes.h"

struct round_request {
    int64_t trial_id;
    struct dispute_rule rule;
    const char *rule_json;  /* The same, as it is to be stored. */
    int64_t adjudicator_id; /* 0 for the panel. */
    int64_t number;         /* That the round must get, so that a retry opens no second; or 0. */
    bool cut_short;         /* Even if some have not finished the round before. */
};

/* What one scorer would get. */
struct round_load {
    int64_t id;
    const char *name;
    size_t items;
    int64_t expected_ms;      /* At their median pace so far, or else the panel's; or negative. */
    struct text_list held_by; /* Trials that they must finish blind first. */
};

struct round_plan {
    int64_t number;
    struct standings standings;
    struct round_load *loads;
    size_t load_count;
    struct text_list unfinished; /* Whose work the new round would cut short. */
};

/* A look at results. Changes nothing else. */
enum eeg_status study_preview_round(struct call *call, const struct round_request *request,
                                    struct round_plan *plan);

/* Ends the round before, for good. */
enum eeg_status study_open_round(struct call *call, const struct round_request *request);

enum eeg_status study_close_round(struct call *call, int64_t trial_id, int64_t number);

struct round_view {
    struct round round;
    struct round_scorer_list scorers;
    struct text_list
        *held_by; /* Beside `scorers`; empty but for unfinished work in a later round. */
};

/* From round 1. Holds progress only, so a caller who is blind may see it. */
enum eeg_status study_list_rounds(struct call *call, int64_t trial_id, struct round_view **views,
                                  size_t *count);

enum eeg_status study_list_withdrawals(struct call *call, int64_t trial_id, struct page page,
                                       struct placed_item_list *list);

/* A NULL reason restores the item. */
enum eeg_status study_withdraw(struct call *call, int64_t trial_id, int64_t item_id,
                               const char *reason, struct placed_item *item);
