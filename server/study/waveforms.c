#include "study/waveforms.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agreement/timeline.h"
#include "recording/derivation.h"
#include "study/recordings.h"

enum {
    FEWEST_SAMPLES = 3, /* Any two correlate at 1 or -1. */
    LONGEST_WAVEFORM_US = 600000000,
    MOST_SAMPLES = 1 << 28, /* Of one recording's marks together: a gibibyte. */
};

static int compare_marks(const void *left, const void *right)
{
    const struct annotation *a = left, *b = right;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return strcmp(a->uuid, b->uuid);
}

enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks)
{
    struct annotation_filter filter = {
        .recording_id = recording_id, .limit = -1, .without_machines = true};
    EEG_TRY(store_list_annotations(&call->txn, trial_id, &filter, marks));
    if (marks->count) qsort(marks->items, marks->count, sizeof *marks->items, compare_marks);
    return EEG_OK;
}

struct work {
    struct arena *scratch;
    const struct recording *recording;
    const struct annotation_list *marks;
    struct wave_mark *waves;
    struct edf_reader *reader;
    bool only_contested;
};

static enum eeg_status derive(struct call *call, const struct work *work, size_t index,
                              struct derivation *derivation)
{
    return derivation_from_text(edf_reader_info(work->reader), work->marks->items[index].signals,
                                derivation, &call->err);
}

/* Give how many samples the mark's waveform has; or 0, and make it a timed mark. */
static enum eeg_status measure(struct call *call, const struct work *work, size_t index,
                               size_t *samples)
{
    const struct annotation *mark = &work->marks->items[index];
    *samples = 0;
    if (mark->signals && !mark->other_channels && mark->duration_us <= LONGEST_WAVEFORM_US) {
        struct derivation derivation;
        EEG_TRY(derive(call, work, index, &derivation));
        size_t signal = derivation.terms[0].signal;
        *samples = edf_reader_locate(work->reader, signal, mark->start_us, mark->duration_us).count;
    }
    if (*samples >= FEWEST_SAMPLES) return EEG_OK;
    *samples = 0;
    mark_by_time(&work->waves[index]);
    return EEG_OK;
}

static enum eeg_status read_waveform(struct call *call, const struct work *work, size_t index)
{
    const struct annotation *mark = &work->marks->items[index];
    struct derivation derivation;
    struct edf_trace trace;
    struct arena context = {0}; /* The filter reads far more than a spike's own samples. */
    EEG_TRY(derive(call, work, index, &derivation));
    enum eeg_status status = derivation_read_filtered(
        work->reader, &derivation, mark->start_us, mark->duration_us, &context, &trace, &call->err);
    float *samples = status == EEG_OK ? ARENA_NEW(work->scratch, float, trace.count) : NULL;
    if (samples) {
        memcpy(samples, trace.samples, trace.count * sizeof *samples);
        double rate = edf_reader_info(work->reader)->signals[derivation.terms[0].signal].rate;
        work->waves[index].wave = (struct mark_waveform){rate, trace.first, samples, trace.count};
    } else if (status == EEG_OK) {
        status = EEG_FAIL_MEMORY(&call->err);
    }
    arena_free(&context);
    return status;
}

static enum eeg_status read_waveforms(struct call *call, const struct work *work)
{
    size_t count = work->marks->count, total = 0;
    size_t *samples = ARENA_NEW(work->scratch, size_t, count);
    bool *contested = ARENA_NEW(work->scratch, bool, count);
    if (!samples || !contested) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < count; i++)
        EEG_TRY(measure(call, work, i, &samples[i]));
    struct timeline timeline;
    EEG_TRY(timeline_make(work->scratch, work->waves, count, 0, &timeline, &call->err));
    timeline_find_contested(&timeline, work->waves, contested);
    for (size_t i = 0; i < count; i++) {
        if (work->only_contested && !contested[i]) samples[i] = 0;
        total += samples[i];
    }
    if (total > MOST_SAMPLES)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_samples",
                         "The marks on recording %" PRId64
                         " cover more than %d samples, too many to compare by waveform.",
                         work->recording->id, MOST_SAMPLES);
    for (size_t i = 0; i < count; i++)
        if (samples[i]) EEG_TRY(read_waveform(call, work, i));
    return EEG_OK;
}

static enum eeg_status make_spans(struct call *call, struct work *work)
{
    work->waves = ARENA_NEW(work->scratch, struct wave_mark, work->marks->count);
    if (!work->waves) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < work->marks->count; i++) {
        const struct annotation *mark = &work->marks->items[i];
        work->waves[i] = (struct wave_mark){.id = (int64_t)i,
                                            .scorer = mark->scorer_id,
                                            .start_us = mark->start_us,
                                            .duration_us = mark->duration_us};
    }
    return EEG_OK;
}

static enum eeg_status add_waveforms(struct call *call, struct work *work)
{
    if (work->marks->count == 0) return EEG_OK;
    EEG_TRY(open_recording_file(call, work->recording, &work->reader));
    enum eeg_status status = read_waveforms(call, work);
    edf_reader_close(work->reader);
    return status;
}

enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves)
{
    struct work work = {.scratch = scratch, .recording = recording, .marks = marks};
    EEG_TRY(make_spans(call, &work));
    *waves = work.waves;
    return with_waveforms ? add_waveforms(call, &work) : EEG_OK;
}

enum eeg_status make_marks_to_match(struct call *call, struct arena *scratch,
                                    const struct recording *recording,
                                    const struct annotation_list *marks, struct wave_mark **waves)
{
    struct work work = {scratch, recording, marks, .only_contested = true};
    EEG_TRY(make_spans(call, &work));
    *waves = work.waves;
    return add_waveforms(call, &work);
}
