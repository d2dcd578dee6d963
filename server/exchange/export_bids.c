#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "exchange/export_job.h"

enum { MONTHS_PER_YEAR = 12, OLDEST_STATED_YEARS = 88 }; /* BIDS pools all who are older. */

/* A patient's recordings; where none is named, a recording and its clips. */
struct subject {
    const struct recording **recordings;
    size_t count;
    const char *name; /* As in "sub-p4"; empty until its first recording is open. */
};

static int64_t subject_number(const struct recording *recording)
{
    return recording->patient_id ? recording->patient_id : -recording->family_id;
}

static int compare_by_subject(const void *first, const void *second)
{
    const struct recording *a = *(const struct recording *const *)first;
    const struct recording *b = *(const struct recording *const *)second;
    int64_t of_a = subject_number(a), of_b = subject_number(b);
    if (of_a == of_b) return (a->id > b->id) - (a->id < b->id);
    if ((of_a < 0) != (of_b < 0)) return of_a < 0 ? 1 : -1;
    return llabs(of_a) < llabs(of_b) ? -1 : 1;
}

/* The run's name, as in sub-p4_task-eeg_acq-rec12x3fa9c1. A recording that is a subject by itself
 * has its key in the subject's name instead, so that such subjects all have like files. */
static const char *name_run(struct arena *arena, struct subject *subject,
                            const struct export_source *source, size_t part)
{
    const struct recording *row = source->row;
    bool split = source->part_count > 1, alone = !row->patient_id && subject->count == 1;
    const char *key = arena_format(arena, "%s%s", source->key, split ? "parts" : "");
    const char *run = split ? arena_format(arena, "_run-%zu", part + 1) : "";
    if (!key || !run) return NULL;
    if (alone)
        subject->name = arena_format(arena, "sub-%s", key);
    else
        subject->name = arena_format(arena, "sub-%s%" PRId64, row->patient_id ? "p" : "family",
                                     row->patient_id ? row->patient_id : row->family_id);
    if (!subject->name) return NULL;
    return arena_format(arena, "%s_task-eeg%s%s%s", subject->name, alone ? "" : "_acq-",
                        alone ? "" : key, run);
}

/* Rounded up, so that the completed months can be had back. */
static void row_age(struct rows *rows, int64_t months)
{
    if (months / MONTHS_PER_YEAR > OLDEST_STATED_YEARS)
        row_text(rows, "89+");
    else
        row_real(rows, months < 0 ? NAN : ceil(100.0 * (double)months / MONTHS_PER_YEAR) / 100);
}

#define AGE_DESCRIPTION "Age at the recording. 89+ stands for all who are older than 88."

static const struct scan_column {
    const char *name, *description, *units;
} scan_columns[] = {
    {"filename", NULL, NULL},
    {"recording", "The recording's name in the tables of sourcedata.", NULL},
    {"offset", "Where this file starts in the recording: above 0 only after a gap.", "s"},
    {"age", AGE_DESCRIPTION, "year"},
    {"state", "The subject's state, such as awake or asleep.", NULL},
    {"simulated", "Whether the signals are simulated.", NULL},
    {"parent_id", "The id of the longer recording that this one was cut from.", NULL},
    {"parent_offset", "Where the recording starts in that longer one.", "s"},
    {"read_by",
     "The scorers who finished it, joined by |. One who is here and not in its events found "
     "nothing, or could not read it.",
     NULL},
};

static void row_scan(const struct export_job *job, const struct export_source *source,
                     const struct export_part *part, const char *run, struct rows *rows)
{
    const struct recording *row = source->row;
    struct buffer file = {0}, readers = {0};
    buffer_format(&file, "eeg/%s_eeg.%s", run, edf_extension(part->copy.format));
    for (size_t s = 0; s < job->scorers.count; s++)
        if (reading_of(job, source->index, s)->coverage.done)
            buffer_format(&readers, "%s%s", readers.length ? "|" : "", job->scorers.items[s].name);
    row_built(rows, &file);
    row_text(rows, source->key);
    row_time(rows, part->copy.span.start_us, true);
    row_age(rows, row->age_months);
    row_text(rows, row->state);
    row_flag(rows, row->simulated);
    row_count(rows, row->parent_id ? row->parent_id : -1);
    row_time(rows, row->parent_offset_us, row->parent_id);
    row_built(rows, &readers);
    for (size_t i = 0; i < job->label_columns.count; i++)
        row_text(rows, label_value(&row->labels, job->label_columns.items[i].label));
    row_end(rows);
}

static enum eeg_status write_runs(struct export_job *job, struct subject *subject,
                                  struct export_source *source, struct rows *scans)
{
    struct arena *arena = &job->call->arena;
    for (size_t i = 0; i < source->part_count; i++) {
        const char *run = name_run(arena, subject, source, i);
        const char *stem = run ? arena_format(arena, "%s/eeg/%s", subject->name, run) : NULL;
        if (!stem) return EEG_FAIL_MEMORY(&job->call->err);
        EEG_TRY(export_bids_run(job, source, &source->parts[i], stem));
        row_scan(job, source, &source->parts[i], run, scans);
    }
    return EEG_OK;
}

