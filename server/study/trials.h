/* trials.h: a trial's life: draft, open, closed, and open again. */
#pragma once

#include "store/annotations.h"
#include "store/recordings.h"
#include "store/trials.h"
#include "study/call.h"

/* Kappa in annotate_classify adds this class, so no trial may have one of that name. */
#define NOT_MARKED_CLASS "not marked"

struct trial_plan {
    struct trial trial; /* Its id, state and seed are set on creation. */
    struct id_list dataset_ids, scorer_ids;
    struct text_list classes; /* With NULL `texts`, the three usual ones. */
};

enum eeg_status study_add_trial(struct call *call, struct trial_plan *plan);

/* The first opening fixes the trial's recordings, its items and each scorer's order. */
enum eeg_status study_open_trial(struct call *call, int64_t id);
enum eeg_status study_close_trial(struct call *call, int64_t id);
enum eeg_status study_assign_scorer(struct call *call, int64_t id, int64_t scorer_id);

/* Only for drafts, so that no answer is ever lost. Imported marks go with their draft. */
enum eeg_status study_unassign_scorer(struct call *call, int64_t id, int64_t scorer_id);
enum eeg_status study_delete_trial(struct call *call, int64_t id);

/* What the caller may know of a trial. */
struct trial_view {
    struct trial trial;
    struct class_list classes;
    bool simulated;
    int64_t recordings_version;     /* Rises when a channel of one of them is corrected. */
    const struct trial_scorer *own; /* NULL where the caller does not score. */
    bool unblinded;                 /* The caller has seen its results, and can answer no more. */
    bool for_staff;                 /* Else what follows is empty, and the set-up is private. */
    bool blinded;
    int64_t flags;                  /* 0 while blinded. */
    struct text_list still_marking; /* Scorers to whom its items would give away others' marks. */
    int64_t corrected; /* Recordings whose channels were corrected after reading began. */
    struct id_list dataset_ids;
    struct scorer_list scorers;
};

enum eeg_status study_view_trial(struct call *call, int64_t id, struct trial_view *view);
enum eeg_status study_list_trials(struct call *call, struct page page, struct trial_view **views,
                                  size_t *count);

/* `readings` runs beside `list` for a scorer who has recordings to mark; else it is NULL. */
enum eeg_status study_trial_recordings(struct call *call, int64_t id, struct page page,
                                       struct recording_list *list, struct reading **readings);
