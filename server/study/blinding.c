#include "study/blinding.h"

#include <stdlib.h>

#include "store/clusterings.h"
#include "store/families.h"
#include "store/rounds.h"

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

/* `families` are in order. */
static bool among(const struct id_list *families, int64_t family)
{
    return families->count > 0 &&
           bsearch(&family, families->ids, families->count, sizeof family, compare_ids);
}

/* The first of `trials` that holds any of these families, or 0. */
static enum eeg_status first_on_families(struct call *call, const struct id_list *trials,
                                         const struct id_list *families, int64_t *trial_id)
{
    struct id_list read;
    *trial_id = 0;
    for (size_t i = 0; i < trials->count && !*trial_id; i++) {
        EEG_TRY(store_trial_families(&call->txn, trials->ids[i], &read));
        for (size_t j = 0; j < families->count; j++)
            if (among(&read, families->ids[j])) *trial_id = trials->ids[i];
    }
    return EEG_OK;
}

/* The first trial that the caller has yet to finish on any of these families, or 0. */
static enum eeg_status find_unfinished(struct call *call, const struct id_list *families,
                                       int64_t *trial_id)
{
    struct id_list unfinished;
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    return first_on_families(call, &unfinished, families, trial_id);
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

static void blank(struct recording *recording)
{
    recording->blind = true;
    recording->name = recording->patient = NULL;
    recording->patient_id = recording->parent_id = recording->parent_offset_us = 0;
    recording->labels = (struct label_list){0};
}

enum eeg_status hide_file_names(struct call *call, struct recording_list *list)
{
    struct id_list unfinished, read;
    if (!call_is_staff(call)) {
        for (size_t i = 0; i < list->count; i++)
            blank(&list->items[i]);
        return EEG_OK;
    }
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    for (size_t t = 0; t < unfinished.count; t++) {
        EEG_TRY(store_trial_families(&call->txn, unfinished.ids[t], &read));
        for (size_t i = 0; i < list->count; i++)
            if (among(&read, list->items[i].family_id)) blank(&list->items[i]);
    }
    return EEG_OK;
}

/* The trials whose restrictions hold for the caller, if they are open. Staff are free of a trial
 * once they have finished it. */
static enum eeg_status binding_trials(struct call *call, struct id_list *trials)
{
    return call_is_staff(call) ? store_unfinished_trials(&call->txn, call->user.id, trials)
                               : store_list_trials(&call->txn, call->user.id, WHOLE_LIST, trials);
}

enum eeg_status hide_details(struct call *call, struct recording_list *list)
{
    struct id_list trials, read;
    EEG_TRY(binding_trials(call, &trials));
    for (size_t t = 0; t < trials.count; t++) {
        struct trial trial;
        EEG_TRY(store_get_trial(&call->txn, trials.ids[t], &trial));
        if (trial.state != TRIAL_OPEN || !trial.hide_age_and_state) continue;
        EEG_TRY(store_trial_families(&call->txn, trial.id, &read));
        for (size_t i = 0; i < list->count; i++) {
            if (!among(&read, list->items[i].family_id)) continue;
            list->items[i].age_months = -1;
            list->items[i].state = NULL;
        }
    }
    return hide_file_names(call, list);
}

enum eeg_status reach_samples(struct call *call, int64_t id, struct recording *recording)
{
    struct id_list own = {0};
    if (!call_is_staff(call))
        EEG_TRY(store_trials_of_recording(&call->txn, call->user.id, id, &own));
    if (!call_is_staff(call) && own.count == 0)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "There is no such recording.");
    return store_get_recording(&call->txn, id, recording);
}

enum eeg_status reach_recording(struct call *call, int64_t id, struct recording *recording)
{
    EEG_TRY(reach_samples(call, id, recording));
    return hide_details(call, &(struct recording_list){recording, 1});
}

enum eeg_status reach_split_view(struct call *call, int64_t recording_id)
{
    struct id_list own, binding;
    EEG_TRY(store_trials_of_recording(&call->txn, call->user.id, recording_id, &own));
    EEG_TRY(binding_trials(call, &binding));
    for (size_t i = 0; i < own.count; i++) {
        struct trial trial;
        EEG_TRY(store_get_trial(&call->txn, own.ids[i], &trial));
        if (trial.no_split_view && id_list_holds(&binding, trial.id))
            return CALL_FAIL(
                call, EEG_FORBIDDEN, "no_split_view",
                "A trial in which you read this recording does not allow the split view.");
    }
    return EEG_OK;
}

static enum eeg_status reach_families(struct call *call, const struct id_list *families)
{
    int64_t blinder;
    if (!call_is_staff(call))
        return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                         "A file's name, labels and own annotations are hidden from scorers.");
    EEG_TRY(find_unfinished(call, families, &blinder));
    return refuse_until_finished(call, blinder);
}

