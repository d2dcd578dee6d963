#include "study/waveforms.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "recording/filtered_spans.h"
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
    if (a->duration_us != b->duration_us) return a->duration_us < b->duration_us ? -1 : 1;
    const char *texts[][2] = {{a->signals, b->signals},
                              {a->channel, b->channel},
                              {a->montage, b->montage},
                              {a->class_name, b->class_name},
                              {a->uuid, b->uuid}};
    int order = 0;
    for (size_t i = 0; i < COUNT_OF(texts) && !order; i++)
        order = strcmp(texts[i][0] ? texts[i][0] : "", texts[i][1] ? texts[i][1] : "");
    return order;
}

void sort_marks(struct annotation_list *marks)
{
    if (marks->count) qsort(marks->items, marks->count, sizeof *marks->items, compare_marks);
}

enum eeg_status recording_marks(struct call *call, int64_t trial_id, int64_t recording_id,
                                struct annotation_list *marks)
{
    struct annotation_filter filter = {
        .recording_id = recording_id, .limit = -1, .without_machines = true};
    EEG_TRY(store_list_annotations(&call->txn, trial_id, &filter, marks));
    sort_marks(marks);
    return EEG_OK;
}

/* Shared by the marks whose signals are the same. */
struct mark_channel {
    const char *signals;
    struct derivation derivation;
    struct derivation_text name; /* Empty until it is asked for. */
};

/* `table` is a hash table with more `slots` than there are marks. */
static enum eeg_status find_channel(const struct mark_signals *signals, struct mark_channel **table,
                                    size_t slots, const char *text, struct mark_channel **found)
{
    size_t slot = 0;
    for (const char *at = text; *at; at++)
        slot = slot * 131 + (unsigned char)*at;
    for (slot %= slots; table[slot]; slot = (slot + 1) % slots) {
        *found = table[slot];
        if (strcmp(table[slot]->signals, text) == 0) return EEG_OK;
    }
    *found = table[slot] = ARENA_NEW(signals->scratch, struct mark_channel, 1);
    if (!*found) return EEG_FAIL_MEMORY(&signals->call->err);
    (*found)->signals = text;
    return derivation_from_text(edf_reader_info(signals->reader), text, &(*found)->derivation,
                                &signals->call->err);
}

/* How many samples the mark's waveform has; 0 where it has none. */
static size_t count_samples(const struct mark_signals *signals, size_t index)
{
    const struct annotation *mark = &signals->marks->items[index];
    if (!signals->channels[index] || mark->duration_us > LONGEST_WAVEFORM_US) return 0;
    size_t signal = signals->channels[index]->derivation.terms[0].signal;
    return edf_reader_locate(signals->reader, signal, mark->start_us, mark->duration_us).count;
}

static enum eeg_status make_spans(struct mark_signals *signals)
{
    signals->waves = ARENA_NEW(signals->scratch, struct wave_mark, signals->marks->count);
    if (!signals->waves) return EEG_FAIL_MEMORY(&signals->call->err);
    for (size_t i = 0; i < signals->marks->count; i++) {
        const struct annotation *mark = &signals->marks->items[i];
        signals->waves[i] = (struct wave_mark){.id = (int64_t)i,
                                               .scorer = mark->scorer_id,
                                               .start_us = mark->start_us,
                                               .duration_us = mark->duration_us};
    }
    return EEG_OK;
}

enum eeg_status mark_signals_open(struct mark_signals *signals)
{
    size_t count = signals->marks->count, slots = 2 * count + 1;
    EEG_TRY(make_spans(signals));
    if (count == 0) return EEG_OK;
    struct edf_reader *reader;
    EEG_TRY(open_recording_file(signals->call, signals->recording, &reader));
    signals->reader = reader;
    signals->channels = ARENA_NEW(signals->scratch, struct mark_channel *, count + slots);
    if (!signals->channels) return EEG_FAIL_MEMORY(&signals->call->err);
    for (size_t i = 0; i < count; i++) {
        const struct annotation *mark = &signals->marks->items[i];
        if (mark->signals && !mark->other_channels)
            EEG_TRY(find_channel(signals, signals->channels + count, slots, mark->signals,
                                 &signals->channels[i]));
        signals->waves[i].unread = count_samples(signals, i) >= FEWEST_SAMPLES;
        if (!signals->waves[i].unread) mark_by_time(&signals->waves[i]);
    }
    return EEG_OK;
}

const char *mark_signals_channel(const struct mark_signals *signals, size_t index)
{
    struct mark_channel *channel = signals->channels[index];
    if (!channel) return NULL;
    if (!*channel->name.text)
        channel->name = derivation_name(edf_reader_info(signals->reader), &channel->derivation);
    return channel->name.text;
}

/* Spans are tagged with their place in the field. */
struct reading_pass {
    const struct mark_signals *signals;
    struct mark_field *field;
    float *room; /* For the waveforms that are still to be kept. */
};

