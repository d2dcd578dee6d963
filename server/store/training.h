/* training.h: what a training trial takes from its gold standard, and the feedback given in it. */
#pragma once

#include "agreement/findings.h"
#include "store/store.h"

/* Gives a trial the gold standard's classes, in their order. */
enum eeg_status store_copy_gold_classes(struct txn *txn, int64_t trial_id, int64_t gold_id);

/* For marking, the recordings that the panel read through; else those that have an item. */
enum eeg_status store_copy_gold_recordings(struct txn *txn, int64_t trial_id, int64_t gold_id,
                                           bool for_marking);

enum eeg_status store_copy_gold_items(struct txn *txn, int64_t trial_id, int64_t gold_id);

/* The scorer's name if they answered in the gold standard's trial, or marked for its clustering;
 * else NULL. */
enum eeg_status store_name_on_panel(struct txn *txn, int64_t gold_id, int64_t scorer_id,
                                    const char **name);

/* A trainee's answer to an item, beside the panel's. Classes are positions, or -1 for none. */
struct judged_answer {
    int64_t scorer_id, recording_id, item_id;
    int64_t first_showing; /* Of the item. */
    int64_t given, truth;
    const char *votes; /* JSON: how many each class got; or NULL. */
    bool withdrawn;
    int64_t attempt; /* 0 until the feedback has been seen. */
    int64_t return_id;
};

struct judged_answer_list {
    struct judged_answer *items;
    size_t count;
};

enum eeg_status store_get_judged_answer(struct txn *txn, int64_t showing_id,
                                        struct judged_answer *answer);

/* One scorer's, "cannot read" among them, in the order in which they were given. */
enum eeg_status store_judged_answers(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                     struct judged_answer_list *list);

/* How many of the scorer's answers to the item have had feedback. */
enum eeg_status store_count_item_attempts(struct txn *txn, int64_t trial_id,
                                          const struct judged_answer *answer, int64_t *count);

enum eeg_status store_add_feedback(struct txn *txn, int64_t showing_id, int64_t attempt,
                                   int64_t return_id);
enum eeg_status store_has_feedback(struct txn *txn, int64_t showing_id, bool *has);

/* The scorer's showings that have an answer and no feedback. */
enum eeg_status store_awaiting_feedback(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                        struct id_list *list);

/* Free the position that lies `gap` unanswered showings beyond this one, or else the last. */
enum eeg_status store_make_room(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                int64_t showing_id, int64_t gap, int64_t *position);

/* A trainee's reading of a recording, which feedback ended. */
struct attempt {
    int64_t id, recording_id;
    int64_t number; /* From 1. */
    bool returns;
};

struct attempt_list {
    struct attempt *items;
    size_t count;
};

/* Sets its id. One that returns is no longer done, and goes to the end of the scorer's order. */
enum eeg_status store_add_attempt(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  struct attempt *attempt);

/* Zeroes `attempt` where there is none. */
enum eeg_status store_last_attempt(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                   int64_t recording_id, struct attempt *attempt);

/* In the order in which they ended; with `only_last`, one for each recording. */
enum eeg_status store_list_attempts(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    bool only_last, struct attempt_list *list);

/* An event or a mark. */
struct drawn {
    bool exists;
    int64_t start_us, duration_us;
    const char *channel, *montage;
    int64_t class; /* Its position, or -1. */
};

struct stored_finding {
    enum finding_outcome outcome;
    struct drawn event, mark;
    int64_t gold_position;
    const char *votes; /* The event's, as above. */
    const char *uuid;  /* The mark's. */
};

struct finding_list {
    struct stored_finding *items;
    size_t count;
};

/* What an attempt is judged from, with a finding's `event` or its `mark` filled in: the gold
 * standard's events on the recording, and the scorer's marks there that no attempt holds. */
enum eeg_status store_events_to_find(struct txn *txn, int64_t gold_id, int64_t recording_id,
                                     struct finding_list *list);
enum eeg_status store_fresh_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, struct finding_list *list);

/* `gold_position` is negative, and `uuid` NULL, where there is none. */
enum eeg_status store_add_finding(struct txn *txn, int64_t attempt_id, enum finding_outcome outcome,
                                  int64_t gold_position, const char *uuid);

/* In order of time. */
enum eeg_status store_list_findings(struct txn *txn, int64_t attempt_id, struct finding_list *list);

/* The scorer's marks that attempts hold. */
enum eeg_status store_final_marks(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  struct text_list *uuids);
enum eeg_status store_mark_is_final(struct txn *txn, int64_t trial_id, const char *uuid, bool *is);
