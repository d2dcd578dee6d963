#include "exchange/file_events.h"

#include <inttypes.h>

#include "base/clock.h"
#include "exchange/finder.h"
#include "study/blinding.h"

static enum eeg_status to_event(struct call *call, const struct file_mark *mark,
                                struct edf_event *event)
{
    *event = (struct edf_event){.start_us = mark->start_us, .duration_us = mark->duration_us};
    event->text = arena_format(&call->arena, "%s%s%s", mark->label ? mark->label : "",
                               mark->label && mark->note ? ": " : "", mark->note ? mark->note : "");
    struct buffer joined = {0};
    for (size_t i = 0; i < mark->channel_count; i++)
        buffer_format(&joined, "%s%s", i ? "|" : "", mark->channels[i]);
    if (joined.bytes && !joined.failed)
        event->channel = arena_text(&call->arena, joined.bytes, joined.length);
    buffer_free(&joined);
    bool whole = event->text && (event->channel || mark->channel_count == 0);
    return whole ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

/* A table may hold the marks of many recordings. */
static bool is_of(const struct file_mark *mark, const struct recording *recording,
                  const struct finder *itself)
{
    if (mark->recording) return finder_find(itself, mark->recording, BY_EITHER).count == FOUND_ONE;
    return !mark->recording_id || mark->recording_id == recording->id;
}

static enum eeg_status pick_events(struct call *call, const struct mark_file *file,
                                   struct recording *recording, struct faults *faults,
                                   struct edf_events *events)
{
    struct finder *itself;
    size_t outside = 0;
    EEG_TRY(finder_for_list(call, &(struct recording_list){recording, 1}, &itself));
    CALL_ALLOCATE(call, events->items, file->count);
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        if (!is_of(mark, recording, itself)) continue;
        outside +=
            mark->start_us > recording->duration_us || mark->start_us + mark->duration_us < 0;
        EEG_TRY(to_event(call, mark, &events->items[events->count++]));
    }
    if (events->count < file->count)
        faults_add(faults, events->count ? FAULT_WARNING : FAULT_ERROR, 0, file->columns.recording,
                   "%zu of the %zu rows name another recording, and are left out.",
                   file->count - events->count, file->count);
    if (outside)
        faults_add(faults, FAULT_WARNING, 0, 0,
                   "%zu of the annotations lie outside the recording, which lasts %.15g s. Is this "
                   "the right one?",
                   outside, us_to_seconds(recording->duration_us));
    return EEG_OK;
}

enum eeg_status study_add_events(struct call *call, int64_t recording_id,
                                 const struct mark_source *source, bool preview,
                                 struct faults *faults, struct added_events *outcome)
{
    struct mark_file file;
    struct recording recording;
    struct edf_events events = {0};
    int64_t before, after;
    EEG_TRY(reach_details(call, recording_id));
    EEG_TRY(store_get_recording(&call->txn, recording_id, &recording));
    txn_end(&call->txn);
    EEG_TRY(marks_read(&call->arena, source, faults, &file, &call->err));
    EEG_TRY(pick_events(call, &file, &recording, faults, &events));
    *outcome = (struct added_events){.format = file.format, .found = (int64_t)events.count};
    if (faults->failed) return EEG_FAIL_MEMORY(&call->err);
    if (preview) return EEG_OK;
    EEG_TRY(faults_check(faults, "bad_marks", &call->err));

    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_details(call, recording_id));
    EEG_TRY(store_count_events(&call->txn, recording_id, &before));
    EEG_TRY(store_add_file_notes(&call->txn, recording_id, NULL, &events));
    EEG_TRY(store_count_events(&call->txn, recording_id, &after));
    if (after > call->study->config->annotations && after > before)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_annotations",
                         "The recording would have more than %" PRId64
                         " annotations (limits.annotations).",
                         call->study->config->annotations);
    outcome->added = after - before;
    EEG_TRY(store_log_action(&call->txn, call->user.id, "add_events", 0, recording_id));
    return txn_commit(&call->txn);
}
