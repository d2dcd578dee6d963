#include "exchange/export.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "exchange/export_job.h"
#include "exchange/finder.h"
#include "study/blinding.h"
#include "study/recordings.h"

const char *const export_format_names[EXPORT_FORMATS] = {"bids",   "events",    "mne",    "edf",
                                                         "temple", "temple_bi", "szcore", "csv"};

#define SIGNALS_TYPE "application/octet-stream"

enum eeg_status export_note(struct export_job *job, const struct recording *about, const char *text)
{
    struct arena *arena = &job->call->arena;
    if (!text) return EEG_FAIL_MEMORY(&job->call->err);
    for (size_t i = 0; i < job->note_count; i++) {
        struct export_note *note = &job->notes[i];
        if (strcmp(note->text, text) != 0) continue;
        note->recordings += note->last != about;
        note->last = about;
        return EEG_OK;
    }
    const char *kept = arena_text(arena, text, strlen(text));
    job->notes = arena_grow(arena, job->notes, job->note_count, sizeof *job->notes);
    if (!kept || !job->notes) return EEG_FAIL_MEMORY(&job->call->err);
    job->notes[job->note_count++] = (struct export_note){kept, about, about, 1};
    return EEG_OK;
}

static enum eeg_status list_losses(struct export_job *job)
{
    struct call *call = job->call;
    struct text_list *losses = &job->outline.losses;
    CALL_ALLOCATE(call, losses->texts, job->note_count);
    for (; losses->count < job->note_count; losses->count++) {
        const struct export_note *note = &job->notes[losses->count];
        const char *text = note->text;
        if (note->first && note->recordings > 1)
            text = arena_format(&call->arena, "%s and %zu more: %s",
                                key_of(&job->recordings, note->first), note->recordings - 1, text);
        else if (note->first)
            text =
                arena_format(&call->arena, "%s: %s", key_of(&job->recordings, note->first), text);
        if (!(losses->texts[losses->count] = text)) return EEG_FAIL_MEMORY(&call->err);
    }
    return EEG_OK;
}

/* As in "scorer3-reader1". The id keeps it unique, and off the names that Windows reserves. */
struct scorer_name {
    char text[72];
};

static struct scorer_name scorer_name(const struct trial_scorer *scorer)
{
    struct scorer_name name;
    if (!scorer->id) return (struct scorer_name){"consensus"};
    size_t length = (size_t)snprintf(name.text, sizeof name.text, "scorer%" PRId64 "-", scorer->id);
    for (const char *c = scorer->name; *c && length + 1 < sizeof name.text; c++) {
        if (strchr(LETTERS_AND_DIGITS, *c))
            name.text[length++] = *c;
        else if (name.text[length - 1] != '-')
            name.text[length++] = '-';
    }
    name.text[length - (name.text[length - 1] == '-')] = '\0';
    return name;
}

static enum eeg_status is_split(struct export_job *job, bool *split)
{
    struct edf_reader *reader;
    EEG_TRY(open_recording_file(job->call, job->recordings.items, &reader));
    *split = edf_reader_info(reader)->gap_count > 0;
    edf_reader_close(reader);
    return EEG_OK;
}

/* Its CSV is one table, unless more is asked for. Its marks always come with their provenance. */
static enum eeg_status outline_gold(struct export_job *job)
{
    const struct export_request *request = &job->request;
    struct arena *arena = &job->call->arena;
    struct export_outline *outline = &job->outline;
    outline->marks = job->mark_count;
    outline->many_files =
        request->format != EXPORT_CSV || request->many_files || request->names || request->signals;
    outline->content_type =
        outline->many_files ? "application/zip" : export_mark_format(job)->content_type;
    const char *suffix = outline->many_files
                             ? arena_format(arena, "-%s.zip", export_format_names[request->format])
                             : ".csv";
    outline->name = suffix ? export_gold_name(arena, &job->gold, suffix) : NULL;
    return outline->name ? EEG_OK : EEG_FAIL_MEMORY(&job->call->err);
}

static enum eeg_status outline_files(struct export_job *job)
{
    struct call *call = job->call;
    const struct export_request *request = &job->request;
    struct export_outline *outline = &job->outline;
    outline->recordings = job->recordings.count;
    outline->scorers = job->scorers.count;
    if (job->gold.id) return outline_gold(job);
    outline->marks = request->format == EXPORT_CSV ? job->annotations.count + job->answers.count
                                                   : job->mark_count;
    outline->many_files = request->many_files || request->names || outline->recordings != 1 ||
                          outline->scorers != 1 ||
                          (request->signals && request->format != EXPORT_EDF);
    if (!outline->many_files && request->signals) EEG_TRY(is_split(job, &outline->many_files));
    if (outline->many_files) {
        outline->content_type = "application/zip";
        outline->name =
            arena_format(&call->arena, "trial-%" PRId64 "-%s%s.zip", job->trial.id,
                         job->simulated ? "simulated-" : "", export_format_names[request->format]);
        return outline->name ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
    }
    outline->content_type = export_mark_format(job)->content_type;
    if (request->format == EXPORT_CSV || export_has_read(job, 0, 0)) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "nothing_to_export", "%s has not read this recording.",
                     job->scorers.items->name);
}

