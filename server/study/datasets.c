#include "study/datasets.h"

#include "study/blinding.h"
#include "study/recordings.h"

enum eeg_status study_add_dataset(struct call *call, const char *name, struct dataset *dataset)
{
    EEG_TRY(check_name(call, "dataset's name", &name, MAX_NAME_LENGTH));
    *dataset = (struct dataset){.name = name};
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_add_dataset(&call->txn, name, &dataset->id));
    return txn_commit(&call->txn);
}

enum eeg_status study_rename_dataset(struct call *call, int64_t id, const char *name,
                                     struct dataset *dataset)
{
    EEG_TRY(check_name(call, "dataset's name", &name, MAX_NAME_LENGTH));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_rename_dataset(&call->txn, id, name));
    EEG_TRY(store_get_dataset(&call->txn, id, dataset));
    return txn_commit(&call->txn);
}

enum eeg_status study_get_dataset(struct call *call, int64_t id, struct dataset *dataset)
{
    return store_get_dataset(&call->txn, id, dataset);
}

enum eeg_status study_list_datasets(struct call *call, struct page page, struct dataset_list *list)
{
    return store_list_datasets(&call->txn, page, list);
}

enum eeg_status study_dataset_recordings(struct call *call, int64_t id, struct page page,
                                         struct recording_list *list, struct text_list **warnings)
{
    struct dataset dataset;
    EEG_TRY(store_get_dataset(&call->txn, id, &dataset));
    EEG_TRY(store_dataset_recordings(&call->txn, id, page, list));
    CALL_ALLOCATE(call, *warnings, list->count);
    for (size_t i = 0; i < list->count; i++)
        EEG_TRY(recording_warnings(call, &list->items[i], &(*warnings)[i]));
    return hide_details(call, list);
}
