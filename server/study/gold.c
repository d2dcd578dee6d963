#include "study/gold.h"

#include "study/blinding.h"

enum eeg_status study_get_gold(struct call *call, int64_t id, const char *action, struct gold *gold,
                               struct gold_content *content)
{
    struct txn *txn = &call->txn;
    struct trial trial;
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_get_gold(txn, id, gold));
    EEG_TRY(store_gold_content(txn, id, content));
    EEG_TRY(reach_gold_recordings(call, &content->recordings));
    if (gold->trial_id) {
        EEG_TRY(reach_totals(call, gold->trial_id, &trial));
        EEG_TRY(make_answers_final(call, &trial));
    }
    EEG_TRY(store_log_gold_action(txn, call->user.id, action, gold));
    return txn_commit(txn);
}

enum eeg_status study_list_gold(struct call *call, struct page page, struct gold_list *list,
                                bool **blinded)
{
    EEG_TRY(store_list_gold(&call->txn, page, list));
    CALL_ALLOCATE(call, *blinded, list->count);
    for (size_t i = 0; i < list->count; i++) {
        struct gold_recording_list recordings;
        EEG_TRY(store_gold_recordings(&call->txn, list->items[i].id, &recordings));
        enum eeg_status status = reach_gold_recordings(call, &recordings);
        if (status != EEG_OK && status != EEG_FORBIDDEN) return status;
        (*blinded)[i] = status == EEG_FORBIDDEN;
    }
    return EEG_OK;
}

enum eeg_status study_delete_gold(struct call *call, int64_t id)
{
    struct txn *txn = &call->txn;
    struct gold gold;
    struct text_list users;
    EEG_TRY(txn_write(txn));
    EEG_TRY(store_get_gold(txn, id, &gold));
    EEG_TRY(store_trials_using_gold(txn, id, &users));
    if (users.count)
        return CALL_FAIL(
            call, EEG_CONFLICT, "gold_in_use",
            "The training trial '%s' uses this gold standard. Delete that trial first.",
            users.texts[0]);
    EEG_TRY(store_delete_gold(txn, id));
    EEG_TRY(store_log_gold_action(txn, call->user.id, "delete_gold", &gold));
    return txn_commit(txn);
}
