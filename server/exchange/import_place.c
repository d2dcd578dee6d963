/* import_place.c: the third step of an import: holding each mark against its recording. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/text.h"
#include "exchange/import_work.h"
#include "formats/json.h"
#include "recording/derivation.h"
#include "study/answers.h"
#include "study/recordings.h"

/* SzCORE rounds times to this, so its last mark may end that much too late. */
static const int64_t ROUNDING_US = 10000;

struct channel {
    const char *name;    /* As it is stored. */
    const char *signals; /* NULL where the recording cannot give it. */
};

/* One recording's turn. */
struct placer {
    struct import_work *work;
    const struct edf_info *info;
    json_t *known; /* A hash table, from a file's name for a channel to its index in `channels`. */
    struct channel *channels;
    size_t channel_count;
};

static int compare_texts(const char *a, const char *b)
{
    return strcmp(a ? a : "", b ? b : "");
}

#define ORDER_BY(a, b) \
    if ((a) != (b)) return (a) < (b) ? -1 : 1

/* 0 for two marks that say the same but for their channels. */
static int compare_events(const struct candidate *a, const struct candidate *b)
{
    ORDER_BY(a->recording, b->recording);
    ORDER_BY(a->scorer, b->scorer);
    ORDER_BY(a->mark->start_us, b->mark->start_us);
    ORDER_BY(a->mark->duration_us, b->mark->duration_us);
    ORDER_BY(a->label, b->label);
    return 0;
}

/* 0 for two marks that say the same. */
static int compare_content(const struct candidate *a, const struct candidate *b)
{
    int order = compare_events(a, b);
    if (order) return order;
    ORDER_BY(a->mark->channel_count, b->mark->channel_count);
    for (size_t i = 0; i < a->mark->channel_count && !order; i++)
        order = compare_texts(a->mark->channels[i], b->mark->channels[i]);
    return order;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate *a = left, *b = right;
    int order = compare_content(a, b);
    if (order) return order;
    ORDER_BY(a->file, b->file);
    ORDER_BY(a->mark, b->mark);
    return 0;
}

/* Another tool's spelling, such as "EEG FP1-REF", as the recording's signals would be asked for. */
static const char *respell(struct arena *arena, const char *name)
{
    struct label_meaning meaning;
    labels_parse(&name, 1, &meaning);
    if (!meaning.electrode) return name;
    if (!meaning.reference[0] || strcmp(meaning.reference, "REF") == 0) return meaning.electrode;
    return arena_format(arena, "%s-%s", meaning.electrode, meaning.reference);
}

