/* Writes marks as BIDS events, as SzCORE and as plain CSV. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/csv.h"
#include "formats/marks_io.h"

/* The columns that are written only where some mark fills them. */
enum extra { NOTE, SCORER, ID, MONTAGE, RECORDING, EXTRAS };
static const char *const extra_names[EXTRAS] = {"note", "scorer", "id", "montage", "recording"};

static const char *extra_of(const struct file_mark *mark, size_t extra)
{
    return (const char *[EXTRAS]){mark->note, mark->scorer, mark->id, mark->montage,
                                  mark->recording}[extra];
}

/* Append the names of those extras, of the first `count`, that are in use. */
static void name_extras(struct mark_writer *writer, size_t count, char separator, bool *used)
{
    for (size_t extra = 0; extra < count; extra++) {
        for (size_t i = 0; i < writer->file->count && !used[extra]; i++)
            used[extra] = extra_of(&writer->file->marks[i], extra);
        if (used[extra]) buffer_format(writer->out, "%c%s", separator, extra_names[extra]);
    }
}

static void put_tsv_text(struct mark_writer *writer, const char *text)
{
    buffer_text(writer->out, "\t");
    writer->escaped += tsv_cell(writer->out, text);
}

static void put_tsv_channels(struct mark_writer *writer, const struct file_mark *mark,
                             const char *divider)
{
    buffer_text(writer->out, mark->channel_count ? "\t" : "\tn/a");
    marks_put_channels(writer, writer->out, mark, divider,
                       (struct escaping){.reserved = CHANNEL_DIVIDERS "\""});
}

void marks_write_bids(struct mark_writer *writer)
{
    const struct mark_file *file = writer->file;
    struct buffer *out = writer->out;
    const char **labels = ARENA_NEW(writer->arena, const char *, file->count);
    bool used[EXTRAS] = {0};
    writer->failed = writer->failed || !labels;
    if (!labels) return;
    buffer_text(out, "onset\tduration\ttrial_type\tchannel\tscore");
    name_extras(writer, RECORDING, '\t', used);
    buffer_text(out, "\n");
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        labels[i] = mark->label;
        buffer_format(out, "%s\t%s", seconds_text(mark->start_us, 1).text,
                      seconds_text(mark->duration_us, 1).text);
        put_tsv_text(writer, mark->label);
        put_tsv_channels(writer, mark, "|");
        put_tsv_text(writer, mark->has_score ? number_text(mark->score).text : NULL);
        for (size_t extra = 0; extra < EXTRAS; extra++)
            if (used[extra]) put_tsv_text(writer, extra_of(mark, extra));
        buffer_text(out, "\n");
    }
    marks_bids_sidecar(labels, file->count, &writer->output->sidecar);
}

struct number_text marks_confidence(double score, int least_decimals)
{
    struct number_text usual;
    (void)snprintf(usual.text, sizeof usual.text, "%.*f", least_decimals, score);
    return strtod(usual.text, NULL) == score ? usual : number_text(score);
}

static void write_szcore_row(struct mark_writer *writer, const struct file_mark *mark,
                             const char *type)
{
    buffer_format(writer->out, "%s\t%s\t%s\t%s", seconds_text(mark->start_us, 2).text,
                  seconds_text(mark->duration_us, 2).text, type ? type : BACKGROUND,
                  mark->has_score ? marks_confidence(mark->score, 2).text : "n/a");
    put_tsv_channels(writer, mark, ",");
    /* epilepsy2bids insists on a date. This is the one that EDF+ has for an unknown one. */
    buffer_format(writer->out, "\t1985-01-01 00:00:00\t%s",
                  seconds_text(writer->file->duration_us, 2).text);
}

/* epilepsy2bids reads its columns by name, and passes over any others. */
void marks_write_szcore(struct mark_writer *writer)
{
    const struct mark_file *file = writer->file;
    struct buffer *out = writer->out;
    size_t notes = 0;
    bool has_class = false;
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        notes += mark->note != NULL;
        has_class = has_class || !text_same(mark->label, marks_event_type(mark));
    }
    buffer_format(out,
                  "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration"
                  "%s%s\n",
                  has_class ? "\tclass" : "", notes ? "\tnote" : "");
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        write_szcore_row(writer, mark, marks_event_type(mark));
        if (has_class) put_tsv_text(writer, mark->label);
        if (notes) put_tsv_text(writer, mark->note);
        buffer_text(out, "\n");
    }
    if (file->count == 0) {
        write_szcore_row(writer, &(struct file_mark){.duration_us = file->duration_us}, NULL);
        buffer_text(out, "\n");
    }
    marks_lose_classes(writer, "an extra column");
    marks_lose(writer, notes, "Notes", "kept in an extra column, which SzCORE's tools pass over");
}

static void put_csv_text(struct mark_writer *writer, const char *text)
{
    buffer_text(writer->out, ",");
    csv_cell(writer->out, text);
}

void marks_write_csv(struct mark_writer *writer)
{
    const struct mark_file *file = writer->file;
    struct buffer *out = writer->out;
    bool used[EXTRAS] = {0}, has_ids = false;
    for (size_t i = 0; i < file->count; i++)
        has_ids = has_ids || file->marks[i].recording_id;
    buffer_text(out, "start,duration,class,channel,score");
    name_extras(writer, EXTRAS, ',', used);
    buffer_text(out, has_ids ? ",recording_id\r\n" : "\r\n");
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        buffer_format(out, "%s,%s", seconds_text(mark->start_us, 1).text,
                      seconds_text(mark->duration_us, 1).text);
        put_csv_text(writer, mark->label);
        buffer_text(out, ",");
        marks_put_channels(writer, out, mark, "|",
                           (struct escaping){.reserved = CHANNEL_DIVIDERS "\""});
        put_csv_text(writer, mark->has_score ? number_text(mark->score).text : NULL);
        for (size_t extra = 0; extra < EXTRAS; extra++)
            if (used[extra]) put_csv_text(writer, extra_of(mark, extra));
        if (has_ids) buffer_text(out, ",");
        if (mark->recording_id) buffer_format(out, "%" PRId64, mark->recording_id);
        buffer_text(out, "\r\n");
    }
}
