/* items.h: what there is to classify, each showing of it to a scorer, and the answers. */
#pragma once

#include "store/store.h"

/* The centres of the kept clusters; with a `clustering_id` of 0, the trial's whole recordings. */
enum eeg_status store_add_items(struct txn *txn, int64_t trial_id, int64_t clustering_id);

struct item {
    int64_t id, recording_id;
    bool practice;
};

struct item_list {
    struct item *items;
    size_t count;
};

/* By recording, then by time. */
enum eeg_status store_trial_items(struct txn *txn, int64_t trial_id, struct item_list *list);

enum eeg_status store_set_practice(struct txn *txn, int64_t item_id);

/* Gives the showing a random id. `repeat_of` is the id of the item's first showing, or 0. */
enum eeg_status store_add_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t item_id, size_t position, int64_t repeat_of, int64_t *id);

/* That is for round 1; this is for any. */
enum eeg_status store_add_round_showing(struct txn *txn, int64_t trial_id, int64_t round,
                                        int64_t scorer_id, int64_t item_id, size_t position,
                                        int64_t repeat_of, int64_t *id);

enum { IFCN_CRITERIA = 6, HIGHEST_CONFIDENCE = 5 };
extern const char *const ifcn_criterion_names[IFCN_CRITERIA];

struct classification {
    int64_t revision;
    int64_t class_id; /* With 0, and without `cannot_read`, the answer is taken back. */
    const char *class_name;
    bool cannot_read;
    int64_t confidence; /* From 1; 0 where not given. */
    int64_t criteria;   /* A bit each; negative where not given. */
    const char *montage;
    const char *display; /* JSON */
    int64_t reading_ms;  /* Negative where unknown. */
    const char *reason;
    bool after_skip; /* Given while the scorer has items put off. Not stored. */
};

struct showing {
    int64_t id;
    int64_t recording_id;
    int64_t start_us, duration_us;
    const char *channel, *montage;
    const char *flag;
    struct classification answer;
    int64_t round;
    bool has_span; /* Else it is of the whole recording. */
    bool practice;
    bool answered;  /* Even if the answer was taken back. */
    bool is_ruling; /* Its round is an adjudicator's. */
    bool frozen;    /* Its round has ended. */
    /* A scorer must not be sent these. */
    bool is_repeat;
    int64_t item_id, scorer_id;
    const char *scorer;
    int64_t position;    /* In the scorer's order, from 0. */
    const char *signals; /* Of `channel`, as derivation_to_text gives them. */
    int64_t answered_at;
    const char *withdrawn; /* Why its item is, or NULL. */
};

struct showing_list {
    struct showing *items;
    size_t count;
};

/* Those of the scorer's latest round, without withdrawn items or what can no longer be answered. */
enum eeg_status store_list_showings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    struct page page, struct showing_list *list);

enum eeg_status store_get_showing(struct txn *txn, int64_t trial_id, int64_t scorer_id, int64_t id,
                                  struct showing *showing);

/* Every scorer's showings that have a flag or, unless `only_flagged`, an answer. By item. */
enum eeg_status store_list_answers(struct txn *txn, int64_t trial_id, bool only_flagged,
                                   struct page page, struct showing_list *list);

/* Adds or replaces, and appends to the history. */
enum eeg_status store_put_classification(struct txn *txn, int64_t showing_id,
                                         const struct classification *answer);

/* If this is a repeat, and its first showing has no answer, the two change roles. */
enum eeg_status store_make_first_showing(struct txn *txn, int64_t showing_id);

/* A NULL reason takes the flag away. */
enum eeg_status store_put_flag(struct txn *txn, int64_t showing_id, const char *reason);

enum eeg_status store_count_flags(struct txn *txn, int64_t trial_id, int64_t *count);