static enum eeg_status resolve(struct placer *placer, const struct candidate *candidate,
                               struct channel *channel)
{
    struct import_work *work = placer->work;
    struct call *call = work->call;
    size_t row = candidate->mark->row, column = candidate->file->content.columns.channel;
    struct derivation derivation;
    struct eeg_error why, unused;
    if (derivation_resolve(placer->info, channel->name, &derivation, &why) != EEG_OK) {
        const char *other = respell(&call->arena, channel->name);
        if (!other) return EEG_FAIL_MEMORY(&call->err);
        if (derivation_resolve(placer->info, other, &derivation, &unused) != EEG_OK) {
            bool keep = work->request->keep_unknown_channels &&
                        text_characters(channel->name) <= MAX_CHANNEL_NAME;
            faults_add(work->faults, keep ? FAULT_WARNING : FAULT_ERROR, row, column, "%s%s",
                       why.message, keep ? " Marks on it are compared by time alone." : "");
            return EEG_OK;
        }
        work->faults->file = NULL;
        faults_add(work->faults, FAULT_WARNING, 0, 0, "The channel '%s' is taken as '%s'.",
                   channel->name, other);
        work->faults->file = candidate->file->given.source.name;
        channel->name = other;
    }
    channel->signals = arena_format(&call->arena, "%s", derivation_to_text(&derivation).text);
    return channel->signals ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static enum eeg_status find_channel(struct placer *placer, const struct candidate *candidate,
                                    const char *name, struct channel *channel)
{
    struct call *call = placer->work->call;
    const json_t *index = json_object_get(placer->known, name);
    if (index && placer->channels) {
        *channel = placer->channels[json_integer_value(index)];
        return EEG_OK;
    }
    *channel = (struct channel){.name = name};
    EEG_TRY(resolve(placer, candidate, channel));
    size_t count = placer->channel_count++;
    placer->channels = arena_grow(&call->arena, placer->channels, count, sizeof *channel);
    if (!placer->channels ||
        json_object_set_new_nocheck(placer->known, name, json_integer((json_int_t)count)) != 0)
        return EEG_FAIL_MEMORY(&call->err);
    placer->channels[count] = *channel;
    return EEG_OK;
}

static enum eeg_status place_other_channels(struct placer *placer,
                                            const struct candidate *candidate,
                                            struct annotation *placed)
{
    struct call *call = placer->work->call;
    json_t *names = json_array();
    enum eeg_status status = EEG_OK;
    for (size_t i = 1; i < candidate->mark->channel_count && status == EEG_OK; i++) {
        struct channel channel;
        status = find_channel(placer, candidate, candidate->mark->channels[i], &channel);
        if (status == EEG_OK) names = json_push(names, json_string(channel.name));
    }
    placed->other_channels = json_to_text(names, &call->arena);
    json_decref(names);
    return status != EEG_OK || placed->other_channels ? status : EEG_FAIL_MEMORY(&call->err);
}

static enum eeg_status place_channels(struct placer *placer, const struct candidate *candidate,
                                      struct annotation *placed)
{
    const struct file_mark *mark = candidate->mark;
    struct channel first;
    if (mark->channel_count == 0) return EEG_OK;
    if (mark->channel_count == 1 && strcasecmp(mark->channels[0], "TERM") == 0) return EEG_OK;
    EEG_TRY(find_channel(placer, candidate, mark->channels[0], &first));
    placed->channel = first.name;
    placed->signals = first.signals;
    return mark->channel_count > 1 ? place_other_channels(placer, candidate, placed) : EEG_OK;
}

static bool lies_in_gap(const struct edf_info *info, int64_t start_us, int64_t end_us)
{
    size_t low = 0, high = info->gap_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (info->gaps[middle].start_us <= start_us)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == 0) return false;
    const struct edf_gap *gap = &info->gaps[low - 1];
    int64_t gap_end_us = gap->start_us + gap->duration_us;
    /* An instant on either edge of a gap marks where the recording stopped or went on. */
    return end_us <= gap_end_us && end_us > gap->start_us && start_us < gap_end_us;
}

/* False for a mark that is left out. */
static bool place_span(const struct placer *placer, const struct candidate *candidate,
                       struct annotation *placed)
{
    const struct file_mark *mark = candidate->mark;
    const struct mark_columns *columns = &candidate->file->content.columns;
    int64_t start = mark->start_us, end = start + mark->duration_us;
    int64_t length = placer->info->duration_us;
    bool starts_inside = start >= 0 && (start < length || (start == length && end == length));
    bool in_gap = lies_in_gap(placer->info, start, end), trim = placer->work->request->trim;
    if (starts_inside && end <= length + ROUNDING_US && !in_gap) return true;

    int64_t from = start > 0 ? start : 0, to = end < length ? end : length;
    bool remains = !in_gap && to > from;
    const char *outcome = remains ? " It is cut to fit." : " It is left out.";
    faults_add(placer->work->faults, trim ? FAULT_WARNING : FAULT_ERROR, mark->row,
               starts_inside && !in_gap ? columns->duration : columns->start,
               "The mark, from %.12g to %.12g s, %s the recording (0 to %.12g s).%s",
               us_to_seconds(start), us_to_seconds(end),
               in_gap ? "lies in a gap of" : (remains ? "reaches outside" : "is outside"),
               us_to_seconds(length), trim ? outcome : "");
    placed->start_us = from;
    placed->duration_us = to - from;
    return trim && remains;
}

static void check_text(struct faults *faults, const struct file_mark *mark, size_t column,
                       const char *what, const char *text, size_t most)
{
    if (text && text_characters(text) > most)
        faults_add(faults, FAULT_ERROR, mark->row, column, "The %s is over %zu characters long.",
                   what, most);
}

/* Said once, without a file's name: a corpus has these in every file. */
static void warn_of_twins(struct faults *faults, const struct read_file *file)
{
    faults->file = NULL;
    faults_add(faults, FAULT_WARNING, 0, 0,
               "Some marks differ only in their channel. The F report counts each, so an event "
               "on ten channels weighs as ten.%s",
               file->content.format == MARKS_TEMPLE
                   ? " For one mark a seizure, import the .csv_bi instead."
                   : "");
    faults->file = file->given.source.name;
}

