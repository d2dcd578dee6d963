#include "study/blinding.h"

enum eeg_status reach_trial(struct call *call, int64_t id, struct trial *trial, bool *scores)
{
    EEG_TRY(store_get_trial(&call->txn, id, trial));
    EEG_TRY(store_trial_has_scorer(&call->txn, id, call->user.id, scores));
    if (*scores || call_is_staff(call)) return EEG_OK;
    return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "There is no such trial.");
}

enum eeg_status reach_trial_as_scorer(struct call *call, int64_t id, struct trial *trial)
{
    bool scores;
    EEG_TRY(reach_trial(call, id, trial, &scores));
    if (scores) return EEG_OK;
    return CALL_FAIL(call, EEG_FORBIDDEN, "not_a_scorer", "You are not a scorer in this trial.");
}

enum eeg_status reach_trial_to_answer(struct call *call, int64_t id, struct trial *trial)
{
    EEG_TRY(reach_trial_as_scorer(call, id, trial));
    if (trial->state != TRIAL_OPEN)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_open", "The trial is not open: it is %s.",
                         trial->state == TRIAL_DRAFT ? "still a draft" : "closed");
    bool unblinded;
    EEG_TRY(store_is_unblinded(&call->txn, id, call->user.id, &unblinded));
    if (!unblinded) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "unblinded",
                     "You have seen this trial's results, so your answers in it are final.");
}

/* The first of `unfinished` that `test` links to `subject_id`, or 0. */
static enum eeg_status first_linked(struct call *call, const struct id_list *unfinished,
                                    int64_t subject_id,
                                    enum eeg_status (*test)(struct txn *, int64_t, int64_t, bool *),
                                    int64_t *trial_id)
{
    *trial_id = 0;
    for (size_t i = 0; i < unfinished->count && !*trial_id; i++) {
        bool linked;
        EEG_TRY(test(&call->txn, unfinished->ids[i], subject_id, &linked));
        if (linked) *trial_id = unfinished->ids[i];
    }
    return EEG_OK;
}

static enum eeg_status refuse_until_finished(struct call *call, int64_t unfinished_id)
{
    if (!unfinished_id) return EEG_OK;
    struct trial trial;
    EEG_TRY(store_get_trial(&call->txn, unfinished_id, &trial));
    return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                     "This is hidden from you until you have finished scoring in '%s'.",
                     trial.name);
}

enum eeg_status hide_file_names(struct call *call, struct recording_list *list)
{
    struct id_list unfinished = {0};
    if (call_is_staff(call))
        EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    for (size_t i = 0; i < list->count; i++) {
        struct recording *recording = &list->items[i];
        int64_t blinder;
        EEG_TRY(
            first_linked(call, &unfinished, recording->id, store_trial_has_recording, &blinder));
        if (blinder || !call_is_staff(call)) recording->name = NULL;
    }
    return EEG_OK;
}

enum eeg_status reach_recording(struct call *call, int64_t id, struct recording *recording)
{
    struct id_list own = {0};
    if (!call_is_staff(call))
        EEG_TRY(store_trials_of_recording(&call->txn, call->user.id, id, &own));
    if (!call_is_staff(call) && own.count == 0)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "There is no such recording.");
    EEG_TRY(store_get_recording(&call->txn, id, recording));
    return hide_file_names(call, &(struct recording_list){recording, 1});
}

struct restrictions {
    bool no_split_view, hide_age_and_state;
};

/* The strictest of the open trials in which the caller reads this recording. Staff are free of a
 * trial once they have finished it. */
static enum eeg_status find_restrictions(struct call *call, int64_t recording_id,
                                         struct restrictions *strictest)
{
    struct id_list own, unfinished = {0};
    *strictest = (struct restrictions){0};
    EEG_TRY(store_trials_of_recording(&call->txn, call->user.id, recording_id, &own));
    if (call_is_staff(call))
        EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    for (size_t i = 0; i < own.count; i++) {
        struct trial trial;
        if (call_is_staff(call) && !id_list_holds(&unfinished, own.ids[i])) continue;
        EEG_TRY(store_get_trial(&call->txn, own.ids[i], &trial));
        strictest->no_split_view |= trial.no_split_view;
        strictest->hide_age_and_state |= trial.hide_age_and_state;
    }
    return EEG_OK;
}

enum eeg_status hide_age_and_state(struct call *call, struct recording *recording)
{
    struct restrictions restrictions;
    EEG_TRY(find_restrictions(call, recording->id, &restrictions));
    if (restrictions.hide_age_and_state) {
        recording->age_months = -1;
        recording->state = NULL;
    }
    return EEG_OK;
}

enum eeg_status reach_split_view(struct call *call, int64_t recording_id)
{
    struct restrictions restrictions;
    EEG_TRY(find_restrictions(call, recording_id, &restrictions));
    if (!restrictions.no_split_view) return EEG_OK;
    return CALL_FAIL(call, EEG_FORBIDDEN, "no_split_view",
                     "A trial in which you read this recording does not allow the split view.");
}

enum eeg_status reach_file_events(struct call *call, int64_t recording_id)
{
    struct recording recording;
    struct id_list unfinished;
    int64_t blinder;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_recording(call, recording_id, &recording));
    if (!call_is_staff(call))
        return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                         "A file's own annotations are hidden from scorers.");
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    EEG_TRY(first_linked(call, &unfinished, recording_id, store_trial_has_recording, &blinder));
    EEG_TRY(refuse_until_finished(call, blinder));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "view_events", 0, recording_id));
    return txn_commit(&call->txn);
}

/* The unfinished trial that keeps this one's results from a member of staff, or 0. */
static enum eeg_status find_blinder(struct call *call, int64_t trial_id, int64_t *blinder)
{
    struct id_list unfinished;
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    if (!id_list_holds(&unfinished, trial_id))
        return first_linked(call, &unfinished, trial_id, store_trials_share_recordings, blinder);
    *blinder = trial_id;
    return EEG_OK;
}

enum eeg_status is_blind_to_results(struct call *call, int64_t trial_id, bool *blind)
{
    int64_t blinder = trial_id;
    if (call_is_staff(call)) EEG_TRY(find_blinder(call, trial_id, &blinder));
    *blind = blinder != 0;
    return EEG_OK;
}

enum eeg_status reach_totals(struct call *call, int64_t trial_id, struct trial *trial)
{
    bool scores;
    int64_t blinder;
    EEG_TRY(reach_trial(call, trial_id, trial, &scores));
    if (!call_is_staff(call))
        return CALL_FAIL(call, EEG_FORBIDDEN, "blinded", "Results are hidden from scorers.");
    EEG_TRY(find_blinder(call, trial_id, &blinder));
    return refuse_until_finished(call, blinder);
}

enum eeg_status reach_results(struct call *call, int64_t trial_id, const char *action,
                              struct trial *trial)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_totals(call, trial_id, trial));
    if (trial->state != TRIAL_DRAFT)
        EEG_TRY(store_set_unblinded(&call->txn, trial_id, call->user.id));
    EEG_TRY(store_log_action(&call->txn, call->user.id, action, trial_id, 0));
    return txn_commit(&call->txn);
}
