/* A gold standard goes out as if it were a trial with one scorer. */
#include <math.h>

#include "base/text.h"
#include "exchange/export_job.h"
#include "study/gold.h"

#define UNRESOLVED "unresolved"

static const char *class_of(const struct gold_content *content, const struct gold_item *item)
{
    return item->class_index == NO_GOLD_CLASS ? NULL
                                              : content->classes.items[item->class_index].name;
}

static bool is_unresolved(const struct gold_item *item)
{
    return item->votes && item->class_index == NO_GOLD_CLASS;
}

static void row_votes(struct rows *rows, const char *stored, size_t class_count)
{
    json_t *votes = stored ? json_loads(stored, 0, NULL) : NULL;
    if (stored && !votes) rows->out->failed = true;
    for (size_t c = 0; c < class_count; c++)
        row_count(rows, json_integer_value(json_array_get(votes, c)));
    json_decref(votes);
}

void export_gold_table(const struct export_job *job, struct buffer *out)
{
    static const char *const columns[] = {
        "gold_standard", "version",     "simulated", "item",    "recording_id", "recording",
        "patient",       "start",       "duration",  "channel", "montage",      "class",
        UNRESOLVED,      "adjudicated", "support",   "voters",
    };
    const struct gold_content *content = &job->gold_content;
    struct rows rows = {.out = out};
    row_texts(&rows, columns, COUNT_OF(columns));
    for (size_t c = 0; c < content->classes.count; c++) {
        struct buffer name = {0};
        buffer_format(&name, "votes_%s", content->classes.items[c].name);
        row_built(&rows, &name);
    }
    row_end(&rows);
    for (size_t i = 0; i < content->items.count; i++) {
        const struct gold_item *item = &content->items.items[i];
        row_text(&rows, job->gold.name);
        row_count(&rows, job->gold.version);
        row_flag(&rows, job->gold.simulated);
        row_count(&rows, item->position + 1);
        row_count(&rows, item->recording_id);
        row_recording(&rows, &job->recordings, item->recording_id);
        row_time(&rows, item->start_us, item->has_span);
        row_time(&rows, item->duration_us, item->has_span);
        row_text(&rows, item->frozen_channel);
        row_text(&rows, item->montage);
        row_text(&rows, class_of(content, item));
        row_flag(&rows, is_unresolved(item));
        row_flag(&rows, item->adjudicated);
        row_real(&rows, item->support < 0 ? NAN : item->support);
        row_count(&rows, item->voters);
        row_votes(&rows, item->votes, content->classes.count);
        row_end(&rows);
    }
}

static enum eeg_status load_recordings(struct export_job *job)
{
    struct call *call = job->call;
    const struct gold_recording_list *list = &job->gold_content.recordings;
    bool whole = job->gold.span_count == 0;
    struct recording_list rows = {.count = list->count};
    CALL_ALLOCATE(call, rows.items, list->count);
    CALL_ALLOCATE(call, job->readings, list->count);
    for (size_t i = 0; i < list->count; i++) {
        EEG_TRY(store_get_recording(&call->txn, list->items[i].recording_id, &rows.items[i]));
        job->readings[i].coverage =
            (struct coverage){.done = list->items[i].read_through, .items = whole ? 0 : -1};
    }
    return key_recordings(call, rows, &job->recordings);
}

static enum eeg_status load_marks(struct export_job *job)
{
    struct call *call = job->call;
    const struct gold_content *content = &job->gold_content;
    CALL_ALLOCATE(call, job->marks, content->items.count);
    for (; job->mark_count < content->items.count; job->mark_count++) {
        const struct gold_item *item = &content->items.items[job->mark_count];
        const struct recording *row = recording_with_id(&job->recordings, item->recording_id);
        struct export_mark *mark = &job->marks[job->mark_count];
        mark->recording = (size_t)(row - job->recordings.items);
        mark->signals = item->signals;
        mark->whole = !item->has_span;
        if (mark->whole)
            job->readings[mark->recording].coverage = (struct coverage){.done = true, .items = 1};
        mark->file = (struct file_mark){
            .start_us = item->start_us,
            .duration_us = item->has_span ? item->duration_us : row->duration_us,
            .channels = &item->channel,
            .channel_count = item->channel != NULL,
            .label = is_unresolved(item) ? UNRESOLVED : class_of(content, item),
            .has_score = item->support >= 0,
            .score = item->support,
            .scorer = job->scorers.items->name,
            .id = arena_format(&call->arena, "gold%" PRId64 "-item%" PRId64, job->gold.id,
                               item->position + 1),
            .montage = item->montage && *item->montage ? item->montage : NULL,
        };
        if (!mark->file.id) return EEG_FAIL_MEMORY(&call->err);
    }
    return EEG_OK;
}

