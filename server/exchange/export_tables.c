#include "base/clock.h"
#include "base/text.h"
#include "exchange/export_job.h"
#include "formats/csv.h"

static void row_file_facts(struct rows *rows, const struct export_source *source)
{
    static const struct edf_info unreadable = {0};
    const struct edf_info *info = source->reader ? edf_reader_info(source->reader) : &unreadable;
    struct buffer gaps = {0}, bad = {0}, warnings = {0};
    for (size_t i = 0; i < info->gap_count; i++) {
        const struct edf_gap *gap = &info->gaps[i];
        buffer_format(&gaps, "%s%s to %s", i ? "|" : "", seconds_text(gap->start_us, 0).text,
                      seconds_text(gap->start_us + gap->duration_us, 0).text);
    }
    for (size_t i = 0; i < info->signal_count; i++)
        if (info->signals[i].bad)
            buffer_format(&bad, "%s%s", bad.length ? "|" : "", source->labels[i]);
    for (size_t i = 0; i < info->warnings.count; i++)
        buffer_format(&warnings, "%s%s", i ? " " : "", info->warnings.items[i]);
    row_built(rows, &gaps);
    row_built(rows, &bad);
    row_built(rows, &warnings);
}

void export_describe_recording(struct export_job *job, const struct export_source *source)
{
    static const char *const columns[] = {
        "recording_id", "recording", "patient",       "duration", "age_months",   "state",
        "simulated",    "parent_id", "parent_offset", "gaps",     "bad_channels", "warnings",
    };
    struct rows *rows = &job->recordings_table;
    const struct recording *row = source->row;
    const struct label_columns *labels = &job->label_columns;
    if (rows->out->length == 0) {
        row_texts(rows, columns, COUNT_OF(columns));
        for (size_t i = 0; i < labels->count; i++)
            row_text(rows, labels->items[i].column);
        row_end(rows);
    }
    row_count(rows, row->id);
    row_recording(rows, &job->recordings, row->id);
    row_time(rows, row->duration_us, true);
    row_count(rows, row->age_months);
    row_text(rows, row->state);
    row_flag(rows, row->simulated);
    row_count(rows, row->parent_id ? row->parent_id : -1);
    row_time(rows, row->parent_offset_us, row->parent_id);
    row_file_facts(rows, source);
    for (size_t i = 0; i < labels->count; i++)
        row_text(rows, label_value(&row->labels, labels->items[i].label));
    row_end(rows);
}

static void write_readings(const struct export_job *job, struct buffer *out)
{
    static const char *const columns[] = {"scorer_id", "scorer",  "scorer_kind", "recording_id",
                                          "recording", "patient", "done"};
    bool marks = trial_takes_marks(&job->trial);
    struct rows rows = {.out = out};
    row_texts(&rows, columns, COUNT_OF(columns));
    if (!marks) row_text(&rows, "items");
    row_text(&rows, marks ? "marks" : "classified");
    row_text(&rows, "reading_ms");
    row_end(&rows);
    for (size_t s = 0; s < job->scorers.count; s++) {
        const struct trial_scorer *scorer = &job->scorers.items[s];
        for (size_t r = 0; r < job->recordings.count; r++) {
            const struct export_reading *reading = reading_of(job, r, s);
            row_count(&rows, scorer->id);
            row_text(&rows, scorer->name);
            row_text(&rows, scorer->kind);
            row_count(&rows, job->recordings.items[r].id);
            row_recording(&rows, &job->recordings, job->recordings.items[r].id);
            row_flag(&rows, reading->coverage.done);
            if (!marks) row_count(&rows, reading->coverage.items);
            row_count(&rows, (int64_t)reading->marks);
            row_count(&rows, reading->coverage.scorer_id ? reading->coverage.reading_ms : -1);
            row_end(&rows);
        }
    }
}

static void write_names(const struct export_job *job, struct buffer *out)
{
    static const char *const columns[] = {"recording_id", "recording", "patient", "file_name",
                                          "patient_code"};
    struct rows rows = {.out = out};
    row_texts(&rows, columns, COUNT_OF(columns));
    row_end(&rows);
    for (size_t i = 0; i < job->recordings.count; i++) {
        const struct recording *row = &job->recordings.items[i];
        row_count(&rows, row->id);
        row_recording(&rows, &job->recordings, row->id);
        row_text(&rows, row->name);
        row_text(&rows, row->patient);
        row_end(&rows);
    }
}

enum eeg_status export_answers_table(struct export_job *job, const char *name)
{
    struct buffer table = {0};
    if (job->gold.id)
        export_gold_table(job, &table);
    else if (trial_takes_marks(&job->trial))
        tidy_annotations(&job->annotations, &job->recordings, &table);
    else
        tidy_classifications(&job->answers, &job->recordings, &table);
    return bundle_add(job->bundle, name, &table);
}

static const char *answers_name(const struct export_job *job)
{
    if (job->gold.id) return "items.csv";
    return trial_takes_marks(&job->trial) ? "annotations.csv" : "classifications.csv";
}

