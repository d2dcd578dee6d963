#include "study/call.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "store/corrections.h"

void call_begin(struct call *call, const struct study *study)
{
    *call = (struct call){
        .study = study, .user = {.role = ROLE_SCORER}, .recording_version = LATEST_VERSION};
    call->txn = (struct txn){.store = study->store, .arena = &call->arena, .err = &call->err};
}

void call_end(struct call *call)
{
    txn_end(&call->txn);
    arena_free(&call->arena);
}

enum eeg_status check_length(struct call *call, const char *what, const char *text, size_t most)
{
    if (!text || text_characters(text) <= most) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "too_long", "The %s is over %zu characters long.", what,
                     most);
}

enum eeg_status check_name(struct call *call, const char *what, const char **name, size_t most)
{
    const char *start = *name + strspn(*name, " \t\r\n");
    size_t length = strlen(start);
    while (length > 0 && isspace((unsigned char)start[length - 1]))
        length--;
    if (length == 0) return CALL_FAIL(call, EEG_INVALID, "bad_name", "The %s is empty.", what);
    char *trimmed = arena_text(&call->arena, start, length);
    if (!trimmed) return EEG_FAIL_MEMORY(&call->err);
    text_make_printable(trimmed);
    if (memcmp(trimmed, start, length) != 0)
        return CALL_FAIL(call, EEG_INVALID, "bad_name", "The %s must be one line of UTF-8 text.",
                         what);
    *name = trimmed;
    return check_length(call, what, trimmed, most);
}
