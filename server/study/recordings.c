#include "study/recordings.h"

#include <inttypes.h>
#include <string.h>

#include "base/log.h"
#include "store/files.h"
#include "study/blinding.h"
#include "study/corrections.h"

enum eeg_status open_recording_file(struct call *call, const struct recording *recording,
                                    struct edf_reader **reader)
{
    const char *path;
    struct eeg_error cause;
    EEG_TRY(store_file_path(&call->txn, recording->content_hash, &path));
    enum eeg_status status = edf_reader_open_stored(path, reader, &cause);
    if (status == EEG_OK && edf_reader_info(*reader)->duration_us == recording->duration_us) {
        status = apply_corrections(call, recording->id, *reader);
        if (status != EEG_OK) edf_reader_close(*reader);
        return status;
    }
    if (status == EEG_OK) edf_reader_close(*reader);
    log_line(LOG_ERROR, "%s: %s", path, status == EEG_OK ? "Its length changed." : cause.message);
    return CALL_FAIL(call, EEG_IO, "recording_unreadable",
                     "The file of recording %" PRId64 " cannot be read; the server's log says why.",
                     recording->id);
}

enum eeg_status reach_file(struct call *call, int64_t id, struct edf_reader **reader)
{
    struct recording recording;
    EEG_TRY(reach_samples(call, id, &recording));
    return open_recording_file(call, &recording, reader);
}

/* What the upload said of the signals' headers gives way to what the corrected reader says. */
static enum eeg_status renew_warnings(struct call *call, const struct edf_reader *reader,
                                      struct text_list *warnings)
{
    const struct edf_warnings *fresh = &edf_reader_info(reader)->warnings;
    struct text_list renewed = {0};
    CALL_ALLOCATE(call, renewed.texts, warnings->count + fresh->count);
    for (size_t i = 0; i < warnings->count; i++)
        if (!edf_warning_is_of_signals(warnings->texts[i]))
            renewed.texts[renewed.count++] = warnings->texts[i];
    for (size_t i = 0; i < fresh->count; i++) {
        if (!edf_warning_is_of_signals(fresh->items[i])) continue;
        const char *copy = arena_text(&call->arena, fresh->items[i], strlen(fresh->items[i]));
        if (!copy) return EEG_FAIL_MEMORY(&call->err);
        renewed.texts[renewed.count++] = copy;
    }
    *warnings = renewed;
    return EEG_OK;
}

enum eeg_status recording_warnings(struct call *call, const struct recording *recording,
                                   struct text_list *warnings)
{
    int64_t version;
    struct edf_reader *reader;
    EEG_TRY(store_recording_warnings(&call->txn, recording->id, warnings));
    EEG_TRY(store_recording_version(&call->txn, recording->id, &version));
    /* One missing file must not fail a whole list. */
    if (version == 0 || open_recording_file(call, recording, &reader) != EEG_OK) return EEG_OK;
    enum eeg_status status = renew_warnings(call, reader, warnings);
    edf_reader_close(reader);
    return status;
}

enum eeg_status study_open_recording(struct call *call, int64_t id,
                                     struct opened_recording *recording)
{
    EEG_TRY(reach_recording(call, id, &recording->row));
    EEG_TRY(store_recording_version(&call->txn, id, &recording->version));
    EEG_TRY(recording_warnings(call, &recording->row, &recording->warnings));
    return open_recording_file(call, &recording->row, &recording->reader);
}

enum eeg_status study_recording_events(struct call *call, int64_t id, struct page page,
                                       struct edf_events *events)
{
    EEG_TRY(reach_file_events(call, id));
    return store_recording_events(&call->txn, id, page, events);
}
