#include "study/trials.h"

#include <inttypes.h>
#include <sodium.h>

#include "store/clusterings.h"
#include "store/corrections.h"
#include "store/imports.h"
#include "store/items.h"
#include "study/blinding.h"
#include "study/classes.h"
#include "study/order.h"
#include "study/training.h"

enum { MAX_INSTRUCTIONS = 10000 };

static enum eeg_status check_plan(struct call *call, struct trial_plan *plan)
{
    struct trial *trial = &plan->trial;
    EEG_TRY(check_name(call, "trial's name", &trial->name, MAX_NAME_LENGTH));
    EEG_TRY(check_length(call, "text of the instructions", trial->instructions, MAX_INSTRUCTIONS));
    const char *fault = NULL;
    if (trial->gold_id && (trial->clustering_id || plan->dataset_ids.count || plan->classes.texts))
        fault = "A training trial has its gold standard's recordings and classes, and takes no "
                "dataset_ids, clustering_id or classes.";
    else if (!trial->gold_id && trial->mode == MODE_CLASSIFY &&
             (!trial->clustering_id || plan->dataset_ids.count))
        fault = "A classify trial takes a clustering_id, and no dataset_ids.";
    else if (trial->mode != MODE_CLASSIFY && trial->clustering_id)
        fault = "Only a classify trial takes a clustering_id.";
    else if (!trial->gold_id && trial->mode != MODE_CLASSIFY && !plan->dataset_ids.count)
        fault = "The trial needs at least one dataset in dataset_ids.";
    else if (!(trial->repeat_fraction >= 0 && trial->repeat_fraction <= 1))
        fault = "The repeat_fraction must be from 0 to 1.";
    else if (trial_takes_marks(trial) &&
             (trial->repeat_fraction > 0 || trial->practice_items || trial->ask_confidence))
        fault = "Only classify and classify_recording trials have items, and so take "
                "repeat_fraction, practice_items and ask_confidence.";
    else if (trial->ask_criteria && trial->mode != MODE_CLASSIFY)
        fault = "Only a classify trial takes ask_criteria.";
    return fault ? CALL_FAIL(call, EEG_INVALID, "bad_trial", "%s", fault) : EEG_OK;
}

/* What a request's body names but does not exist is bad input, not a missing resource. */
static enum eeg_status must_exist(struct call *call, enum eeg_status found, const char *noun,
                                  int64_t id)
{
    if (found != EEG_NOT_FOUND) return found;
    return CALL_FAIL(call, EEG_INVALID, "unknown_id", "There is no %s with id %" PRId64 ".", noun,
                     id);
}

static enum eeg_status assign(struct call *call, const struct trial *trial, int64_t scorer_id)
{
    bool can_score, added;
    EEG_TRY(store_can_score(&call->txn, scorer_id, &can_score));
    if (!can_score) return must_exist(call, EEG_NOT_FOUND, "scorer", scorer_id);
    EEG_TRY(training_check_trainee(call, trial, scorer_id));
    EEG_TRY(store_assign_scorer(&call->txn, trial->id, scorer_id, &added));
    return added && trial->state != TRIAL_DRAFT ? deal_work(call, trial, scorer_id) : EEG_OK;
}

enum eeg_status study_add_trial(struct call *call, struct trial_plan *plan)
{
    struct txn *txn = &call->txn;
    struct trial *trial = &plan->trial;
    EEG_TRY(check_plan(call, plan));
    trial->state = TRIAL_DRAFT;
    if (!trial->instructions) trial->instructions = "";
    randombytes_buf(&trial->seed, sizeof trial->seed);

    EEG_TRY(txn_write(txn));
    struct clustering clustering;
    if (trial->clustering_id)
        EEG_TRY(must_exist(call, store_get_clustering(txn, trial->clustering_id, &clustering),
                           "clustering", trial->clustering_id));
    if (trial->gold_id) EEG_TRY(training_check(call, trial));
    EEG_TRY(store_add_trial(txn, trial, call->user.id));
    EEG_TRY(trial->gold_id ? training_set_up(call, trial)
                           : add_classes(call, trial->id, plan->classes));
    for (size_t i = 0; i < plan->dataset_ids.count; i++) {
        struct dataset dataset;
        int64_t id = plan->dataset_ids.ids[i];
        EEG_TRY(must_exist(call, store_get_dataset(txn, id, &dataset), "dataset", id));
        EEG_TRY(store_add_trial_dataset(txn, trial->id, id));
    }
    for (size_t i = 0; i < plan->scorer_ids.count; i++)
        EEG_TRY(assign(call, trial, plan->scorer_ids.ids[i]));
    return txn_commit(txn);
}

static enum eeg_status begin_change(struct call *call, int64_t id, struct trial *trial)
{
    EEG_TRY(txn_write(&call->txn));
    return store_get_trial(&call->txn, id, trial);
}

static enum eeg_status open_draft(struct call *call, const struct trial *trial)
{
    struct recording_list any;
    struct scorer_list scorers;
    EEG_TRY(store_trial_recordings(&call->txn, trial->id, 0, (struct page){.limit = 1}, &any));
    if (any.count == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_trial", "There is nothing to score: %s.",
                         trial->clustering_id ? "the clustering kept no cluster"
                                              : "the trial's datasets hold no recording");
    if (!trial_takes_marks(trial)) EEG_TRY(make_items(call, trial));
    EEG_TRY(store_trial_scorers(&call->txn, trial->id, 0, &scorers));
    for (size_t i = 0; i < scorers.count; i++)
        if (!kind_is_imported(scorers.items[i].kind))
            EEG_TRY(deal_work(call, trial, scorers.items[i].id));
    return EEG_OK;
}