static enum eeg_status write_subject(struct export_job *job, struct subject *subject)
{
    struct buffer table = {0};
    struct rows scans = {.out = &table, .tsv = true};
    for (size_t i = 0; i < COUNT_OF(scan_columns); i++)
        row_text(&scans, scan_columns[i].name);
    for (size_t i = 0; i < job->label_columns.count; i++)
        row_text(&scans, job->label_columns.items[i].column);
    row_end(&scans);
    enum eeg_status status = EEG_OK;
    for (size_t i = 0; status == EEG_OK && i < subject->count; i++) {
        struct export_source source;
        size_t index = (size_t)(subject->recordings[i] - job->recordings.items);
        status = export_open_source(job, index, &source);
        if (status == EEG_OK) status = write_runs(job, subject, &source, &scans);
        export_close_source(&source);
    }
    if (status == EEG_OK)
        status = bundle_add(
            job->bundle,
            arena_format(&job->call->arena, "%s/%s_scans.tsv", subject->name, subject->name),
            &table);
    buffer_free(&table);
    return status;
}

/* A fact goes here only where all the subject's recordings agree on it. */
static void row_participant(const struct export_job *job, const struct subject *subject,
                            struct rows *rows)
{
    int64_t months = subject->recordings[0]->age_months;
    for (size_t r = 1; r < subject->count; r++)
        if (subject->recordings[r]->age_months != months) months = -1;
    row_text(rows, subject->name);
    row_age(rows, months);
    for (size_t i = 0; i < job->label_columns.count; i++) {
        const char *label = job->label_columns.items[i].label;
        const char *value = label_value(&subject->recordings[0]->labels, label);
        for (size_t r = 1; r < subject->count; r++)
            if (!text_same(value, label_value(&subject->recordings[r]->labels, label)))
                value = NULL;
        row_text(rows, value);
    }
    row_end(rows);
}

static enum eeg_status write_subjects(struct export_job *job, struct rows *participants)
{
    const struct recording **sorted =
        ARENA_NEW(&job->call->arena, const struct recording *, job->recordings.count);
    size_t count = job->recordings.count;
    if (!sorted) return EEG_FAIL_MEMORY(&job->call->err);
    for (size_t i = 0; i < count; i++)
        sorted[i] = &job->recordings.items[i];
    qsort(sorted, count, sizeof(const struct recording *), compare_by_subject);
    row_text(participants, "participant_id");
    row_text(participants, "age");
    for (size_t i = 0; i < job->label_columns.count; i++)
        row_text(participants, job->label_columns.items[i].column);
    row_end(participants);
    for (size_t first = 0; first < count;) {
        struct subject subject = {.recordings = sorted + first, .count = 1, .name = ""};
        while (first + subject.count < count &&
               subject_number(sorted[first + subject.count]) == subject_number(sorted[first]))
            subject.count++;
        EEG_TRY(write_subject(job, &subject));
        row_participant(job, &subject, participants);
        first += subject.count;
    }
    return bundle_add(job->bundle, "participants.tsv", participants->out);
}

static json_t *describe_labels(const struct export_job *job, json_t *json, const char *description)
{
    for (size_t i = 0; i < job->label_columns.count; i++) {
        const struct label_column *label = &job->label_columns.items[i];
        json =
            json_put(json, label->column,
                     json_pack("{s:s, s:s}", "LongName", label->label, "Description", description));
    }
    return json;
}

static json_t *scans_sidecar(const struct export_job *job)
{
    json_t *json = json_object();
    for (const struct scan_column *column = scan_columns + 1;
         column < scan_columns + COUNT_OF(scan_columns); column++)
        json = json_put(
            json, column->name,
            json_pack("{s:s, s:s*}", "Description", column->description, "Units", column->units));
    return describe_labels(job, json, "A label that the study gave the recording.");
}

static json_t *participants_sidecar(const struct export_job *job)
{
    json_t *json =
        json_pack("{s:{s:s, s:s}}", "age", "Description",
                  AGE_DESCRIPTION " Where the recordings differ, see scans.tsv.", "Units", "year");
    return describe_labels(job, json,
                           "A label that all the subject's recordings share; else see scans.tsv.");
}

static json_t *dataset_description(const struct export_job *job)
{
    return json_pack("{s:s+, s:s, s:s, s:s, s:[{s:s, s:s}]}", "Name", job->trial.name,
                     job->simulated ? " (holds simulated data)" : "", "BIDSVersion", "1.9.0",
                     "HEDVersion", MARKS_HED_VERSION, "DatasetType", "raw", "GeneratedBy", "Name",
                     "eegnet", "Version", EEGNET_VERSION);
}

enum eeg_status export_bids(struct export_job *job)
{
    EEG_TRY(export_json(job, "dataset_description.json", dataset_description(job)));
    EEG_TRY(export_json(job, "participants.json", participants_sidecar(job)));
    EEG_TRY(export_json(job, "scans.json", scans_sidecar(job)));
    struct buffer participants = {0};
    enum eeg_status status = write_subjects(job, &(struct rows){.out = &participants, .tsv = true});
    buffer_free(&participants);
    return status;
}
