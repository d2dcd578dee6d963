#include "study/trials.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>

#include "store/clusterings.h"
#include "store/corrections.h"
#include "store/imports.h"
#include "store/items.h"
#include "store/rounds.h"
#include "store/trial_changes.h"
#include "study/blinding.h"
#include "study/classes.h"
#include "study/dealing.h"
#include "study/order.h"
#include "study/progress.h"
#include "study/training.h"

enum { MAX_INSTRUCTIONS = 10000, MAX_READERS_EACH = 1000 };

static enum eeg_status check_settings(struct call *call, struct trial_plan *plan)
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
    else if (trial->readers_per_recording > MAX_READERS_EACH)
        fault = "The readers_per_recording can be at most 1,000.";
    return fault ? CALL_FAIL(call, EEG_INVALID, "bad_trial", "%s", fault) : EEG_OK;
}

enum eeg_status must_exist(struct call *call, enum eeg_status found, const char *noun, int64_t id)
{
    if (found != EEG_NOT_FOUND) return found;
    return CALL_FAIL(call, EEG_INVALID, "unknown_id", "There is no %s with id %" PRId64 ".", noun,
                     id);
}

enum eeg_status check_plan(struct call *call, struct trial_plan *plan)
{
    struct clustering clustering;
    int64_t clustering_id = plan->trial.clustering_id;
    EEG_TRY(check_settings(call, plan));
    if (plan->trial.gold_id) return training_check(call, &plan->trial);
    if (!clustering_id) return EEG_OK;
    return must_exist(call, store_get_clustering(&call->txn, clustering_id, &clustering),
                      "clustering", clustering_id);
}

enum eeg_status add_sources(struct call *call, const struct trial_plan *plan)
{
    const struct trial *trial = &plan->trial;
    if (trial->gold_id) return training_set_up(call, trial);
    if (trial->clustering_id)
        return store_add_clustered_recordings(&call->txn, trial->id, trial->clustering_id);
    for (size_t i = 0; i < plan->dataset_ids.count; i++) {
        struct dataset dataset;
        int64_t id = plan->dataset_ids.ids[i];
        EEG_TRY(must_exist(call, store_get_dataset(&call->txn, id, &dataset), "dataset", id));
        EEG_TRY(store_add_trial_dataset(&call->txn, trial->id, id));
    }
    return EEG_OK;
}

enum eeg_status assign_scorers(struct call *call, const struct trial *trial,
                               struct id_list scorer_ids)
{
    bool any = false;
    for (size_t i = 0; i < scorer_ids.count; i++) {
        int64_t id = scorer_ids.ids[i];
        bool can_score, added, had_left;
        EEG_TRY(store_can_score(&call->txn, id, &can_score));
        if (!can_score) return must_exist(call, EEG_NOT_FOUND, "scorer", id);
        EEG_TRY(training_check_trainee(call, trial, id));
        EEG_TRY(store_assign_scorer(&call->txn, trial->id, id, &added));
        EEG_TRY(store_rejoin(&call->txn, trial->id, id, &had_left));
        any = any || added || had_left;
    }
    if (!any || trial->state == TRIAL_DRAFT) return EEG_OK;
    int64_t round;
    EEG_TRY(store_latest_round(&call->txn, trial->id, &round));
    if (round == 1) return settle_work(call, trial, true);
    return CALL_FAIL(call, EEG_CONFLICT, "panel_fixed",
                     "The first round is over, so nobody can join the panel.");
}

enum eeg_status study_add_trial(struct call *call, struct trial_plan *plan)
{
    struct txn *txn = &call->txn;
    struct trial *trial = &plan->trial;
    EEG_TRY(txn_write(txn));
    EEG_TRY(check_plan(call, plan));
    trial->state = TRIAL_DRAFT;
    if (!trial->instructions) trial->instructions = "";
    randombytes_buf(&trial->seed, sizeof trial->seed);
    EEG_TRY(store_add_trial(txn, trial, call->user.id));
    if (!trial->gold_id) EEG_TRY(set_classes(call, trial->id, plan->classes, plan->styles, false));
    EEG_TRY(add_sources(call, plan));
    EEG_TRY(assign_scorers(call, trial, plan->scorer_ids));
    return txn_commit(txn);
}

