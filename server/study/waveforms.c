#include "study/waveforms.h"

#include <stdlib.h>
#include <string.h>

#include "recording/derivation.h"
#include "study/recordings.h"

static int compare_marks(const void *left, const void *right)
{
    const struct annotation *a = left, *b = right;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return strcmp(a->uuid, b->uuid);
}

enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks)
{
    struct annotation_filter filter = {.recording_id = recording_id, .limit = -1};
    EEG_TRY(store_list_annotations(&call->txn, trial_id, &filter, marks));
    if (marks->count) qsort(marks->items, marks->count, sizeof *marks->items, compare_marks);
    return EEG_OK;
}

static enum eeg_status read_waveform(struct call *call, struct arena *scratch,
                                     const struct edf_reader *reader, const struct annotation *mark,
                                     struct mark_waveform *wave)
{
    const struct edf_info *info = edf_reader_info(reader);
    struct derivation derivation;
    struct edf_trace trace;
    EEG_TRY(derivation_from_text(info, mark->signals, &derivation, &call->err));
    EEG_TRY(derivation_read_filtered(reader, &derivation, mark->start_us, mark->duration_us,
                                     scratch, &trace, &call->err));
    *wave = (struct mark_waveform){.rate = info->signals[derivation.terms[0].signal].rate,
                                   .first = trace.first,
                                   .samples = trace.samples,
                                   .count = trace.count};
    return EEG_OK;
}

enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves)
{
    *waves = ARENA_NEW(scratch, struct wave_mark, marks->count);
    if (!*waves) return EEG_FAIL_MEMORY(&call->err);
    struct edf_reader *reader = NULL;
    if (with_waveforms && marks->count) EEG_TRY(open_recording_file(call, recording, &reader));
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; i < marks->count && status == EEG_OK; i++) {
        const struct annotation *mark = &marks->items[i];
        (*waves)[i] = (struct wave_mark){.id = (int64_t)i,
                                         .scorer = mark->scorer_id,
                                         .start_us = mark->start_us,
                                         .duration_us = mark->duration_us};
        if (reader) status = read_waveform(call, scratch, reader, mark, &(*waves)[i].wave);
    }
    edf_reader_close(reader);
    return status;
}
