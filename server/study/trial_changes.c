#include "study/trial_changes.h"

#include "base/text.h"
#include "store/imports.h"
#include "store/rounds.h"
#include "store/work.h"
#include "study/blinding.h"
#include "study/classes.h"
#include "study/dealing.h"
#include "study/training.h"

enum eeg_status study_begin_edit(struct call *call, int64_t id, struct trial_plan *plan)
{
    *plan = (struct trial_plan){0};
    EEG_TRY(begin_trial_change(call, id, &plan->trial));
    return store_trial_datasets(&call->txn, id, &plan->dataset_ids);
}

static bool holds_all(const struct id_list *list, const struct id_list *part)
{
    for (size_t i = 0; i < part->count; i++)
        if (!id_list_holds(list, part->ids[i])) return false;
    return true;
}

/* Each of these three gives the API's name for the first setting of its kind that differs. */
static const char *changed_source(const struct trial_plan *old, const struct trial_plan *new)
{
    if (old->trial.clustering_id != new->trial.clustering_id) return "clustering_id";
    if (old->trial.gold_id != new->trial.gold_id) return "gold_id";
    bool same = holds_all(&old->dataset_ids, &new->dataset_ids) &&
                holds_all(&new->dataset_ids, &old->dataset_ids);
    return same ? NULL : "dataset_ids";
}

static const char *changed_dealing(const struct trial *old, const struct trial *new)
{
    if (old->mode != new->mode) return "mode";
    if (old->order != new->order) return "order";
    if (old->repeat_fraction != new->repeat_fraction) return "repeat_fraction";
    if (old->practice_items != new->practice_items) return "practice_items";
    return old->readers_per_recording != new->readers_per_recording ? "readers_per_recording"
                                                                    : NULL;
}

static const char *changed_reading(const struct trial *old, const struct trial *new)
{
    if (old->ask_confidence != new->ask_confidence) return "ask_confidence";
    if (old->ask_criteria != new->ask_criteria) return "ask_criteria";
    if (old->hide_age_and_state != new->hide_age_and_state) return "hide_age_and_state";
    return text_same(old->display_limits, new->display_limits) ? NULL : "display_limits";
}

static enum eeg_status refuse_locked(struct call *call, const char *setting, const char *since)
{
    if (!setting) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "setting_locked",
                     "'%s' cannot change now that the trial %s. Copy the trial to start afresh.",
                     setting, since);
}

static enum eeg_status check_locks(struct call *call, const struct trial_plan *old,
                                   const struct trial_plan *new, bool has_answers)
{
    if (old->trial.state == TRIAL_DRAFT) {
        if (!has_answers) return EEG_OK;
        const char *setting = trial_takes_marks(&new->trial) ? changed_source(old, new) : "mode";
        return refuse_locked(call, setting, "holds imported marks");
    }
    EEG_TRY(refuse_locked(call, changed_dealing(&old->trial, &new->trial), "has been opened"));
    EEG_TRY(refuse_locked(call, changed_source(old, new), "has been opened"));
    return refuse_locked(call, has_answers ? changed_reading(&old->trial, &new->trial) : NULL,
                         "has answers");
}

static enum eeg_status change_sources(struct call *call, const struct trial *old,
                                      const struct trial_plan *plan)
{
    const struct trial *trial = &plan->trial;
    EEG_TRY(store_clear_sources(&call->txn, trial->id,
                                trial->clustering_id || trial->gold_id || old->clustering_id ||
                                    old->gold_id));
    if (trial->gold_id) EEG_TRY(store_clear_classes(&call->txn, trial->id));
    return add_sources(call, plan);
}

static enum eeg_status change_scorers(struct call *call, const struct trial_plan *plan)
{
    const struct trial *trial = &plan->trial;
    struct reader_list readers;
    struct id_list kept = {0}, joining = {0};
    EEG_TRY(store_trial_readers(&call->txn, trial->id, &readers));
    CALL_ALLOCATE(call, kept.ids, readers.count);
    for (size_t i = 0; i < readers.count; i++) {
        int64_t id = readers.items[i].id;
        if (readers.items[i].left) continue;
        if (plan->scorer_ids.ids && !id_list_holds(&plan->scorer_ids, id)) {
            EEG_TRY(study_unassign_scorer(call, trial->id, id, false));
            continue;
        }
        if (trial->state == TRIAL_DRAFT) EEG_TRY(training_check_trainee(call, trial, id));
        kept.ids[kept.count++] = id;
    }
    CALL_ALLOCATE(call, joining.ids, plan->scorer_ids.count);
    for (size_t i = 0; plan->scorer_ids.ids && i < plan->scorer_ids.count; i++)
        if (!id_list_holds(&kept, plan->scorer_ids.ids[i]))
            joining.ids[joining.count++] = plan->scorer_ids.ids[i];
    return assign_scorers(call, trial, joining);
}

static enum eeg_status log_and_commit(struct call *call, const char *action, int64_t id)
{
    EEG_TRY(store_log_action(&call->txn, call->user.id, action, id, 0));
    return txn_commit(&call->txn);
}

