/* rounds.h: the rounds in which disputed items are shown again, and withdrawn items.
 * Round 1 is the blind one. It has no row, and ends when round 2 begins. */
#pragma once

#include "store/store.h"

enum round_kind { ROUND_PANEL, ROUND_ADJUDICATOR };
extern const char *const round_kind_names[2];

struct round {
    int64_t number;
    enum round_kind kind;
    const char *rule; /* JSON: how its items were chosen. */
    int64_t created_at;
    int64_t closed_at; /* 0 while it is open. */
    int64_t items;
};

struct round_list {
    struct round *items;
    size_t count;
};

/* In order. Round 1 has neither a rule nor a `created_at`. */
enum eeg_status store_list_rounds(struct txn *txn, int64_t trial_id, struct round_list *list);

/* 1 where there is no other. */
enum eeg_status store_latest_round(struct txn *txn, int64_t trial_id, int64_t *round);

/* Closes the one before. */
enum eeg_status store_add_round(struct txn *txn, int64_t trial_id, const struct round *round,
                                int64_t created_by);

/* Twice is harmless. */
enum eeg_status store_close_rounds(struct txn *txn, int64_t trial_id);

enum eeg_status store_adjudicator_name(struct txn *txn, int64_t scorer_id, const char **name);

/* Let a scorer answer in the round: as an adjudicator if they are not in the trial yet, and again
 * if they have seen its results, which is noted. */
enum eeg_status store_seat_in_round(struct txn *txn, int64_t trial_id, int64_t round,
                                    int64_t scorer_id);

struct round_scorer {
    int64_t id;
    const char *name;
    int64_t done, total; /* Showings, without those of withdrawn items. */
    bool saw_results;    /* Before the round began. */
};

struct round_scorer_list {
    struct round_scorer *items;
    size_t count;
};

/* Those who were given work in the round, which may be 1. By name. */
enum eeg_status store_round_scorers(struct txn *txn, int64_t trial_id, int64_t round,
                                    struct round_scorer_list *list);

/* A class or "cannot read", given to a first showing of an item that counts. */
struct round_answer {
    int64_t item_id, scorer_id, round;
    bool is_ruling;      /* Given in an adjudicator's round. */
    int64_t class_index; /* Negative for "cannot read". */
    const char *class_name, *reason;
    int64_t reading_ms; /* Negative where unknown. */
};

struct round_answer_list {
    struct round_answer *items;
    size_t count;
};

/* Each scorer's latest answer before `round` to one item. In order of class and then of reason, so
 * that the order says nothing of who gave which. */
enum eeg_status store_earlier_answers(struct txn *txn, int64_t item_id, int64_t round,
                                      struct round_answer_list *list);

/* All of a trial's, by item, then by scorer, then by round. */
enum eeg_status store_round_answers(struct txn *txn, int64_t trial_id,
                                    struct round_answer_list *list);

/* The classes that adjudicators have settled as of `round`, by item. A ruling stands until another
 * replaces it, or the panel answers the item again. */
enum eeg_status store_rulings(struct txn *txn, int64_t trial_id, int64_t round,
                              struct round_answer_list *list);

/* The other open trials on this one's recordings, or their families, in which the scorer has blind
 * work left: neither training nor a later round. */
enum eeg_status store_blind_work_nearby(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                        struct text_list *names);

struct placed_item {
    int64_t id, recording_id;
    bool has_span; /* Else it is the whole recording. */
    int64_t start_us, duration_us;
    const char *channel, *montage;
    bool practice;
    const char *withdrawn; /* Why, or NULL. */
    int64_t withdrawn_at;
};

struct placed_item_list {
    struct placed_item *items;
    size_t count;
};

/* In order of id. */
enum eeg_status store_placed_items(struct txn *txn, int64_t trial_id, bool only_withdrawn,
                                   struct page page, struct placed_item_list *list);
enum eeg_status store_get_placed_item(struct txn *txn, int64_t trial_id, int64_t id,
                                      struct placed_item *item);

/* A NULL reason restores the item. */
enum eeg_status store_withdraw_item(struct txn *txn, int64_t id, const char *reason);

/* Makes round 1 open again. Only for a write that is rolled back. */
enum eeg_status store_forget_rounds(struct txn *txn, int64_t trial_id);
