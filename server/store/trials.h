/* trials.h: trials, their classes and their scorers. */
#pragma once

#include <string.h>

#include "store/store.h"

enum trial_mode { MODE_ANNOTATE, MODE_CLASSIFY, MODE_ANNOTATE_CLASSIFY, MODE_CLASSIFY_RECORDING };
enum trial_state { TRIAL_DRAFT, TRIAL_OPEN, TRIAL_CLOSED };
enum item_order { ORDER_SHUFFLED, ORDER_BY_RECORDING };

extern const char *const trial_mode_names[4];
extern const char *const trial_state_names[3];
extern const char *const item_order_names[2];

struct trial {
    int64_t id;
    const char *name;
    enum trial_mode mode;
    enum trial_state state;
    const char *instructions;
    int64_t clustering_id;
    enum item_order order;
    double repeat_fraction;
    int64_t seed;
    int64_t practice_items;
    const char *display_limits; /* JSON, or NULL. The pages apply them. */
    bool no_split_view, ask_confidence, ask_criteria, hide_age_and_state;
    bool ordered;                  /* Its classes are a scale, lowest first. */
    int64_t readers_per_recording; /* 0 where everyone reads everything. */
    int64_t gold_id;               /* What a training trial is held to; else 0. */
    bool archived;
};

/* Whether its scorers draw marks; else they are given items. */
static inline bool trial_takes_marks(const struct trial *trial)
{
    return trial->mode == MODE_ANNOTATE || trial->mode == MODE_ANNOTATE_CLASSIFY;
}

struct trial_class {
    int64_t id;
    const char *name, *colour, *key;
};

struct class_list {
    struct trial_class *items;
    size_t count;
};

struct trial_scorer {
    int64_t id;
    const char *name, *kind;
    int64_t done, total; /* Recordings read, or showings answered. */
    bool left;           /* Their unstarted work was handed over. */
    bool deactivated;
    bool adjudicator; /* Not in the panel: they are shown only disputed items. */
};

/* Whether its marks came from files, so that it is given no work. */
static inline bool kind_is_imported(const char *kind)
{
    return strcmp(kind, "imported") == 0 || strcmp(kind, "machine") == 0;
}

struct scorer_list {
    struct trial_scorer *items;
    size_t count;
};

/* Sets `trial->id`. */
enum eeg_status store_add_trial(struct txn *txn, struct trial *trial, int64_t created_by);

/* Adds the recordings of the kept clusters. */
enum eeg_status store_add_clustered_recordings(struct txn *txn, int64_t id, int64_t clustering_id);

/* Classes keep the order in which they are added. */
enum eeg_status store_add_class(struct txn *txn, int64_t trial_id, const struct trial_class *class);

/* Adds the dataset's recordings too. Twice is harmless. */
enum eeg_status store_add_trial_dataset(struct txn *txn, int64_t trial_id, int64_t dataset_id);

enum eeg_status store_assign_scorer(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    bool *added);

/* Only for one who holds no work. */
enum eeg_status store_unassign_scorer(struct txn *txn, int64_t trial_id, int64_t scorer_id);

enum eeg_status store_set_trial_state(struct txn *txn, int64_t id, enum trial_state state);
enum eeg_status store_get_trial(struct txn *txn, int64_t id, struct trial *trial);

/* Those that `scorer_id` scores in, drafts apart; with 0, all. */
enum eeg_status store_list_trials(struct txn *txn, int64_t scorer_id, struct page page,
                                  struct id_list *list);

enum archive_filter { NOT_ARCHIVED, ONLY_ARCHIVED, ARCHIVED_OR_NOT };

/* An id of 0 stands for any. */
enum eeg_status store_find_trials(struct txn *txn, int64_t scorer_id, int64_t recording_id,
                                  enum archive_filter archived, struct page page,
                                  struct id_list *list);

enum eeg_status store_count_trial_recordings(struct txn *txn, int64_t id, int64_t *recordings);
enum eeg_status store_trial_classes(struct txn *txn, int64_t id, struct class_list *list);
enum eeg_status store_trial_datasets(struct txn *txn, int64_t id, struct id_list *list);

/* In byte order of their names. Only `scorer_id`, unless that is 0. */
enum eeg_status store_trial_scorers(struct txn *txn, int64_t id, int64_t scorer_id,
                                    struct scorer_list *list);

/* The same without progress, and with whoever else has marks in the clustering, which may be 0. */
enum eeg_status store_scorers_with_clustered(struct txn *txn, int64_t id, int64_t clustering_id,
                                             struct scorer_list *list);

/* Whether any of its recordings or scorers is. */
enum eeg_status store_trial_is_simulated(struct txn *txn, int64_t id, bool *simulated);

enum eeg_status store_trial_has_scorer(struct txn *txn, int64_t id, int64_t scorer_id, bool *has);
enum eeg_status store_trial_has_recording(struct txn *txn, int64_t id, int64_t recording_id,
                                          bool *has);

/* Whether the scorer has been given the recording to mark, or an item on it. */
enum eeg_status store_scorer_has_recording(struct txn *txn, int64_t id, int64_t scorer_id,
                                           int64_t recording_id, bool *has);

/* The open trials in which that is so. */
enum eeg_status store_trials_of_recording(struct txn *txn, int64_t scorer_id, int64_t recording_id,
                                          struct id_list *list);

/* Whether the scorer has seen the trial's results. Setting it does nothing for a non-scorer. */
enum eeg_status store_set_unblinded(struct txn *txn, int64_t id, int64_t scorer_id);
enum eeg_status store_is_unblinded(struct txn *txn, int64_t id, int64_t scorer_id, bool *unblinded);

/* The trial's scorers who have one of its recordings left to mark in an open trial. */
enum eeg_status store_scorers_still_marking(struct txn *txn, int64_t id, struct text_list *names);

/* The open trials in which the scorer has work left, and can still do it; and their drafts that
 * hold imported marks already. */
enum eeg_status store_unfinished_trials(struct txn *txn, int64_t scorer_id, struct id_list *list);
