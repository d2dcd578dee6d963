#include "study/erasing.h"

#include "formats/json.h"
#include "store/families.h"
#include "study/blinding.h"

enum eeg_status study_dataset_texts(struct call *call, int64_t dataset_id, struct page page,
                                    struct text_uses *uses)
{
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_dataset_details(call, dataset_id));
    EEG_TRY(store_log_dataset_action(&call->txn, call->user.id, "view_texts", dataset_id, 0));
    EEG_TRY(txn_commit(&call->txn));
    return store_dataset_texts(&call->txn, dataset_id, page, uses);
}

/* Takes the reference to `list`. */
static enum eeg_status print(struct call *call, json_t *list, const char **text)
{
    struct buffer printed = {0};
    json_to_buffer(list, &printed);
    json_decref(list);
    *text = printed.failed ? NULL : arena_text(&call->arena, printed.bytes, printed.length);
    buffer_free(&printed);
    return *text ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static enum eeg_status reach_scope(struct call *call, const struct erasure *erasure,
                                   const char **families)
{
    struct recording recording;
    struct id_list ids = {&recording.family_id, 1};
    if (erasure->dataset_id) {
        EEG_TRY(reach_dataset_details(call, erasure->dataset_id));
        EEG_TRY(store_dataset_families(&call->txn, erasure->dataset_id, &ids));
    } else {
        EEG_TRY(reach_details(call, erasure->recording_id));
        EEG_TRY(store_get_recording(&call->txn, erasure->recording_id, &recording));
    }
    json_t *list = json_array();
    for (size_t i = 0; i < ids.count; i++)
        list = json_push(list, json_integer(ids.ids[i]));
    return print(call, list, families);
}

static enum eeg_status log_erasure(struct call *call, const struct erasure *erasure,
                                   const char *action)
{
    return store_log_dataset_action(&call->txn, call->user.id, action, erasure->dataset_id,
                                    erasure->recording_id);
}

enum eeg_status study_erase(struct call *call, const struct erasure *erasure, struct erased *erased)
{
    const char *families, *texts = NULL;
    const struct text_list *chosen = &erasure->texts;
    *erased = (struct erased){0};
    if (!erasure->all_texts) EEG_TRY(print(call, json_texts(chosen->texts, chosen->count), &texts));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_scope(call, erasure, &families));
    if (erasure->all_texts || chosen->count > 0) {
        EEG_TRY(store_erase_events(&call->txn, families, texts, &erased->events));
        EEG_TRY(log_erasure(call, erasure, texts ? "erase_texts" : "erase_all_texts"));
    }
    if (erasure->file_names) {
        EEG_TRY(store_erase_file_names(&call->txn, families, &erased->file_names));
        EEG_TRY(log_erasure(call, erasure, "erase_file_names"));
    }
    EEG_TRY(store_plan_purge(&call->txn));
    EEG_TRY(txn_commit(&call->txn));
    return store_purge(&call->txn);
}
