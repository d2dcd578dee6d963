#include <math.h>
#include <string.h>

#include "exchange/export_job.h"
#include "recording/derivation.h"

static const enum mark_format mark_format_of[EXPORT_FORMATS] = {
    [EXPORT_BIDS] = MARKS_BIDS,     [EXPORT_EVENTS] = MARKS_BIDS,
    [EXPORT_MNE] = MARKS_MNE,       [EXPORT_EDF] = MARKS_EDF,
    [EXPORT_TEMPLE] = MARKS_TEMPLE, [EXPORT_TEMPLE_BI] = MARKS_TEMPLE_BI,
    [EXPORT_SZCORE] = MARKS_SZCORE, [EXPORT_CSV] = MARKS_CSV,
};

const struct mark_format_info *export_mark_format(const struct export_job *job)
{
    return &mark_formats[mark_format_of[job->request.format]];
}

bool export_has_read(const struct export_job *job, size_t recording, size_t scorer)
{
    const struct export_reading *reading = reading_of(job, recording, scorer);
    if (reading->withheld) return false;
    return reading->marks > 0 || (reading->coverage.done && trial_takes_marks(&job->trial));
}

/* Outside BIDS the file's name says who the scorer is, and a mark's id is of no use. */
static struct file_mark mark_for_format(const struct export_job *job,
                                        const struct export_mark *mark)
{
    struct file_mark file = mark->file;
    if (mark_format_of[job->request.format] != MARKS_BIDS) file.scorer = file.id = NULL;
    return file;
}

static void add_label(const char **labels, size_t *count, const char *label)
{
    for (size_t i = 0; i < *count; i++)
        if (labels[i] == label) return;
    labels[(*count)++] = label;
}

/* A pair becomes its two signals, and an electrode against the average its own. */
static enum eeg_status name_stored_signals(struct export_job *job, struct arena *arena,
                                           const struct export_source *source, const char *signals,
                                           struct file_mark *mark)
{
    const struct edf_info *info = edf_reader_info(source->reader);
    const char **labels = ARENA_NEW(arena, const char *, 2 * mark->channel_count);
    if (!labels) return EEG_FAIL_MEMORY(&job->call->err);
    size_t count = 0;
    for (size_t i = 0; i < mark->channel_count; i++) {
        struct derivation found;
        struct eeg_error cause;
        if ((i == 0 && signals
                 ? derivation_from_text(info, signals, &found, &cause)
                 : derivation_resolve(info, mark->channels[i], &found, &cause)) != EEG_OK) {
            add_label(labels, &count, mark->channels[i]);
            EEG_TRY(export_note(job, source->row,
                                "A channel that fits no stored signal keeps its name."));
            continue;
        }
        for (size_t k = 0, taken = 0; k < found.count && taken < 2; k++) {
            if (fabs(found.terms[k].weight) < 0.5) continue;
            add_label(labels, &count, source->labels[found.terms[k].signal]);
            taken++;
        }
    }
    mark->channels = labels;
    mark->channel_count = count;
    return EEG_OK;
}

static enum eeg_status gather(struct export_job *job, struct arena *arena,
                              const struct export_source *source, const struct export_part *part,
                              size_t scorer, struct mark_file *file)
{
    const struct edf_span *span = &part->copy.span;
    size_t first = job->first_mark[source->index], end = job->first_mark[source->index + 1];
    *file = (struct mark_file){.format = mark_format_of[job->request.format],
                               .marks = ARENA_NEW(arena, struct file_mark, end - first),
                               .recording = part->stem,
                               .duration_us = span->duration_us};
    if (!file->marks) return EEG_FAIL_MEMORY(&job->call->err);
    for (const struct export_mark *mark = job->marks + first; mark < job->marks + end; mark++) {
        int64_t start = mark->file.start_us;
        if (scorer != EVERY_SCORER && mark->scorer != scorer) continue;
        if (!mark->whole && (start < part->from_us || start >= part->to_us)) continue;
        struct file_mark *out = &file->marks[file->count++];
        *out = mark_for_format(job, mark);
        if (mark->whole)
            out->duration_us = span->duration_us;
        else
            out->start_us -= span->start_us;
        if (source->part_count > 1 &&
            (out->start_us < 0 || out->start_us + out->duration_us > span->duration_us))
            EEG_TRY(export_note(job, source->row,
                                "A mark that reaches into a gap keeps its length, and so lies "
                                "partly or wholly outside its run."));
        if (job->request.stored_channels)
            EEG_TRY(name_stored_signals(job, arena, source, mark->signals, out));
    }
    return EEG_OK;
}