enum eeg_status export_tables(struct export_job *job, const char *folder)
{
    struct arena *arena = &job->call->arena;
    struct buffer table = {0};
    EEG_TRY(export_answers_table(job, arena_format(arena, "%s%s", folder, answers_name(job))));
    write_readings(job, &table);
    EEG_TRY(bundle_add(job->bundle, arena_format(arena, "%sreadings.csv", folder), &table));
    EEG_TRY(bundle_add(job->bundle, arena_format(arena, "%srecordings.csv", folder),
                       job->recordings_table.out));
    if (job->gold.id)
        EEG_TRY(export_json(job, arena_format(arena, "%sprovenance.json", folder),
                            json_loads(job->gold.provenance, 0, NULL)));
    if (!job->request.names) return EEG_OK;
    write_names(job, &table);
    return bundle_add(job->bundle, arena_format(arena, "%snames.csv", folder), &table);
}

static void describe_files(const struct export_job *job, struct buffer *out)
{
    const struct export_request *request = &job->request;
    buffer_text(out, "\nFILES\n");
    if (request->format == EXPORT_BIDS)
        buffer_text(out, "Each events.tsv holds every scorer's rows; scans.tsv says who finished "
                         "reading each recording.\nThe tidy tables are in sourcedata.\n");
    else if (request->format != EXPORT_CSV)
        buffer_format(out,
                      "marks has a folder a scorer and a file a recording (%s). A recording that a "
                      "scorer\nhas not begun has no file. The tidy tables are in tables.\n",
                      export_mark_format(job)->title);
    buffer_format(out, "%s: %s a row.\n", answers_name(job),
                  job->gold.id                     ? "an item"
                  : trial_takes_marks(&job->trial) ? "a mark"
                                                   : "an answer");
    if (job->gold.id)
        buffer_text(out, "provenance.json: the trial, panel, settings and exclusions.\n");
    buffer_text(out, "readings.csv: a row for each scorer and recording; `done` says whether they "
                     "finished it.\nrecordings.csv: a recording a row, with its labels.\n");
    if (request->signals)
        buffer_text(out, "The signals are the stored samples, unfiltered, with the administrator's "
                         "corrections to\nlabels, units and polarity.\n");
    buffer_text(out,
                "Times are seconds from a file's first sample. Text is UTF-8. A cell that a "
                "spreadsheet would\nrun as a formula has an apostrophe in front. An age of 1080 "
                "months stands for 90 years or more.\n");
}

static void describe_privacy(const struct export_request *request, struct buffer *out)
{
    buffer_text(out, "\nBEFORE YOU SHARE IT\nScorers' names and notes, and the recordings' states "
                     "and labels, are as they were typed.\n");
    buffer_text(out, request->names ? "names.csv holds the original file names and patient codes.\n"
                                    : "The original file names and patient codes are left out.\n");
    buffer_text(out, request->annotations
                         ? "The signal files hold their own annotations, which may name people.\n"
                         : "The recordings' own annotations are left out.\n");
}

enum eeg_status export_readme(struct export_job *job, const char *name)
{
    const struct trial *trial = &job->trial;
    const struct export_outline *outline = &job->outline;
    struct buffer out = {0};
    if (job->gold.id)
        buffer_format(
            &out,
            "%s\n\nA gold standard, frozen at %s and exported by eegnet " EEGNET_VERSION ".\n"
            "Its one scorer is the panel's consensus, and a mark's score is its support.\n",
            trial->name, clock_timestamp(job->gold.created_at).text);
    else
        buffer_format(
            &out, "%s\n\nTrial %" PRId64 " (%s, %s), exported by eegnet " EEGNET_VERSION ".\n",
            trial->name, trial->id, trial_mode_names[trial->mode], trial_state_names[trial->state]);
    if (job->simulated)
        buffer_text(&out,
                    "This trial holds SIMULATED recordings or scorers; the tables say which.\n");
    if (job->request.scorer_id || job->request.recording_id)
        buffer_text(&out, "Only a part of the trial was asked for.\n");
    buffer_format(&out, "Recordings: %zu. Scorers: %zu. %s: %zu.\n", outline->recordings,
                  outline->scorers, trial_takes_marks(trial) ? "Marks" : "Answers", outline->marks);
    for (size_t i = 0; trial->mode != MODE_ANNOTATE && i < job->classes.count; i++)
        buffer_format(&out, "%s%s%s", i ? "; " : "Classes: ", job->classes.items[i].name,
                      i + 1 == job->classes.count ? ".\n" : "");
    describe_files(job, &out);
    if (outline->losses.count > 0) buffer_text(&out, "\nWHAT THESE FILES CANNOT HOLD\n");
    for (size_t i = 0; i < outline->losses.count; i++)
        buffer_format(&out, "- %s\n", outline->losses.texts[i]);
    describe_privacy(&job->request, &out);
    return bundle_add(job->bundle, name, &out);
}