static enum eeg_status take_waveform(void *context, const struct channel_span *span,
                                     const struct edf_trace *trace)
{
    struct reading_pass *pass = context;
    double rate = edf_reader_info(pass->signals->reader)->signals[trace->signal].rate;
    struct mark_waveform wave = {rate, trace->first, trace->samples, trace->count};
    if (span->tag >= pass->signals->marks->count) {
        field_compare(pass->field, span->tag, wave);
        return EEG_OK;
    }
    wave.samples = memcpy(pass->room, trace->samples, trace->count * sizeof *pass->room);
    pass->room += trace->count;
    mark_set_waveform(&pass->signals->waves[span->tag], wave);
    return EEG_OK;
}

/* A mark is read at its start and a shifted copy at its end, when all that it overlaps are there.
 */
static int by_turn(const void *left, const void *right, void *mark_count)
{
    const struct channel_span *a = left, *b = right;
    size_t count = *(const size_t *)mark_count;
    int64_t turn_a = a->start_us + (a->tag < count ? 0 : a->duration_us + 1);
    int64_t turn_b = b->start_us + (b->tag < count ? 0 : b->duration_us + 1);
    return (turn_a > turn_b) - (turn_a < turn_b);
}

enum eeg_status mark_signals_read(const struct mark_signals *signals, const bool *wanted,
                                  struct mark_field *field)
{
    struct call *call = signals->call;
    size_t count = signals->marks->count, places = field ? (field->shifts + 1) * count : count;
    size_t listed = 0, samples = 0;
    struct channel_span *spans = ARENA_NEW(signals->scratch, struct channel_span, places);
    if (!spans) return EEG_FAIL_MEMORY(&call->err);
    for (size_t i = 0; i < count; i++) {
        const struct wave_mark *mark = &signals->waves[i];
        if (!wanted[i] || mark->timed) continue;
        samples += count_samples(signals, i);
        spans[listed++] = (struct channel_span){&signals->channels[i]->derivation, mark->start_us,
                                                mark->duration_us, i};
    }
    if (samples > MOST_SAMPLES)
        return CALL_FAIL(call, EEG_TOO_LARGE, "too_many_samples",
                         "The marks on recording %" PRId64
                         " cover more than %d samples, too many to compare by waveform.",
                         signals->recording->id, MOST_SAMPLES);
    for (size_t place = count; field && place < places; place++)
        if (field->candidates[place])
            spans[listed++] = (struct channel_span){&signals->channels[place % count]->derivation,
                                                    field->spans[place].start_us,
                                                    field->spans[place].duration_us, place};
    struct reading_pass pass = {signals, field, ARENA_NEW(signals->scratch, float, samples)};
    if (!pass.room) return EEG_FAIL_MEMORY(&call->err);
    qsort_r(spans, listed, sizeof *spans, by_turn, &count);
    EEG_TRY(visit_filtered_spans(signals->reader, spans, listed, take_waveform, &pass, &call->err));
    if (field) field_compare_unshifted(field);
    return EEG_OK;
}

enum choice { ALL_MARKS, OVERLAPPING_MARKS };

static enum eeg_status read_chosen(const struct mark_signals *signals, enum choice choice)
{
    size_t count = signals->marks->count;
    struct timeline timeline;
    bool *wanted = ARENA_NEW(signals->scratch, bool, count);
    if (!wanted) return EEG_FAIL_MEMORY(&signals->call->err);
    EEG_TRY(
        timeline_make(signals->scratch, signals->waves, count, 0, &timeline, &signals->call->err));
    for (size_t i = 0; i < count; i++)
        wanted[i] = choice == ALL_MARKS;
    timeline_find_overlapping(&timeline, signals->waves, wanted);
    return mark_signals_read(signals, wanted, NULL);
}

static enum eeg_status make_chosen(struct mark_signals signals, enum choice choice,
                                   struct wave_mark **waves)
{
    enum eeg_status status = mark_signals_open(&signals);
    if (status == EEG_OK) status = read_chosen(&signals, choice);
    edf_reader_close(signals.reader);
    *waves = signals.waves;
    return status;
}

enum eeg_status make_wave_marks(struct call *call, struct arena *scratch,
                                const struct recording *recording,
                                const struct annotation_list *marks, bool with_waveforms,
                                struct wave_mark **waves)
{
    struct mark_signals signals = {call, scratch, recording, .marks = marks};
    if (with_waveforms) return make_chosen(signals, ALL_MARKS, waves);
    EEG_TRY(make_spans(&signals));
    *waves = signals.waves;
    return EEG_OK;
}

enum eeg_status make_marks_to_cluster(struct call *call, struct arena *scratch,
                                      const struct recording *recording,
                                      const struct annotation_list *marks, struct wave_mark **waves)
{
    struct mark_signals signals = {call, scratch, recording, .marks = marks};
    return make_chosen(signals, OVERLAPPING_MARKS, waves);
}
