#include "study/preferences.h"

#include <string.h>

#include "base/text.h"

enum { MAX_NAME = 100, MAX_VALUE_BYTES = 64 << 10, KEPT_FOR_EACH_USER = 2000 };

enum eeg_status study_list_preferences(struct call *call, struct page page,
                                       struct preference_list *list)
{
    return store_list_preferences(&call->txn, call->user.id, page, list);
}

enum eeg_status study_put_preference(struct call *call, struct preference preference)
{
    size_t length = strspn(preference.name, LETTERS_AND_DIGITS "._-");
    if (preference.name[length] != '\0' || length > MAX_NAME)
        return CALL_FAIL(call, EEG_INVALID, "bad_name",
                         "A preference's name is up to %d letters, digits and . _ -", MAX_NAME);
    if (preference.value && strlen(preference.value) > MAX_VALUE_BYTES)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_large",
                         "The value is over the limit of %d bytes.", MAX_VALUE_BYTES);
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_put_preference(&call->txn, call->user.id, preference, KEPT_FOR_EACH_USER));
    return txn_commit(&call->txn);
}
