#include "study/training.h"

#include <inttypes.h>

#include "store/gold.h"
#include "store/training.h"

/* Why the gold standard cannot serve the mode, or NULL. */
static const char *lack_of(const struct gold *gold, const struct trial *trial)
{
    bool whole = trial->mode == MODE_CLASSIFY_RECORDING;
    if (whole && gold->span_count) return "its items are events, not whole recordings";
    if (!whole && gold->span_count < gold->item_count) return "its items are whole recordings";
    if (trial->mode != MODE_ANNOTATE && !gold->class_count) return "it has no classes";
    if (trial_takes_marks(trial))
        return gold->read_through_count ? NULL : "its panel read no recording through";
    return gold->item_count ? NULL : "it has no items";
}

enum eeg_status training_check(struct call *call, struct trial *trial)
{
    struct gold gold;
    enum eeg_status status = store_get_gold(&call->txn, trial->gold_id, &gold);
    if (status == EEG_NOT_FOUND)
        return CALL_FAIL(call, EEG_INVALID, "unknown_id",
                         "There is no gold standard with id %" PRId64 ".", trial->gold_id);
    if (status != EEG_OK) return status;
    const char *lack = lack_of(&gold, trial);
    if (lack)
        return CALL_FAIL(call, EEG_INVALID, "bad_trial",
                         "The gold standard '%s' cannot serve a trial of mode %s: %s.", gold.name,
                         trial_mode_names[trial->mode], lack);
    if (trial->repeat_fraction > 0 || trial->practice_items || trial->readers_per_recording ||
        trial->order != ORDER_SHUFFLED)
        return CALL_FAIL(call, EEG_INVALID, "bad_trial",
                         "Each trainee meets everything, shuffled, and then what they missed. So a "
                         "training trial takes no repeat_fraction, practice_items, "
                         "readers_per_recording or order by recording.");
    trial->ordered = gold.ordered;
    return EEG_OK;
}

enum eeg_status training_set_up(struct call *call, const struct trial *trial)
{
    EEG_TRY(store_copy_gold_classes(&call->txn, trial->id, trial->gold_id));
    return store_copy_gold_recordings(&call->txn, trial->id, trial->gold_id,
                                      trial_takes_marks(trial));
}

enum eeg_status training_add_items(struct call *call, const struct trial *trial)
{
    return store_copy_gold_items(&call->txn, trial->id, trial->gold_id);
}

enum eeg_status training_check_trainee(struct call *call, const struct trial *trial,
                                       int64_t scorer_id)
{
    const char *name = NULL;
    if (trial->gold_id) EEG_TRY(store_name_on_panel(&call->txn, trial->gold_id, scorer_id, &name));
    if (!name) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "on_panel",
                     "%s cannot train on this gold standard: they took part in the trial that it "
                     "comes from, and would be scored against their own answers.",
                     name);
}

static enum eeg_status refuse_if_final(struct call *call, bool is_final)
{
    if (!is_final) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "answer_final",
                     "You have seen the panel's answer to this, so yours is final.");
}

enum eeg_status training_may_classify(struct call *call, int64_t showing_id)
{
    bool is_final;
    EEG_TRY(store_has_feedback(&call->txn, showing_id, &is_final));
    return refuse_if_final(call, is_final);
}

enum eeg_status training_may_mark(struct call *call, int64_t trial_id, int64_t recording_id,
                                  const char *uuid)
{
    struct attempt last;
    bool is_held = false;
    if (uuid) EEG_TRY(store_mark_is_final(&call->txn, trial_id, uuid, &is_held));
    EEG_TRY(store_last_attempt(&call->txn, trial_id, call->user.id, recording_id, &last));
    return refuse_if_final(call, is_held || (last.id && !last.returns));
}

enum eeg_status refuse_training(struct call *call, const struct trial *trial)
{
    if (!trial->gold_id) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "training_trial",
                     "In a training trial, answers follow the panel's feedback and are not "
                     "independent. See its learning report instead.");
}
