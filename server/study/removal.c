#include "study/removal.h"

#include <inttypes.h>
#include <stdlib.h>

#include "store/removal.h"

static enum eeg_status take_out(struct call *call, int64_t dataset_id, int64_t recording_id)
{
    struct text_list trials;
    EEG_TRY(store_take_from_dataset(&call->txn, dataset_id, recording_id));
    EEG_TRY(store_trials_needing(&call->txn, dataset_id, recording_id, &trials));
    if (trials.count == 0) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "in_use",
                     "Recording %" PRId64 " is part of the trial '%s', which has been opened or "
                     "holds marks on it, so it must stay.",
                     recording_id, trials.texts[0]);
}

static enum eeg_status delete_if_unused(struct call *call, int64_t recording_id)
{
    bool used;
    struct text_list golds, datasets;
    EEG_TRY(store_is_in_any_dataset(&call->txn, recording_id, &used));
    if (used) return EEG_OK;
    EEG_TRY(store_gold_holding(&call->txn, recording_id, &golds));
    if (golds.count > 0)
        return CALL_FAIL(call, EEG_CONFLICT, "in_use",
                         "Recording %" PRId64
                         " is part of the gold standard '%s', so it must stay.",
                         recording_id, golds.texts[0]);
    EEG_TRY(store_datasets_of_clips(&call->txn, recording_id, &datasets));
    if (datasets.count == 0) return store_delete_recording(&call->txn, recording_id);
    return CALL_FAIL(call, EEG_CONFLICT, "in_use",
                     "Clips in the dataset '%s' were cut from recording %" PRId64
                     ". Remove them first.",
                     datasets.texts[0], recording_id);
}

/* All leave before any is deleted, so that a parent can go together with its clips. */
static enum eeg_status remove_rows(struct call *call, int64_t dataset_id,
                                   const struct recording_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(take_out(call, dataset_id, list->items[i].id));
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(delete_if_unused(call, list->items[i].id));
    return EEG_OK;
}

/* Files go after their rows: a crash in between leaves a spare file, never a row without one. */
static enum eeg_status commit_and_delete_files(struct call *call, const struct recording_list *list)
{
    EEG_TRY(txn_commit(&call->txn));
    for (size_t i = 0; i < list->count; i++) {
        /* The lock keeps an upload of the same file away. Other writers go in between. */
        EEG_TRY(txn_write(&call->txn));
        EEG_TRY(store_delete_unused_file(&call->txn, list->items[i].content_hash));
        EEG_TRY(txn_commit(&call->txn));
    }
    return EEG_OK;
}

static enum eeg_status find_in_dataset(struct call *call, int64_t dataset_id, int64_t recording_id,
                                       struct recording *recording)
{
    bool is_in;
    EEG_TRY(store_is_in_dataset(&call->txn, dataset_id, recording_id, &is_in));
    if (is_in) return store_get_recording(&call->txn, recording_id, recording);
    return CALL_FAIL(call, EEG_NOT_FOUND, "not_found",
                     "There is no recording %" PRId64 " in this dataset.", recording_id);
}

enum eeg_status study_remove_recordings(struct call *call, int64_t dataset_id, struct id_list ids)
{
    struct recording_list list = {0};
    if (ids.count == 0)
        return CALL_FAIL(call, EEG_INVALID, "bad_field", "Name at least one recording to remove.");
    CALL_ALLOCATE(call, list.items, ids.count);
    qsort(ids.ids, ids.count, sizeof *ids.ids, compare_ids);
    EEG_TRY(txn_write(&call->txn));
    for (size_t i = 0; i < ids.count; i++) {
        if (i > 0 && ids.ids[i] == ids.ids[i - 1]) continue;
        EEG_TRY(find_in_dataset(call, dataset_id, ids.ids[i], &list.items[list.count++]));
        EEG_TRY(store_log_dataset_action(&call->txn, call->user.id, "remove_recording", dataset_id,
                                         ids.ids[i]));
    }
    EEG_TRY(remove_rows(call, dataset_id, &list));
    EEG_TRY(store_plan_purge(&call->txn));
    EEG_TRY(commit_and_delete_files(call, &list));
    return store_purge(&call->txn);
}

enum eeg_status study_delete_dataset(struct call *call, int64_t dataset_id)
{
    struct dataset dataset;
    struct recording_list list;
    struct text_list trials;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    EEG_TRY(store_trials_of_dataset(&call->txn, dataset_id, &trials));
    if (trials.count > 0)
        return CALL_FAIL(call, EEG_CONFLICT, "in_use",
                         "The trial '%s' uses this dataset, so it must stay.", trials.texts[0]);
    EEG_TRY(store_dataset_recordings(&call->txn, dataset_id, WHOLE_LIST, &list));
    EEG_TRY(remove_rows(call, dataset_id, &list));
    EEG_TRY(store_delete_dataset(&call->txn, dataset_id));
    EEG_TRY(store_log_dataset_action(&call->txn, call->user.id, "delete_dataset", dataset_id, 0));
    EEG_TRY(store_plan_purge(&call->txn));
    EEG_TRY(commit_and_delete_files(call, &list));
    return store_purge(&call->txn);
}
