/* annotations.h: scorers' marks, and which recordings they have read. */
#pragma once

#include "store/store.h"

/* A deleted one is a tombstone: it has its UUID, scorer and revision, and no recording. */
struct annotation {
    const char *uuid; /* In lower case. */
    int64_t scorer_id;
    const char *scorer;
    int64_t revision;
    int64_t recording_id;
    int64_t start_us, duration_us;
    const char *channel; /* An imported mark may have none, and a duration of 0. */
    const char *signals; /* Of `channel`, as derivation_to_text gives them. */
    const char *montage;
    int64_t class_id;
    const char *class_name;
    const char *note;
    const char *display; /* JSON */
    int64_t updated_at;
    /* Only imported marks have these, and a clustering's copies do not. */
    const char *other_channels; /* JSON: a list of the names after `channel`; or NULL. */
    const char *label;          /* The file's own word for it, whatever class that was given. */
    bool has_score;
    double score;
};

struct annotation_list {
    struct annotation *items;
    size_t count;
};

/* Adds or replaces, and appends to the history. Sets `updated_at`. */
enum eeg_status store_put_annotation(struct txn *txn, int64_t trial_id, struct annotation *mark);

/* Finds tombstones too. */
enum eeg_status store_get_annotation(struct txn *txn, int64_t trial_id, const char *uuid,
                                     struct annotation *mark);

struct annotation_filter {
    int64_t scorer_id, recording_id; /* 0 for any. */
    const char *after;               /* Only those first stored after this UUID; may be NULL. */
    int64_t limit;                   /* -1 for none. */
    bool without_machines;
};

/* In the order in which they were first stored, without tombstones. */
enum eeg_status store_list_annotations(struct txn *txn, int64_t trial_id,
                                       const struct annotation_filter *filter,
                                       struct annotation_list *list);

/* One scorer's work on one recording. */
struct reading {
    bool done;
    int64_t marks;
    int64_t reading_ms; /* Negative where unknown. */
};

enum eeg_status store_add_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, size_t position);

enum eeg_status store_get_reading(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                                  int64_t recording_id, struct reading *reading);

/* A negative `reading_ms` keeps the stored one. */
enum eeg_status store_set_done(struct txn *txn, int64_t trial_id, int64_t scorer_id,
                               int64_t recording_id, bool done, int64_t reading_ms);

/* The scorers who had marked the recording as done by the date `until`. */
enum eeg_status store_done_by(struct txn *txn, int64_t trial_id, int64_t recording_id,
                              int64_t until, struct id_list *scorers);
