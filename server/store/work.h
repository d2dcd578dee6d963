/* work.h: who has been dealt what in a trial, and how far they have got. */
#pragma once

#include "store/trials.h"

/* Those who can be dealt work or hold some: all but imported scorers. In order of id. */
struct reader {
    int64_t id; /* First, for compare_ids. */
    bool left, unblinded, deactivated;
};

struct reader_list {
    struct reader *items;
    size_t count;
};

enum eeg_status store_trial_readers(struct txn *txn, int64_t trial_id, struct reader_list *list);

/* A recording that there is work on, practice apart. In order of id. */
struct workload {
    int64_t recording_id; /* First, for compare_ids. */
    double size;          /* Its items, if they are events; else its length. */
};

struct workload_list {
    struct workload *items;
    size_t count;
};

enum eeg_status store_workloads(struct txn *txn, const struct trial *trial,
                                struct workload_list *list);

/* A recording that a scorer has been dealt, in the first round and practice apart. */
struct holding {
    int64_t scorer_id, recording_id;
    bool begun;   /* They have answered on it, or have had it on screen to mark. */
    bool is_next; /* The first that they have not finished, which may be on screen now. */
    bool finished;
};

struct holding_list {
    struct holding *items;
    size_t count;
};

enum eeg_status store_holdings(struct txn *txn, const struct trial *trial,
                               struct holding_list *list);

/* Take back a recording that the scorer has not begun. */
enum eeg_status store_take_back(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                int64_t recording_id);

/* Note that the scorer has left, and take back all that holds no mark, answer or flag of theirs. */
enum eeg_status store_leave(struct txn *txn, int64_t trial_id, int64_t scorer_id);

/* Undo the note. `had_left` says whether there was one. */
enum eeg_status store_rejoin(struct txn *txn, int64_t trial_id, int64_t scorer_id, bool *had_left);

/* The position after the scorer's last reading, or last showing of the first round. */
enum eeg_status store_next_position(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                    int64_t *position);

/* The trial's recordings that the scorer has no reading of, in order of id. */
enum eeg_status store_undealt_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                         struct id_list *list);

/* The recordings that the scorer has been given to mark, or items on. In order of id. */
enum eeg_status store_dealt_recordings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                       struct id_list *list);

struct first_showing {
    int64_t item_id; /* First, for compare_ids. */
    int64_t id, position;
    bool practice, repeated;
};

struct first_showing_list {
    struct first_showing *items;
    size_t count;
};

/* Of the first round, in order of item. */
enum eeg_status store_first_showings(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                     struct first_showing_list *list);

/* One scorer's work on one recording, over all rounds. Repeats are in neither count, so that a
 * cell does not give them away. */
struct work_cell {
    int64_t scorer_id, recording_id;
    int64_t done, total;
    int64_t marks;
    int64_t reading_ms; /* Negative where unknown. */
    int64_t last_at;    /* 0 for never. */
};

struct work_cell_list {
    struct work_cell *items;
    size_t count;
};

/* In order of recording. */
enum eeg_status store_work_cells(struct txn *txn, const struct trial *trial, int64_t scorer_id,
                                 struct work_cell_list *list);

/* A scorer's speed so far. Amounts are microseconds of EEG to mark, or items. */
struct pace {
    int64_t timed; /* Recordings or items that were finished with a reading time. */
    double timed_ms, timed_amount;
    double amount_left;
};

enum eeg_status store_pace(struct txn *txn, const struct trial *trial, int64_t scorer_id,
                           struct pace *pace);