enum eeg_status study_open_trial(struct call *call, int64_t id)
{
    struct trial trial;
    EEG_TRY(begin_change(call, id, &trial));
    if (trial.state == TRIAL_DRAFT) EEG_TRY(open_draft(call, &trial));
    EEG_TRY(store_set_trial_state(&call->txn, id, TRIAL_OPEN));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "open_trial", id, 0));
    return txn_commit(&call->txn);
}

enum eeg_status study_close_trial(struct call *call, int64_t id)
{
    struct trial trial;
    EEG_TRY(begin_change(call, id, &trial));
    if (trial.state == TRIAL_DRAFT)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_open",
                         "The trial is not open: it is still a draft.");
    EEG_TRY(store_set_trial_state(&call->txn, id, TRIAL_CLOSED));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "close_trial", id, 0));
    return txn_commit(&call->txn);
}

enum eeg_status study_assign_scorer(struct call *call, int64_t id, int64_t scorer_id)
{
    struct trial trial;
    EEG_TRY(begin_change(call, id, &trial));
    EEG_TRY(assign(call, &trial, scorer_id));
    return txn_commit(&call->txn);
}

static enum eeg_status begin_draft_change(struct call *call, int64_t id)
{
    struct trial trial;
    EEG_TRY(begin_change(call, id, &trial));
    if (trial.state == TRIAL_DRAFT) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "trial_not_draft",
                     "The trial has been opened, and may hold answers that this would lose.");
}

enum eeg_status study_unassign_scorer(struct call *call, int64_t id, int64_t scorer_id)
{
    EEG_TRY(begin_draft_change(call, id));
    struct import_list imports;
    EEG_TRY(store_list_imports(&call->txn, id, scorer_id, WHOLE_LIST, &imports));
    if (imports.count)
        return CALL_FAIL(call, EEG_CONFLICT, "imported_scorer",
                         "That scorer's marks were imported; remove the import instead.");
    EEG_TRY(store_unassign_scorer(&call->txn, id, scorer_id));
    return txn_commit(&call->txn);
}

enum eeg_status study_delete_trial(struct call *call, int64_t id)
{
    EEG_TRY(begin_draft_change(call, id));
    struct import_list imports;
    EEG_TRY(store_list_imports(&call->txn, id, 0, WHOLE_LIST, &imports));
    for (size_t i = 0; i < imports.count; i++)
        EEG_TRY(store_delete_import(&call->txn, id, imports.items[i].scorer_id));
    EEG_TRY(store_delete_trial(&call->txn, id));
    if (imports.count) EEG_TRY(store_plan_purge(&call->txn));
    EEG_TRY(txn_commit(&call->txn));
    return imports.count ? store_purge(&call->txn) : EEG_OK;
}

enum eeg_status study_view_trial(struct call *call, int64_t id, struct trial_view *view)
{
    struct txn *txn = &call->txn;
    struct scorer_list own;
    bool scores;
    *view = (struct trial_view){.for_staff = call_is_staff(call)};
    EEG_TRY(reach_trial(call, id, &view->trial, &scores));
    EEG_TRY(store_trial_classes(txn, id, &view->classes));
    EEG_TRY(store_trial_is_simulated(txn, id, &view->simulated));
    EEG_TRY(store_trial_scorers(txn, id, call->user.id, &own));
    view->own = scores ? own.items : NULL;
    EEG_TRY(store_trial_version(txn, id, &view->recordings_version));
    if (!view->for_staff) return EEG_OK;
    EEG_TRY(store_corrected_since_reading(txn, id, &view->corrected));
    EEG_TRY(is_blind_to_results(call, id, &view->blinded));
    EEG_TRY(store_is_unblinded(txn, id, call->user.id, &view->unblinded));
    if (view->trial.mode == MODE_CLASSIFY && view->trial.state != TRIAL_CLOSED)
        EEG_TRY(store_scorers_still_marking(txn, id, &view->still_marking));
    if (!view->blinded) EEG_TRY(store_count_flags(txn, id, &view->flags));
    EEG_TRY(store_trial_datasets(txn, id, &view->dataset_ids));
    return store_trial_scorers(txn, id, 0, &view->scorers);
}

enum eeg_status study_list_trials(struct call *call, struct page page, struct trial_view **views,
                                  size_t *count)
{
    struct id_list list;
    EEG_TRY(store_list_trials(&call->txn, call_is_staff(call) ? 0 : call->user.id, page, &list));
    CALL_ALLOCATE(call, *views, list.count);
    for (*count = 0; *count < list.count; ++*count)
        EEG_TRY(study_view_trial(call, list.ids[*count], &(*views)[*count]));
    return EEG_OK;
}

enum eeg_status study_trial_recordings(struct call *call, int64_t id, struct page page,
                                       struct recording_list *list, struct reading **readings)
{
    struct trial trial;
    bool scores;
    *readings = NULL;
    EEG_TRY(reach_trial(call, id, &trial, &scores));
    if (!call_is_staff(call)) EEG_TRY(reach_trial_to_answer(call, id, &trial));
    EEG_TRY(store_trial_recordings(&call->txn, id, call->user.id, page, list));
    EEG_TRY(hide_file_names(call, list));
    if (!scores || !trial_takes_marks(&trial) || trial.state == TRIAL_DRAFT) return EEG_OK;
    CALL_ALLOCATE(call, *readings, list->count);
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(
            store_get_reading(&call->txn, id, call->user.id, list->items[i].id, &(*readings)[i]));
    return EEG_OK;
}
