#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "exchange/export_job.h"
#include "study/blinding.h"
#include "study/recordings.h"

enum { EDF_LABEL_BYTES = 16 };

static bool is_among(const char *label, const char *const *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(label, labels[i]) == 0) return true;
    return false;
}

/* NULL without memory. */
static const char *header_label(struct arena *arena, const char *label)
{
    struct edf_spelling spelling = edf_copy_label(label);
    return *spelling.text ? arena_text(arena, spelling.text, strlen(spelling.text)) : "unnamed";
}

/* BIDS asks for unique labels, and MNE would rename every one of a kind. The first keeps its label,
 * since a mark that names it means the first. */
static enum eeg_status choose_labels(struct export_job *job, struct export_source *source)
{
    const struct edf_info *info = edf_reader_info(source->reader);
    const char **labels = ARENA_NEW(&source->scratch, const char *, info->signal_count);
    if (!labels) return EEG_FAIL_MEMORY(&job->call->err);
    for (size_t i = 0; i < info->signal_count; i++)
        if (!(labels[i] = header_label(&source->scratch, info->signals[i].label)))
            return EEG_FAIL_MEMORY(&job->call->err);
    for (size_t i = 0; i < info->signal_count; i++) {
        if (!is_among(labels[i], labels, i)) continue;
        char numbered[2 * EDF_LABEL_BYTES];
        size_t number = i + 1;
        do {
            int room = EDF_LABEL_BYTES - snprintf(NULL, 0, "-%zu", number);
            (void)snprintf(numbered, sizeof numbered, "%.*s-%zu", room, labels[i], number++);
        } while (is_among(numbered, labels, info->signal_count));
        if (!(labels[i] = arena_text(&source->scratch, numbered, strlen(numbered))))
            return EEG_FAIL_MEMORY(&job->call->err);
    }
    source->labels = labels;
    for (size_t i = 0; job->request.signals && i < info->signal_count; i++) {
        if (strcmp(labels[i], info->signals[i].label) == 0) continue;
        EEG_TRY(export_note(job, source->row,
                            arena_format(&source->scratch,
                                         "Signal %zu, '%s', is written as '%s': labels must be "
                                         "unique and in ASCII.",
                                         i + 1, info->signals[i].label, labels[i])));
    }
    return EEG_OK;
}

static struct edf_copy part_copy(const struct export_source *source, const struct edf_span *span)
{
    return (struct edf_copy){
        .reader = source->reader, .span = span, .corrected = true, .labels = source->labels};
}

/* MNE closes up the gaps of an EDF+D file, which would leave every later mark in the wrong place,
 * and EDFlib refuses one. So each stretch between gaps is a file, with a clock of its own. */
static enum eeg_status choose_parts(struct export_job *job, struct export_source *source)
{
    const struct edf_info *info = source->reader ? edf_reader_info(source->reader) : NULL;
    bool split = info && job->request.signals && job->request.format != EXPORT_CSV;
    size_t gaps = split ? info->gap_count : 0;

    source->parts = ARENA_NEW(&source->scratch, struct export_part, gaps + 1);
    if (!source->parts) return EEG_FAIL_MEMORY(&job->call->err);
    source->part_count = gaps + 1;
    for (size_t i = 0; i <= gaps; i++) {
        struct export_part *part = &source->parts[i];
        int64_t start = i ? info->gaps[i - 1].start_us + info->gaps[i - 1].duration_us : 0;
        int64_t end = i < gaps ? info->gaps[i].start_us : source->row->duration_us;
        struct edf_span span = {start, end - start};
        part->from_us = i ? info->gaps[i - 1].start_us : INT64_MIN;
        part->to_us = i < gaps ? end : INT64_MAX;
        part->stem = gaps ? arena_format(&source->scratch, "%sparts_run-%zu", source->key, i + 1)
                          : arena_format(&source->scratch, "%s", source->key);
        if (!part->stem) return EEG_FAIL_MEMORY(&job->call->err);
        part->copy.span = span;
        struct edf_copy copy = part_copy(source, gaps ? &span : NULL);
        if (job->request.signals) EEG_TRY(edf_copy_preview(&copy, &part->copy, &job->call->err));
    }
    return EEG_OK;
}