enum eeg_status begin_trial_change(struct call *call, int64_t id, struct trial *trial)
{
    EEG_TRY(txn_write(&call->txn));
    return store_get_trial(&call->txn, id, trial);
}

static enum eeg_status open_draft(struct call *call, const struct trial *trial)
{
    struct reader_list readers;
    int64_t active = 0;
    EEG_TRY(store_trial_readers(&call->txn, trial->id, &readers));
    for (size_t i = 0; i < readers.count; i++)
        active += !readers.items[i].deactivated;
    if (active < trial->readers_per_recording)
        return CALL_FAIL(call, EEG_CONFLICT, "too_few_scorers",
                         "Each recording is to have %" PRId64 " readers, and the trial has %" PRId64
                         ". Assign more first.",
                         trial->readers_per_recording, active);
    EEG_TRY(prepare_work(call, trial));
    return settle_work(call, trial, false);
}

enum eeg_status study_open_trial(struct call *call, int64_t id)
{
    struct trial trial;
    EEG_TRY(begin_trial_change(call, id, &trial));
    if (trial.archived)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_archived",
                         "The trial is archived. Restore it first.");
    if (trial.state == TRIAL_DRAFT) EEG_TRY(open_draft(call, &trial));
    EEG_TRY(store_set_trial_state(&call->txn, id, TRIAL_OPEN));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "open_trial", id, 0));
    return txn_commit(&call->txn);
}

enum eeg_status study_close_trial(struct call *call, int64_t id)
{
    struct trial trial;
    EEG_TRY(begin_trial_change(call, id, &trial));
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
    EEG_TRY(begin_trial_change(call, id, &trial));
    EEG_TRY(assign_scorers(call, &trial, (struct id_list){&scorer_id, 1}));
    return txn_commit(&call->txn);
}

static enum eeg_status hand_over_work(struct call *call, const struct trial *trial,
                                      int64_t scorer_id)
{
    bool scores;
    EEG_TRY(store_trial_has_scorer(&call->txn, trial->id, scorer_id, &scores));
    if (!scores)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "The trial has no such scorer.");
    EEG_TRY(store_leave(&call->txn, trial->id, scorer_id));
    EEG_TRY(settle_work(call, trial, false));
    return store_log_action(&call->txn, call->user.id, "hand_over_work", trial->id, 0);
}

enum eeg_status study_unassign_scorer(struct call *call, int64_t id, int64_t scorer_id,
                                      bool hand_over)
{
    struct trial trial;
    struct import_list imports;
    EEG_TRY(begin_trial_change(call, id, &trial));
    if (trial.state != TRIAL_DRAFT && !hand_over)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_draft",
                         "The trial has been opened, and may hold answers that this would lose. "
                         "Take the scorer off with hand_over=true, which keeps them.");
    EEG_TRY(store_list_imports(&call->txn, id, scorer_id, WHOLE_LIST, &imports));
    if (scorer_id && imports.count)
        return CALL_FAIL(call, EEG_CONFLICT, "imported_scorer",
                         "That scorer's marks were imported; remove the import instead.");
    EEG_TRY(trial.state == TRIAL_DRAFT ? store_unassign_scorer(&call->txn, id, scorer_id)
                                       : hand_over_work(call, &trial, scorer_id));
    return txn_commit(&call->txn);
}

