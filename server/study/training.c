#include "study/training.h"

enum eeg_status training_check(struct call *call, struct trial *trial)
{
    (void)trial;
    return CALL_FAIL(call, EEG_INVALID, "bad_trial", "There is no such gold standard.");
}

enum eeg_status training_set_up(struct call *call, const struct trial *trial)
{
    (void)call, (void)trial;
    return EEG_OK;
}

enum eeg_status training_add_items(struct call *call, const struct trial *trial)
{
    (void)call, (void)trial;
    return EEG_OK;
}

enum eeg_status training_check_trainee(struct call *call, const struct trial *trial,
                                       int64_t scorer_id)
{
    (void)call, (void)trial, (void)scorer_id;
    return EEG_OK;
}

enum eeg_status training_may_classify(struct call *call, int64_t showing_id)
{
    (void)call, (void)showing_id;
    return EEG_OK;
}

enum eeg_status training_may_mark(struct call *call, int64_t trial_id, int64_t recording_id,
                                  const char *uuid)
{
    (void)call, (void)trial_id, (void)recording_id, (void)uuid;
    return EEG_OK;
}

enum eeg_status refuse_training(struct call *call, const struct trial *trial)
{
    (void)call, (void)trial;
    return EEG_OK;
}