enum eeg_status study_plan_export(struct call *call, const struct export_request *request,
                                  bool preview, struct export_job **planned,
                                  struct export_outline **outline)
{
    struct export_job *job;
    CALL_ALLOCATE(call, job, 1);
    job->call = call;
    job->request = *request;
    job->request.signals |= request->format == EXPORT_BIDS;
    job->request.stored_channels &= request->format != EXPORT_CSV;
    if (request->annotations && !job->request.signals)
        return CALL_FAIL(call, EEG_INVALID, "bad_export",
                         "The recordings' own annotations go only with their signals.");
    const char *action = preview          ? "preview_export"
                         : request->names ? "export_with_names"
                                          : "export";
    if (request->gold_id && (request->scorer_id || request->recording_id))
        return CALL_FAIL(call, EEG_INVALID, "bad_export", "A gold standard is exported whole.");
    if (request->gold_id) {
        EEG_TRY(export_load_gold(job, action));
    } else {
        EEG_TRY(reach_totals(call, request->trial_id, &job->trial));
        EEG_TRY(reach_trial_details(call, request->trial_id));
        EEG_TRY(reach_results(call, request->trial_id, action, &job->trial));
        EEG_TRY(export_load(job));
    }
    EEG_TRY(outline_files(job));
    txn_end(&call->txn);
    *planned = job;
    *outline = &job->outline;
    return EEG_OK;
}

/* The path of a scorer's file, without its suffix. NULL without memory. */
static const char *marks_stem(struct export_job *job, const char *recording, size_t scorer)
{
    struct arena *arena = &job->call->arena;
    struct scorer_name name = scorer_name(&job->scorers.items[scorer]);
    if (job->outline.many_files) return arena_format(arena, "marks/%s/%s", name.text, recording);
    return arena_format(arena, "%s_%s%s", recording, name.text, job->simulated ? "_simulated" : "");
}

static enum eeg_status write_part(struct export_job *job, struct export_source *source,
                                  const struct export_part *part)
{
    enum export_format format = job->request.format;
    bool holds_signals = false;
    for (size_t scorer = 0; format != EXPORT_CSV && scorer < job->scorers.count; scorer++) {
        if (!export_has_read(job, source->index, scorer)) continue;
        EEG_TRY(export_marks(job, source, part, scorer, marks_stem(job, part->stem, scorer)));
        holds_signals = format == EXPORT_EDF;
    }
    if (!job->request.signals || holds_signals) return EEG_OK;
    const char *stem = arena_format(&source->scratch, "recordings/%s", part->stem);
    return export_signals(job, source, part, stem, NULL);
}

static enum eeg_status write_recordings(struct export_job *job)
{
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; status == EEG_OK && i < job->recordings.count; i++) {
        struct export_source source;
        status = export_open_source(job, i, &source);
        for (size_t k = 0; status == EEG_OK && k < source.part_count; k++)
            status = write_part(job, &source, &source.parts[k]);
        export_close_source(&source);
    }
    return status;
}

static enum eeg_status note_count(struct export_job *job, const char *what, size_t count)
{
    if (count == 0) return EEG_OK;
    return export_note(job, NULL, arena_format(&job->call->arena, "%s: %zu.", what, count));
}

/* What never reaches the format's writer. */
static enum eeg_status note_left_out(struct export_job *job)
{
    size_t relabelled = 0;
    for (size_t i = 0; i < job->annotations.count; i++) {
        const struct annotation *mark = &job->annotations.items[i];
        relabelled += mark->class_name && mark->label && !text_same(mark->class_name, mark->label);
    }
    if (!job->gold.id)
        EEG_TRY(export_note(job, NULL,
                            trial_takes_marks(&job->trial)
                                ? "Only the tidy CSV has each mark's display settings and date."
                                : "Only the tidy CSV has each answer's item, confidence, criteria, "
                                  "flag, reading time, display settings and date."));
    EEG_TRY(note_count(job, "Imported marks whose own label only the tidy CSV has", relabelled));
    EEG_TRY(note_count(job,
                       "Repeats, later rounds, withdrawn items, practice, \"cannot read\" and bare "
                       "flags, which only the tidy CSV has",
                       job->answers.count ? job->answers.count - job->mark_count : 0));
    if (job->request.stored_channels)
        return export_note(job, NULL,
                           "A channel such as F7-T3 is given as the stored signals behind it; only "
                           "the tidy CSV names it as it was marked.");
    if (job->request.format != EXPORT_MNE) return EEG_OK;
    return export_note(job, NULL,
                       "Channels are named as they were marked. MNE attaches a mark on F7-T3 only "
                       "to data with a channel of that very name; else ask for stored channels.");
}