static void check_repeat(struct faults *faults, const struct candidate *earlier,
                         const struct candidate *candidate)
{
    if (compare_events(earlier, candidate) != 0) return;
    const char *other = earlier->file->given.source.name;
    if (compare_content(earlier, candidate) != 0)
        warn_of_twins(faults, candidate->file);
    else if (earlier->file == candidate->file)
        faults_add(faults, FAULT_WARNING, candidate->mark->row, 0,
                   "This repeats the mark in row %zu. Both are kept.", earlier->mark->row);
    else
        faults_add(faults, FAULT_ERROR, candidate->mark->row, 0,
                   "The same scorer has this mark in '%.200s' too. Import only one of the files.",
                   other ? other : "another file");
}

static enum eeg_status place_mark(struct placer *placer, const struct candidate *candidate,
                                  int64_t recording_id)
{
    struct import_result *result = placer->work->result;
    const struct file_mark *mark = candidate->mark;
    const struct mark_columns *columns = &candidate->file->content.columns;
    const struct label_summary *label = &result->labels[candidate->label];
    struct annotation placed = {.scorer_id = (int64_t)candidate->scorer,
                                .recording_id = recording_id,
                                .start_us = mark->start_us,
                                .duration_us = mark->duration_us,
                                .montage = mark->montage,
                                .class_id = label->class_id,
                                .class_name = label->class_name,
                                .note = mark->note,
                                .label = mark->label,
                                .has_score = mark->has_score,
                                .score = mark->score};
    if (!place_span(placer, candidate, &placed)) {
        result->left_out++;
        return EEG_OK;
    }
    if (mark->own_label && label->class_id)
        placed.label = mark->own_label;
    else if (mark->own_label)
        faults_add(&result->faults, FAULT_WARNING, 0, columns->label,
                   "A class that this trial lacks is kept as the mark's label, in place of what "
                   "the column 'label' says.");
    check_text(&result->faults, mark, columns->label, "label", placed.label, MAX_NOTE);
    check_text(&result->faults, mark, columns->note, "note", mark->note, MAX_NOTE);
    check_text(&result->faults, mark, columns->montage, "montage's name", mark->montage,
               MAX_NAME_LENGTH);
    EEG_TRY(place_channels(placer, candidate, &placed));
    result->marks[result->mark_count++] = placed;
    result->scorers[candidate->scorer].marks++;
    return EEG_OK;
}

/* `candidates` are all those of one recording. */
static enum eeg_status place_on_recording(struct import_work *work,
                                          const struct candidate *candidates, size_t count)
{
    const struct recording *recording = &work->recordings.items[candidates->recording];
    struct edf_reader *reader;
    EEG_TRY(open_recording_file(work->call, recording, &reader));
    struct placer placer = {work, edf_reader_info(reader), .known = json_object()};
    enum eeg_status status = placer.known ? EEG_OK : EEG_FAIL_MEMORY(&work->call->err);
    for (size_t i = 0; i < count && status == EEG_OK; i++) {
        work->faults->file = candidates[i].file->given.source.name;
        if (i > 0) check_repeat(work->faults, &candidates[i - 1], &candidates[i]);
        status = place_mark(&placer, &candidates[i], recording->id);
    }
    json_decref(placer.known);
    edf_reader_close(reader);
    return status;
}

/* A file that states another length may well be for another recording. */
static void check_stated_lengths(struct import_work *work)
{
    for (size_t i = 0; i < work->file_count; i++) {
        int64_t id = work->result->files[i].recording_id;
        int64_t stated = work->files[i].content.duration_us;
        if (!id || !stated) continue;
        const struct recording *recording = bsearch(
            &id, work->recordings.items, work->recordings.count, sizeof *recording, compare_ids);
        work->faults->file = work->files[i].given.source.name;
        if (recording && llabs(stated - recording->duration_us) > US_PER_SECOND)
            faults_add(work->faults, FAULT_WARNING, 0, 0,
                       "The file says that its recording lasts %.12g s, but this one lasts %.12g "
                       "s. Is it the right one?",
                       us_to_seconds(stated), us_to_seconds(recording->duration_us));
    }
}

enum eeg_status import_place_marks(struct import_work *work)
{
    const struct candidate *candidates = work->candidates;
    size_t count = work->candidate_count;
    check_stated_lengths(work);
    CALL_ALLOCATE(work->call, work->result->marks, count);
    qsort(work->candidates, count, sizeof *candidates, compare_candidates);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && candidates[end].recording == candidates[first].recording)
            end++;
        EEG_TRY(place_on_recording(work, candidates + first, end - first));
    }
    work->faults->file = NULL;
    return EEG_OK;
}