enum eeg_status study_edit_trial(struct call *call, struct trial_plan *plan)
{
    struct txn *txn = &call->txn;
    struct trial *trial = &plan->trial;
    struct trial_plan old = {0};
    bool has_answers;
    EEG_TRY(store_get_trial(txn, trial->id, &old.trial));
    EEG_TRY(store_trial_datasets(txn, trial->id, &old.dataset_ids));
    EEG_TRY(store_trial_has_answers(txn, trial->id, &has_answers));
    EEG_TRY(check_locks(call, &old, plan, has_answers));
    EEG_TRY(check_plan(call, plan));
    EEG_TRY(store_update_trial(txn, trial));
    if (changed_source(&old, plan)) EEG_TRY(change_sources(call, &old.trial, plan));
    if (plan->classes.texts)
        EEG_TRY(set_classes(call, trial->id, plan->classes, plan->styles, has_answers));
    EEG_TRY(change_scorers(call, plan));
    return log_and_commit(call, "edit_trial", trial->id);
}

enum eeg_status study_copy_trial(struct call *call, int64_t id, const char *name, int64_t *copy_id)
{
    struct trial_plan plan;
    struct class_list classes;
    EEG_TRY(study_begin_edit(call, id, &plan));
    EEG_TRY(store_panel_to_copy(&call->txn, id, &plan.scorer_ids));
    EEG_TRY(store_trial_classes(&call->txn, id, &classes));
    if (!plan.trial.gold_id) {
        CALL_ALLOCATE(call, plan.classes.texts, classes.count);
        for (size_t i = 0; i < classes.count; i++)
            plan.classes.texts[plan.classes.count++] = classes.items[i].name;
        plan.styles = classes.items;
    }
    const char *marked = arena_format(&call->arena, "%s (copy)", plan.trial.name);
    if (!marked) return EEG_FAIL_MEMORY(&call->err);
    if (name)
        plan.trial.name = name;
    else if (text_characters(marked) <= MAX_NAME_LENGTH)
        plan.trial.name = marked;
    EEG_TRY(study_add_trial(call, &plan));
    *copy_id = plan.trial.id;
    EEG_TRY(store_copy_trial_recordings(&call->txn, id, *copy_id));
    return log_and_commit(call, "copy_trial", id);
}

enum eeg_status study_archive_trial(struct call *call, int64_t id, bool archived)
{
    struct trial trial;
    EEG_TRY(begin_trial_change(call, id, &trial));
    if (archived && trial.state == TRIAL_OPEN) EEG_TRY(study_close_trial(call, id));
    EEG_TRY(store_set_archived(&call->txn, id, archived));
    return log_and_commit(call, archived ? "archive_trial" : "unarchive_trial", id);
}

static enum eeg_status check_extensible(struct call *call, const struct trial *trial)
{
    int64_t round;
    EEG_TRY(store_latest_round(&call->txn, trial->id, &round));
    const char *why = NULL;
    if (round > 1) why = "its first round is over";
    if (trial->clustering_id) why = "its events are those of a saved clustering";
    if (trial->gold_id) why = "its recordings are those of a gold standard";
    if (!why) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "recordings_fixed",
                     "This trial takes no more recordings: %s.", why);
}

enum eeg_status study_add_trial_recordings(struct call *call, int64_t id,
                                           struct id_list dataset_ids, struct id_list recording_ids)
{
    struct txn *txn = &call->txn;
    struct trial_plan plan = {.dataset_ids = dataset_ids};
    EEG_TRY(begin_trial_change(call, id, &plan.trial));
    EEG_TRY(check_extensible(call, &plan.trial));
    if (dataset_ids.count + recording_ids.count == 0)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Give dataset_ids, recording_ids or both.");
    EEG_TRY(add_sources(call, &plan));
    for (size_t i = 0; i < recording_ids.count; i++) {
        struct recording recording;
        int64_t recording_id = recording_ids.ids[i];
        EEG_TRY(must_exist(call, store_get_recording(txn, recording_id, &recording), "recording",
                           recording_id));
        EEG_TRY(store_add_trial_recording(txn, id, recording_id));
    }
    if (plan.trial.state != TRIAL_DRAFT) {
        if (!trial_takes_marks(&plan.trial)) EEG_TRY(store_add_missing_items(txn, id));
        EEG_TRY(settle_work(call, &plan.trial, false));
    }
    return log_and_commit(call, "add_trial_recordings", id);
}

enum eeg_status study_trial_contents(struct call *call, int64_t id, struct trial_contents *contents)
{
    bool blind;
    EEG_TRY(store_trial_contents(&call->txn, id, contents));
    EEG_TRY(is_blind_to_results(call, id, &blind));
    if (blind) contents->marks = contents->flags = -1;
    return EEG_OK;
}

enum eeg_status study_delete_trial(struct call *call, int64_t id, bool confirmed)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    struct trial_contents contents;
    struct import_list imports;
    EEG_TRY(begin_trial_change(call, id, &trial));
    if (trial.state != TRIAL_DRAFT && !confirmed)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_not_draft",
                         "The trial has been opened, and may hold answers that this would lose. "
                         "Archive it, or send confirm=true to delete it all the same.");
    EEG_TRY(store_trial_contents(txn, id, &contents));
    if (contents.dependants.count)
        return CALL_FAIL(call, EEG_CONFLICT, "trial_in_use",
                         "The trial '%s' is built on this one's results. Delete that first, or "
                         "archive this one.",
                         contents.dependants.texts[0]);
    EEG_TRY(store_list_imports(txn, id, 0, WHOLE_LIST, &imports));
    EEG_TRY(store_delete_trial(txn, id));
    if (imports.count) EEG_TRY(store_plan_purge(txn));
    EEG_TRY(log_and_commit(call, "delete_trial", id));
    return imports.count ? store_purge(txn) : EEG_OK;
}