static enum eeg_status note_unfinished(struct export_job *job)
{
    size_t unfinished = 0, unread = 0;
    for (size_t i = 0; i < job->recordings.count * job->scorers.count; i++) {
        const struct export_reading *reading = &job->readings[i];
        unfinished += reading->marks > 0 && !reading->coverage.done;
        unread += reading->marks == 0 && !reading->coverage.done;
    }
    EEG_TRY(note_count(job, "Readings that are begun but unfinished, so that marks may be missing",
                       unfinished));
    return note_count(job, "Readings that are not begun, which readings.csv tells from empty ones",
                      unread);
}

static enum eeg_status write_files(struct export_job *job)
{
    enum export_format format = job->request.format;
    bool bids = format == EXPORT_BIDS;
    if (format != EXPORT_CSV) {
        EEG_TRY(export_mark_losses(job, bids ? "task-eeg_events.json" : "marks/events.json"));
        EEG_TRY(note_left_out(job));
    }
    EEG_TRY(job->gold.id ? export_note_gold(job) : note_unfinished(job));
    EEG_TRY(bids ? export_bids(job) : write_recordings(job));
    if (job->outline.many_files) {
        EEG_TRY(export_tables(job, bids ? "sourcedata/" : format == EXPORT_CSV ? "" : "tables/"));
        EEG_TRY(list_losses(job));
        return export_readme(job, bids ? "README" : "README.txt");
    }
    if (job->gold.id) {
        EEG_TRY(export_answers_table(job, job->outline.name));
        EEG_TRY(export_note(job, NULL,
                            "Its provenance, and which recordings were read through, come only in "
                            "a ZIP or as JSON."));
    } else if (format == EXPORT_CSV) {
        const char *stem = marks_stem(job, job->recordings.keys[0], 0);
        EEG_TRY(export_answers_table(job, stem ? arena_format(&job->call->arena, "%s.csv", stem)
                                               : NULL));
        EEG_TRY(
            export_note(job, NULL, "The tables of readings and recordings come only in a ZIP."));
    }
    job->outline.name = job->bundle->entries->name;
    return list_losses(job);
}

enum eeg_status export_write(struct export_job *job, struct bundle *bundle)
{
    struct buffer recordings = {0};
    job->bundle = bundle;
    job->recordings_table = (struct rows){.out = &recordings};
    enum eeg_status status = write_files(job);
    job->recordings_table.out = NULL;
    buffer_free(&recordings);
    return status;
}

static enum eeg_status copy_recording(struct export_job *job, const struct recording *row,
                                      const struct edf_copy *copy)
{
    struct call *call = job->call;
    struct edf_copied copied;
    const struct edf_info *info = edf_reader_info(copy->reader);
    EEG_TRY(edf_copy_preview(copy, &copied, &call->err));
    const char *key = recording_key(&call->arena, row->id, row->content_hash);
    if (!key) return EEG_FAIL_MEMORY(&call->err);
    job->outline.name =
        arena_format(&call->arena, "%s%s.%s", key, row->simulated ? "_simulated" : "",
                     edf_extension(copied.format));
    EEG_TRY(bundle_add_copy(job->bundle, job->outline.name, copy, &copied));
    for (size_t i = 0; i < copied.notes.count; i++)
        EEG_TRY(export_note(job, NULL, copied.notes.items[i]));
    if (info->gap_count > 0)
        EEG_TRY(export_note(job, NULL,
                            "MNE closes up its gaps, so later times come out too early there."));
    for (size_t i = 0; i < info->signal_count; i++)
        if (info->signals[i].bad)
            EEG_TRY(export_note(job, NULL,
                                arena_format(&call->arena, "EDF cannot say that '%s' is bad.",
                                             info->signals[i].label)));
    return list_losses(job);
}

enum eeg_status study_export_recording(struct call *call, int64_t id, bool annotations,
                                       struct bundle *bundle, struct export_outline *outline)
{
    struct export_job job = {.call = call, .bundle = bundle, .outline.content_type = SIGNALS_TYPE};
    struct recording row;
    struct edf_events events = {0};
    struct edf_reader *reader;
    if (annotations) EEG_TRY(study_recording_events(call, id, WHOLE_LIST, &events));
    EEG_TRY(reach_recording(call, id, &row));
    EEG_TRY(open_recording_file(call, &row, &reader));
    txn_end(&call->txn);
    struct edf_copy copy = {
        .reader = reader, .corrected = true, .events = events.items, .event_count = events.count};
    enum eeg_status status = copy_recording(&job, &row, &copy);
    edf_reader_close(reader);
    *outline = job.outline;
    return status;
}