enum eeg_status reach_details(struct call *call, int64_t recording_id)
{
    struct recording recording;
    EEG_TRY(reach_samples(call, recording_id, &recording));
    return reach_families(call, &(struct id_list){&recording.family_id, 1});
}

enum eeg_status reach_dataset_details(struct call *call, int64_t dataset_id)
{
    struct dataset dataset;
    struct id_list families;
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    EEG_TRY(store_dataset_families(&call->txn, dataset_id, &families));
    return reach_families(call, &families);
}

enum eeg_status reach_trial_details(struct call *call, int64_t trial_id)
{
    struct trial trial;
    struct id_list families;
    bool scores;
    EEG_TRY(reach_trial(call, trial_id, &trial, &scores));
    EEG_TRY(store_trial_families(&call->txn, trial_id, &families));
    return reach_families(call, &families);
}

enum eeg_status reach_gold_recordings(struct call *call, const struct gold_recording_list *list)
{
    struct id_list unfinished;
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    if (call_is_staff(call) && unfinished.count == 0) return EEG_OK;
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(reach_details(call, list->items[i].recording_id));
    return EEG_OK;
}

static enum eeg_status look_at_details(struct call *call, int64_t recording_id, const char *action)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_details(call, recording_id));
    EEG_TRY(store_log_action(&call->txn, call->user.id, action, 0, recording_id));
    return txn_commit(&call->txn);
}

enum eeg_status reach_file_events(struct call *call, int64_t recording_id)
{
    return look_at_details(call, recording_id, "view_events");
}

enum eeg_status reach_job_result(struct call *call, int64_t recording_id)
{
    return look_at_details(call, recording_id, "view_job_result");
}

/* The unfinished trial that keeps this one's results from a member of staff, or 0. */
static enum eeg_status find_blinder(struct call *call, int64_t trial_id, int64_t *blinder)
{
    struct id_list unfinished, families;
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    *blinder = id_list_holds(&unfinished, trial_id) ? trial_id : 0;
    if (*blinder || unfinished.count == 0) return EEG_OK;
    EEG_TRY(store_trial_families(&call->txn, trial_id, &families));
    return find_unfinished(call, &families, blinder);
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

enum eeg_status make_answers_final(struct call *call, const struct trial *trial)
{
    struct clustering clustering;
    struct id_list unfinished;
    if (trial->state == TRIAL_DRAFT) return EEG_OK;
    EEG_TRY(store_set_unblinded(&call->txn, trial->id, call->user.id));
    if (!trial->clustering_id) return EEG_OK;
    EEG_TRY(store_get_clustering(&call->txn, trial->clustering_id, &clustering));
    EEG_TRY(store_unfinished_trials(&call->txn, call->user.id, &unfinished));
    if (id_list_holds(&unfinished, clustering.trial_id)) return EEG_OK;
    return store_set_unblinded(&call->txn, clustering.trial_id, call->user.id);
}

enum eeg_status reach_results(struct call *call, int64_t trial_id, const char *action,
                              struct trial *trial)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_totals(call, trial_id, trial));
    EEG_TRY(make_answers_final(call, trial));
    EEG_TRY(store_log_action(&call->txn, call->user.id, action, trial_id, 0));
    return txn_commit(&call->txn);
}

enum eeg_status reach_earlier_answers(struct call *call, int64_t trial_id)
{
    struct text_list blind_work;
    EEG_TRY(store_blind_work_nearby(&call->txn, trial_id, call->user.id, &blind_work));
    if (blind_work.count == 0) return EEG_OK;
    return CALL_FAIL(call, EEG_FORBIDDEN, "blinded",
                     "Finish scoring in '%s' first: this round shows others' answers on the "
                     "same recordings.",
                     blind_work.texts[0]);
}

enum eeg_status find_feedback_blinder(struct call *call, int64_t trial_id, int64_t scorer_id,
                                      int64_t *blinder)
{
    struct id_list unfinished, families;
    size_t blind = 0;
    EEG_TRY(store_unfinished_trials(&call->txn, scorer_id, &unfinished));
    for (size_t i = 0; i < unfinished.count; i++) {
        struct trial trial;
        EEG_TRY(store_get_trial(&call->txn, unfinished.ids[i], &trial));
        if (!trial.gold_id && trial.id != trial_id) unfinished.ids[blind++] = trial.id;
    }
    unfinished.count = blind;
    EEG_TRY(store_trial_families(&call->txn, trial_id, &families));
    return first_on_families(call, &unfinished, &families, blinder);
}
