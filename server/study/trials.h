/* trials.h: a trial's life: draft, open, closed, and open again. */
#pragma once

#include "store/annotations.h"
#include "store/foreknowledge.h"
#include "store/recordings.h"
#include "store/trials.h"
#include "study/call.h"

/* Kappa in annotate_classify adds this class, so no trial may have one of that name. */
#define NOT_MARKED_CLASS "not marked"

struct trial_plan {
    struct trial trial; /* Its id, state and seed are set on creation. */
    struct id_list dataset_ids, scorer_ids;
    struct text_list classes;         /* With NULL `texts`, the three usual ones. */
    const struct trial_class *styles; /* Their colours and keys, as set_classes takes them. */
};

enum eeg_status study_add_trial(struct call *call, struct trial_plan *plan);

/* The first opening deals each scorer their work. Later uploads then join only when added. */
enum eeg_status study_open_trial(struct call *call, int64_t id);
enum eeg_status study_close_trial(struct call *call, int64_t id);

/* Also brings back one who has left. */
enum eeg_status study_assign_scorer(struct call *call, int64_t id, int64_t scorer_id);

/* In an opened trial this takes `hand_over`: the scorer's answers stay, and the rest of their work
 * goes, to others where each recording has a set number of readers. */
enum eeg_status study_unassign_scorer(struct call *call, int64_t id, int64_t scorer_id,
                                      bool hand_over);

/* What the caller may know of a trial. */
struct trial_view {
    struct trial trial;
    struct class_list classes;
    bool simulated;
    int64_t round;                  /* The latest. */
    int64_t recordings_version;     /* Rises when a channel of one of them is corrected. */
    const struct trial_scorer *own; /* NULL where the caller does not score. */
    int64_t seconds_left;           /* Of their work; negative where unknown. */
    bool unblinded;                 /* The caller has seen its results, and can answer no more. */
    bool for_staff;                 /* Else what follows is empty, and the set-up is private. */
    bool blinded, has_answers;
    int64_t recordings;
    int64_t flags;                  /* 0 while blinded. */
    struct text_list still_marking; /* Scorers to whom its items would give away others' marks. */
    struct foreknowledge_list foreknowing; /* Empty once it is closed. */
    int64_t corrected; /* Recordings whose channels were corrected after reading began. */
    struct id_list dataset_ids;
    struct scorer_list scorers;
};

enum eeg_status study_view_trial(struct call *call, int64_t id, struct trial_view *view);
enum eeg_status study_list_trials(struct call *call, int64_t recording_id,
                                  enum archive_filter archived, struct page page,
                                  struct trial_view **views, size_t *count);

/* A scorer gets only their own, and so do staff who ask for `mine`. `readings` runs beside `list`
 * where the caller has been dealt every one of them to mark; else it is NULL. */
enum eeg_status study_trial_recordings(struct call *call, int64_t id, bool mine, struct page page,
                                       struct recording_list *list, struct reading **readings);

/* The rest is for study/ only, and but for the first works inside the caller's write. */

enum eeg_status begin_trial_change(struct call *call, int64_t id, struct trial *trial);
enum eeg_status check_plan(struct call *call, struct trial_plan *plan);

/* Give a stored trial the recordings of the plan's datasets, clustering or gold standard. */
enum eeg_status add_sources(struct call *call, const struct trial_plan *plan);
enum eeg_status assign_scorers(struct call *call, const struct trial *trial,
                               struct id_list scorer_ids);

/* In the scorer's order, with nothing hidden. */
enum eeg_status list_own_recordings(struct call *call, int64_t id, int64_t scorer_id,
                                    struct page page, struct recording_list *list);

/* What a request's body names but does not exist is bad input, not a missing resource. */
enum eeg_status must_exist(struct call *call, enum eeg_status found, const char *noun, int64_t id);
