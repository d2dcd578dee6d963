/* gold.h: gold standards: a panel's consensus, frozen. None holds a scorer's name beside a vote. */
#pragma once

#include "store/trials.h"

struct gold {
    int64_t id;
    const char *name;
    int64_t version;
    int64_t trial_id; /* 0 once that trial is deleted. */
    bool ordered, simulated;
    const char *provenance; /* JSON. It names the panel, so it is for staff only. */
    int64_t created_at;
    bool stale; /* A channel of one of its recordings was corrected since, or in mid-trial. */
    size_t item_count, class_count, recording_count;
    size_t span_count;       /* All of its items or none: the others are whole recordings. */
    size_t unresolved_count; /* 0 where there are no classes. */
    size_t read_through_count;
};

struct gold_list {
    struct gold *items;
    size_t count;
};

enum { NO_GOLD_CLASS = -1 };

struct gold_item {
    int64_t position; /* From 0, without gaps. */
    int64_t recording_id;
    bool has_span; /* Else it is the whole recording. */
    int64_t start_us, duration_us;
    const char *channel; /* Under today's name. */
    const char *signals, *montage;
    const char *frozen_channel;
    int64_t class_index; /* NO_GOLD_CLASS where unresolved, or where there are no classes. */
    /* The class's share of the votes, or its posterior; without classes, the share of the
     * recording's readers who marked it. Negative where there is none. */
    double support;
    const char *votes; /* JSON: how many each class got, in their order. NULL without classes. */
    int64_t voters;    /* Their sum; without classes, how many marked it. */
    bool adjudicated;  /* The class is an adjudicator's, whatever the votes. */
};

struct gold_item_list {
    struct gold_item *items;
    size_t count;
};

struct gold_recording {
    int64_t recording_id;
    bool read_through; /* Only then is a stretch without an item known to hold no event. */
};

struct gold_recording_list {
    struct gold_recording *items;
    size_t count;
};

enum eeg_status store_get_gold(struct txn *txn, int64_t id, struct gold *gold);

/* By name, the newest version first. */
enum eeg_status store_list_gold(struct txn *txn, struct page page, struct gold_list *list);

/* Each `id` is the class's position, from 0. */
enum eeg_status store_gold_classes(struct txn *txn, int64_t id, struct class_list *list);

/* By position, which is by recording and then by time. Only `recording_id`, unless that is 0. */
enum eeg_status store_gold_items(struct txn *txn, int64_t id, int64_t recording_id,
                                 struct gold_item_list *list);

/* In order of id. */
enum eeg_status store_gold_recordings(struct txn *txn, int64_t id,
                                      struct gold_recording_list *list);

struct gold_content {
    struct class_list classes;
    struct gold_recording_list recordings;
    struct gold_item_list items;
};

enum eeg_status store_gold_content(struct txn *txn, int64_t id, struct gold_content *content);

/* Takes the name, trial, date, flags and provenance, and the items in the order of their positions.
 * A name that has been used, in any letter case, gets its next version. Leaves in `gold` what
 * store_get_gold gives. */
enum eeg_status store_add_gold(struct txn *txn, struct gold *gold,
                               const struct gold_content *content, int64_t created_by);

/* The names of the training trials that use it. */
enum eeg_status store_trials_using_gold(struct txn *txn, int64_t id, struct text_list *names);

enum eeg_status store_delete_gold(struct txn *txn, int64_t id);

/* As store_log_action does, for a gold standard. */
enum eeg_status store_log_gold_action(struct txn *txn, int64_t user_id, const char *action,
                                      const struct gold *gold);

/* Those of a trial and of the one that its events were marked in, which may be 0. By id. */
enum eeg_status store_recordings_for_gold(struct txn *txn, int64_t trial_id,
                                          int64_t marked_trial_id,
                                          struct gold_recording_list *list);

/* As store_done_by, without machines. */
enum eeg_status store_readers_through(struct txn *txn, int64_t trial_id, int64_t recording_id,
                                      int64_t until, struct id_list *scorers);