enum eeg_status study_view_trial(struct call *call, int64_t id, struct trial_view *view)
{
    struct txn *txn = &call->txn;
    struct scorer_list own;
    bool scores;
    *view = (struct trial_view){.for_staff = call_is_staff(call), .seconds_left = -1};
    EEG_TRY(reach_trial(call, id, &view->trial, &scores));
    EEG_TRY(store_trial_classes(txn, id, &view->classes));
    EEG_TRY(store_trial_is_simulated(txn, id, &view->simulated));
    EEG_TRY(store_trial_scorers(txn, id, call->user.id, &own));
    view->own = scores ? own.items : NULL;
    if (scores)
        EEG_TRY(estimate_seconds_left(call, &view->trial, call->user.id, &view->seconds_left));
    EEG_TRY(store_latest_round(txn, id, &view->round));
    EEG_TRY(store_trial_version(txn, id, &view->recordings_version));
    if (!view->for_staff) return EEG_OK;
    EEG_TRY(store_count_trial_recordings(txn, id, &view->recordings));
    EEG_TRY(store_trial_has_answers(txn, id, &view->has_answers));
    EEG_TRY(store_corrected_since_reading(txn, id, &view->corrected));
    EEG_TRY(is_blind_to_results(call, id, &view->blinded));
    EEG_TRY(store_is_unblinded(txn, id, call->user.id, &view->unblinded));
    if (view->trial.mode == MODE_CLASSIFY && view->trial.state != TRIAL_CLOSED)
        EEG_TRY(store_scorers_still_marking(txn, id, &view->still_marking));
    if (view->trial.state != TRIAL_CLOSED)
        EEG_TRY(store_foreknowledge(txn, id, &view->foreknowing));
    if (!view->blinded) EEG_TRY(store_count_flags(txn, id, &view->flags));
    EEG_TRY(store_trial_datasets(txn, id, &view->dataset_ids));
    return store_trial_scorers(txn, id, 0, &view->scorers);
}

enum eeg_status study_list_trials(struct call *call, int64_t recording_id,
                                  enum archive_filter archived, struct page page,
                                  struct trial_view **views, size_t *count)
{
    struct id_list list;
    bool staff = call_is_staff(call);
    EEG_TRY(store_find_trials(&call->txn, staff ? 0 : call->user.id, staff ? recording_id : 0,
                              staff ? archived : NOT_ARCHIVED, page, &list));
    CALL_ALLOCATE(call, *views, list.count);
    for (*count = 0; *count < list.count; ++*count)
        EEG_TRY(study_view_trial(call, list.ids[*count], &(*views)[*count]));
    return EEG_OK;
}

static bool among(const struct id_list *sorted, int64_t id)
{
    return sorted->count && bsearch(&id, sorted->ids, sorted->count, sizeof id, compare_ids);
}

enum eeg_status list_own_recordings(struct call *call, int64_t id, int64_t scorer_id,
                                    struct page page, struct recording_list *list)
{
    struct id_list own;
    struct recording_list all;
    EEG_TRY(store_dealt_recordings(&call->txn, id, scorer_id, &own));
    EEG_TRY(store_trial_recordings(&call->txn, id, scorer_id, WHOLE_LIST, &all));
    *list = (struct recording_list){.items = all.items};
    for (size_t i = 0; i < all.count && (int64_t)list->count != page.limit; i++)
        if (among(&own, all.items[i].id) && page.offset-- <= 0)
            list->items[list->count++] = all.items[i];
    return EEG_OK;
}

enum eeg_status study_trial_recordings(struct call *call, int64_t id, bool mine, struct page page,
                                       struct recording_list *list, struct reading **readings)
{
    struct trial trial;
    struct id_list lacking = {0};
    bool scores;
    *readings = NULL;
    EEG_TRY(reach_trial(call, id, &trial, &scores));
    if (!call_is_staff(call)) EEG_TRY(reach_trial_to_answer(call, id, &trial));
    if (mine || !call_is_staff(call)) {
        EEG_TRY(list_own_recordings(call, id, call->user.id, page, list));
    } else {
        EEG_TRY(store_trial_recordings(&call->txn, id, call->user.id, page, list));
        if (scores) EEG_TRY(store_undealt_recordings(&call->txn, id, call->user.id, &lacking));
    }
    EEG_TRY(hide_file_names(call, list));
    if (!scores || lacking.count || !trial_takes_marks(&trial) || trial.state == TRIAL_DRAFT)
        return EEG_OK;
    CALL_ALLOCATE(call, *readings, list->count);
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(
            store_get_reading(&call->txn, id, call->user.id, list->items[i].id, &(*readings)[i]));
    return EEG_OK;
}