/* These formats call whatever is no seizure background, which an open question is not. */
static void withhold_doubtful(struct export_job *job)
{
    if (job->request.format != EXPORT_TEMPLE_BI && job->request.format != EXPORT_SZCORE) return;
    for (size_t i = 0; i < job->recordings.count; i++)
        job->readings[i].withheld = !job->readings[i].coverage.done;
    for (size_t i = 0; i < job->mark_count; i++)
        if (is_unresolved(&job->gold_content.items.items[i]))
            job->readings[job->marks[i].recording].withheld = true;
}

enum eeg_status export_load_gold(struct export_job *job, const char *action)
{
    struct call *call = job->call;
    const struct gold *gold = &job->gold;
    EEG_TRY(study_get_gold(call, job->request.gold_id, action, &job->gold, &job->gold_content));
    job->trial = (struct trial){
        .name = arena_format(&call->arena, "%s, version %" PRId64, gold->name, gold->version),
        .mode = !gold->span_count   ? MODE_CLASSIFY_RECORDING
                : gold->class_count ? MODE_ANNOTATE_CLASSIFY
                                    : MODE_ANNOTATE};
    if (!job->trial.name) return EEG_FAIL_MEMORY(&call->err);
    job->simulated = gold->simulated;
    job->classes = job->gold_content.classes;
    CALL_ALLOCATE(call, job->scorers.items, 1);
    job->scorers.items[job->scorers.count++] =
        (struct trial_scorer){.name = "consensus", .kind = "consensus"};
    EEG_TRY(load_recordings(job));
    EEG_TRY(load_marks(job));
    withhold_doubtful(job);
    return export_index(job);
}

enum eeg_status export_note_gold(struct export_job *job)
{
    const struct gold *gold = &job->gold;
    struct arena *arena = &job->call->arena;
    size_t partial = gold->span_count ? gold->recording_count - gold->read_through_count : 0;
    if (partial)
        EEG_TRY(export_note(
            job, NULL,
            arena_format(
                arena, "Recordings that were not read through, so that events may be missing: %zu.",
                partial)));
    if (gold->stale)
        EEG_TRY(export_note(job, NULL,
                            "It is stale: channels were corrected after the panel read them."));
    if (job->request.format == EXPORT_CSV) return EEG_OK;
    size_t withheld = 0;
    for (size_t i = 0; i < job->recordings.count; i++)
        withheld += job->readings[i].withheld;
    if (withheld)
        EEG_TRY(export_note(job, NULL,
                            arena_format(arena,
                                         "Recordings without a file, as it would give what is "
                                         "unresolved or unread as background: %zu.",
                                         withheld)));
    else if (gold->unresolved_count)
        EEG_TRY(export_note(job, NULL,
                            arena_format(arena,
                                         "Items with the label \"" UNRESOLVED
                                         "\", which are neither hits nor misses: %zu.",
                                         gold->unresolved_count)));
    return export_note(job, NULL,
                       "Only the table of items has the votes, and the channels' names as they "
                       "were when it was frozen.");
}

const char *export_gold_name(struct arena *arena, const struct gold *gold, const char *suffix)
{
    return arena_format(arena, "gold-%" PRId64 "-v%" PRId64 "%s%s", gold->id, gold->version,
                        gold->simulated ? "-simulated" : "", suffix);
}