static enum eeg_status note_gaps(struct export_job *job, const struct export_source *source)
{
    if (edf_reader_info(source->reader)->gap_count == 0) return EEG_OK;
    if (source->part_count > 1)
        return export_note(job, source->row,
                           "It has gaps, so each continuous stretch is a run of its own, and times "
                           "in a run's marks count from that run's first sample. The tidy tables "
                           "keep the recording's clock; recordings.csv gives the gaps.");
    return export_note(job, source->row,
                       "It has gaps, and times count through them. MNE closes gaps up, so it would "
                       "put later marks in the wrong place: for MNE, export the marks with their "
                       "signals, which splits the recording at its gaps.");
}

static enum eeg_status note_bad_channels(struct export_job *job, const struct export_source *source)
{
    const struct edf_info *info = edf_reader_info(source->reader);
    if (!job->request.signals || job->request.format == EXPORT_BIDS) return EEG_OK;
    for (size_t i = 0; i < info->signal_count; i++)
        if (info->signals[i].bad)
            return export_note(job, source->row,
                               "EDF cannot say that a channel is bad; recordings.csv lists those.");
    return EEG_OK;
}

static enum eeg_status load_source(struct export_job *job, struct export_source *source)
{
    struct call *call = job->call;
    if (job->request.annotations) {
        if (job->bundle->kind != BUNDLE_LIST) EEG_TRY(reach_file_events(call, source->row->id));
        EEG_TRY(store_recording_events(&call->txn, source->row->id, WHOLE_LIST, &source->events));
    }
    struct edf_reader *reader;
    enum eeg_status status = open_recording_file(call, source->row, &reader);
    if (status == EEG_OK) source->reader = reader;
    if (status != EEG_IO || job->request.signals || job->request.stored_channels) return status;
    return export_note(job, source->row,
                       "Its file cannot be read, so nothing is said of its gaps or channels.");
}

enum eeg_status export_open_source(struct export_job *job, size_t index,
                                   struct export_source *source)
{
    *source = (struct export_source){
        .index = index, .row = &job->recordings.items[index], .key = job->recordings.keys[index]};
    EEG_TRY(load_source(job, source));
    txn_end(&job->call->txn);
    if (source->reader) EEG_TRY(choose_labels(job, source));
    EEG_TRY(choose_parts(job, source));
    export_describe_recording(job, source);
    if (!source->reader) return EEG_OK;
    EEG_TRY(note_gaps(job, source));
    return note_bad_channels(job, source);
}

void export_close_source(struct export_source *source)
{
    edf_reader_close(source->reader);
    arena_free(&source->scratch);
}

enum eeg_status export_signals(struct export_job *job, struct export_source *source,
                               const struct export_part *part, const char *stem,
                               const struct edf_events *marks)
{
    struct call *call = job->call;
    struct edf_copy copy = part_copy(source, source->part_count > 1 ? &part->copy.span : NULL);
    size_t mark_count = marks ? marks->count : 0;
    struct arena arena = {0};
    struct edf_event *events =
        ARENA_NEW(&arena, struct edf_event, mark_count + source->events.count);
    if (!events) return EEG_FAIL_MEMORY(&call->err);
    copy.events = events;
    for (size_t i = 0; i < mark_count; i++) {
        events[copy.event_count] = marks->items[i];
        events[copy.event_count++].start_us += part->copy.span.start_us;
    }
    for (size_t i = 0; i < source->events.count; i++) {
        const struct edf_event *own = &source->events.items[i];
        if (own->start_us >= part->from_us && own->start_us < part->to_us)
            events[copy.event_count++] = *own;
    }
    const char *name =
        stem ? arena_format(&call->arena, "%s.%s", stem, edf_extension(part->copy.format)) : NULL;
    struct edf_copied copied;
    enum eeg_status status = edf_copy_preview(&copy, &copied, &call->err);
    if (status == EEG_OK) status = bundle_add_copy(job->bundle, name, &copy, &copied);
    arena_free(&arena);
    for (size_t i = 0; status == EEG_OK && i < copied.notes.count; i++)
        status = export_note(job, source->row, copied.notes.items[i]);
    return status;
}
