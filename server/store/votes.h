/* votes.h: the rows that reports are counted from. study/votes.h says which of them count. */
#pragma once

#include "store/store.h"

/* An event or a whole recording, and where it lies. */
struct item_place {
    int64_t id;
    int64_t recording_id;
    bool has_span; /* Else it is the whole recording. */
    int64_t start_us, duration_us;
    const char *channel, *signals, *montage; /* Each may be NULL. */
    bool practice;
    bool withdrawn;
    const char *withdrawn_reason;
};

/* By recording, then by time. */
enum eeg_status store_item_places(struct txn *txn, int64_t trial_id, struct item_place **places,
                                  size_t *count);

/* One showing. With neither a class nor `cannot_read`, it is unanswered. */
struct answer_row {
    int64_t item_id, scorer_id, round, position;
    bool is_repeat;
    int64_t class_id;
    bool cannot_read;
};

enum eeg_status store_answer_rows(struct txn *txn, int64_t trial_id, struct answer_row **rows,
                                  size_t *count);

struct round_outline {
    int64_t round;
    bool by_adjudicator; /* Else the panel reads again. */
    bool closed;
    int64_t items;
};

/* Those after the first, in order. */
enum eeg_status store_round_outlines(struct txn *txn, int64_t trial_id,
                                     struct round_outline **rounds, size_t *count);

struct recording_origin {
    int64_t id; /* First, for compare_ids. */
    int64_t family_id;
    int64_t patient_id; /* Its own, or else one that a recording of its family has; or 0. */
    int64_t dataset_id; /* The oldest of the trial's datasets that holds it, else the oldest. */
    const char *dataset;
    int64_t duration_us;
    bool simulated;
};

/* In order of id. */
enum eeg_status store_recording_origins(struct txn *txn, int64_t trial_id,
                                        struct recording_origin **origins, size_t *count);

/* A scorer, with what reports can split by. The texts after `kind` may be NULL. */
struct panel_member {
    int64_t id;
    const char *name, *kind;
    const char *group, *affiliation, *certification;
    int64_t years;     /* Of experience; negative where unknown. */
    bool in_trial;     /* Else only the clustering holds their marks. */
    bool only_decides; /* They joined the trial only to adjudicate. */
};

/* The trial's scorers and those of the clustering, which may be 0, in byte order of name. */
enum eeg_status store_panel(struct txn *txn, int64_t trial_id, int64_t clustering_id,
                            struct panel_member **members, size_t *count);
