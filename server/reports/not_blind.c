#include "reports/not_blind.h"

#include "formats/json.h"
#include "store/foreknowledge.h"

static json_t *push_sentence(json_t *list, size_t readers, const char *seen)
{
    if (readers == 0) return list;
    return json_push(list, json_sprintf("%zu of the readers had seen %s before giving some or all "
                                        "of their own, and so %s not blind.",
                                        readers, seen, readers == 1 ? "was" : "were"));
}

enum eeg_status push_not_blind(struct call *call, int64_t trial_id,
                               const struct panel_member *readers, size_t count, json_t **list)
{
    struct foreknowledge_list known;
    size_t trained = 0, saw_results = 0;
    EEG_TRY(store_foreknowledge(&call->txn, trial_id, &known));
    for (size_t k = 0; k < known.count; k++) {
        const struct foreknowledge *reader = &known.items[k];
        for (size_t i = 0; reader->has_answered && i < count; i++) {
            trained += readers[i].id == reader->scorer_id && reader->trained;
            saw_results += readers[i].id == reader->scorer_id && reader->saw_results;
        }
    }
    *list = push_sentence(*list, trained, "a panel's answers on these recordings in training");
    *list = push_sentence(*list, saw_results, "the other readers' answers");
    return EEG_OK;
}