static enum eeg_status write_marks(struct export_job *job, struct arena *arena,
                                   struct export_source *source, const struct export_part *part,
                                   size_t scorer, const char *stem, struct mark_output *output)
{
    struct call *call = job->call;
    struct mark_file file;
    if (!stem) return EEG_FAIL_MEMORY(&call->err);
    EEG_TRY(gather(job, arena, source, part, scorer, &file));
    if (job->request.format == EXPORT_EDF && job->request.signals) {
        struct edf_events events;
        EEG_TRY(marks_to_events(arena, &file, &events, output, &call->err));
        return export_signals(job, source, part, stem, &events);
    }
    EEG_TRY(marks_write(arena, &file, output, &call->err));
    const char *name = arena_format(&call->arena, "%s%s", stem, export_mark_format(job)->suffix);
    return bundle_add(job->bundle, name, &output->bytes);
}

/* A file may lose what all the marks together do not. A loss's subject ends where its count starts.
 */
static enum eeg_status note_own_losses(struct export_job *job, const struct export_source *source,
                                       const struct mark_output *output)
{
    for (size_t i = 0; i < output->loss_count; i++) {
        const char *loss = output->losses[i];
        bool said = false;
        for (size_t k = 0; k < job->note_count && !said; k++)
            said = !job->notes[k].first &&
                   strncmp(job->notes[k].text, loss, strcspn(loss, "(") + 1) == 0;
        if (!said) EEG_TRY(export_note(job, source->row, loss));
    }
    return EEG_OK;
}

enum eeg_status export_marks(struct export_job *job, struct export_source *source,
                             const struct export_part *part, size_t scorer, const char *stem)
{
    struct arena arena = {0};
    struct mark_output output = {0};
    enum eeg_status status = write_marks(job, &arena, source, part, scorer, stem, &output);
    if (status == EEG_OK) status = note_own_losses(job, source, &output);
    mark_output_free(&output);
    arena_free(&arena);
    return status;
}

/* HED joins the rows that share an onset, and forbids a tag twice among them: just what two scorers
 * who agree would give. So each row's tags are grouped with its id. */
static enum eeg_status add_sidecar(struct export_job *job, const char *name,
                                   const struct buffer *text)
{
    json_t *sidecar = text->failed ? NULL : json_loadb(text->bytes, text->length, 0, NULL);
    json_t *column = json_object_get(sidecar, "trial_type");
    json_t *hed = json_object_get(column, "HED"),
           *classes = hed ? json_object_get(column, "Levels") : NULL;
    bool failed =
        hed && json_object_set_new(json_object_get(sidecar, "id"), "HED", json_string("ID/#"));
    for (void *at = json_object_iter(classes); at && !failed;
         at = json_object_iter_next(classes, at)) {
        const char *class = json_object_iter_key(at);
        const char *tags = json_string_value(json_object_get(hed, class));
        failed =
            json_object_set_new(
                hed, class, tags ? json_sprintf("(%s, {id})", tags) : json_string("({id})")) != 0;
    }
    if (failed) {
        json_decref(sidecar);
        return EEG_FAIL_MEMORY(&job->call->err);
    }
    return export_json(job, name, sidecar);
}

/* All the marks go through the writer as if they were one file's, so that each loss is said once,
 * with its total. */
static enum eeg_status write_all_marks(struct export_job *job, struct arena *arena,
                                       const char *sidecar_name, struct mark_output *output)
{
    struct mark_file file = {.format = mark_format_of[job->request.format],
                             .marks = ARENA_NEW(arena, struct file_mark, job->mark_count),
                             .count = job->mark_count,
                             .recording = "all"};
    if (!file.marks) return EEG_FAIL_MEMORY(&job->call->err);
    for (size_t i = 0; i < job->mark_count; i++)
        file.marks[i] = mark_for_format(job, &job->marks[i]);
    for (size_t i = 0; i < job->recordings.count; i++)
        if (job->recordings.items[i].duration_us > file.duration_us)
            file.duration_us = job->recordings.items[i].duration_us;
    struct edf_events events;
    EEG_TRY(file.format == MARKS_EDF
                ? marks_to_events(arena, &file, &events, output, &job->call->err)
                : marks_write(arena, &file, output, &job->call->err));
    for (size_t i = 0; i < output->loss_count; i++)
        EEG_TRY(export_note(job, NULL, output->losses[i]));
    if (file.format != MARKS_BIDS) return EEG_OK;
    if (job->outline.many_files) return add_sidecar(job, sidecar_name, &output->sidecar);
    return export_note(job, NULL, "The sidecar, with its HED tags, comes only in a ZIP.");
}

enum eeg_status export_mark_losses(struct export_job *job, const char *sidecar_name)
{
    struct arena arena = {0};
    struct mark_output output = {0};
    enum eeg_status status = write_all_marks(job, &arena, sidecar_name, &output);
    mark_output_free(&output);
    arena_free(&arena);
    return status;
}
