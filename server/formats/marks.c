#include "formats/marks.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/marks_io.h"

#define TSV "text/tab-separated-values; charset=utf-8"
#define CSV "text/csv; charset=utf-8"

const struct mark_format_info mark_formats[MARK_FORMATS] = {
    [MARKS_BIDS] = {"bids", "BIDS events", "_events.tsv", TSV},
    [MARKS_MNE] = {"mne", "MNE annotations", ".txt", "text/plain; charset=utf-8"},
    [MARKS_EDF] = {"edf", "EDF+ annotations", "_annotations.edf", "application/octet-stream"},
    [MARKS_TEMPLE] = {"temple", "Temple CSV", ".csv", CSV},
    [MARKS_TEMPLE_BI] = {"temple_bi", "Temple CSV_BI", ".csv_bi", CSV},
    [MARKS_SZCORE] = {"szcore", "SzCORE", "_events.tsv", TSV},
    [MARKS_CSV] = {"csv", "Plain CSV", ".csv", CSV},
};

bool mark_format_named(const char *name, enum mark_format *format)
{
    for (size_t i = 0; i < MARK_FORMATS; i++) {
        if (strcasecmp(name, mark_formats[i].name) != 0) continue;
        *format = (enum mark_format)i;
        return true;
    }
    return false;
}

/* By the version field, which some writers pad with NUL. */
static bool is_edf(const struct mark_source *source)
{
    enum { VERSION_BYTES = 8 };
    if (source->length < VERSION_BYTES) return false;
    if (memcmp(source->bytes, "\377BIOSEMI", VERSION_BYTES) == 0) return true;
    for (size_t i = 1; i < VERSION_BYTES; i++)
        if (source->bytes[i] != ' ' && source->bytes[i] != '\0') return false;
    return source->bytes[0] == '0';
}

enum eeg_status marks_add(struct mark_reader *reader, const struct file_mark *mark)
{
    struct mark_file *file = reader->file;
    file->marks = arena_grow(reader->arena, file->marks, file->count, sizeof *mark);
    if (!file->marks) return EEG_FAIL_MEMORY(reader->err);
    file->marks[file->count++] = *mark;
    return EEG_OK;
}

enum eeg_status marks_read(struct arena *arena, const struct mark_source *source,
                           struct faults *faults, struct mark_file *out, struct eeg_error *err)
{
    struct mark_reader reader = {arena, source, faults, out, err};
    size_t errors = faults->errors;
    *out = (struct mark_file){.format = MARKS_CSV};
    faults->file = source->name;
    EEG_TRY(is_edf(source) ? marks_read_edf(&reader) : marks_read_table(&reader));
    out->nothing_found = out->count == 0 && faults->errors == errors;
    return faults->failed ? EEG_FAIL_MEMORY(err) : EEG_OK;
}

void marks_add_loss(struct mark_writer *writer, const char *sentence)
{
    struct mark_output *output = writer->output;
    const char **losses =
        arena_grow(writer->arena, output->losses, output->loss_count, sizeof *losses);
    writer->failed = writer->failed || !sentence || !losses;
    if (writer->failed) return;
    output->losses = losses;
    losses[output->loss_count++] = sentence;
}

void marks_lose(struct mark_writer *writer, size_t count, const char *what, const char *outcome)
{
    size_t all = writer->file->count;
    if (count > 0)
        marks_add_loss(writer, arena_format(writer->arena, "%s (%zu of %zu mark%s): %s.", what,
                                            count, all, all == 1 ? "" : "s", outcome));
}

static void list_what_has_no_place(struct mark_writer *writer)
{
    enum mark_format format = writer->file->format;
    size_t scores = 0, odd_scores = 0, scorers = 0, ids = 0, montages = 0, recordings = 0;
    for (size_t i = 0; i < writer->file->count; i++) {
        const struct file_mark *mark = &writer->file->marks[i];
        scores += mark->has_score;
        odd_scores += mark->has_score && (mark->score < 0 || mark->score > 1);
        scorers += mark->scorer != NULL;
        ids += mark->id != NULL;
        montages += mark->montage != NULL;
        recordings += mark->recording || mark->recording_id;
    }
    static const char dropped[] = "left out, since the format has no place for them";
    if (format == MARKS_CSV) return;
    marks_lose(writer, recordings, "Recordings' names", dropped);
    if (format == MARKS_BIDS) return;
    if (format == MARKS_MNE || format == MARKS_EDF)
        marks_lose(writer, scores, "Scores", dropped);
    else
        marks_lose(writer, odd_scores, "Scores outside 0 to 1",
                   "written as they are, though the format expects a confidence");
    marks_lose(writer, scorers, "Scorers' names", dropped);
    marks_lose(writer, ids, "Ids", dropped);
    marks_lose(writer, montages, "Montages", dropped);
}

static int by_start_then_row(const void *left, const void *right)
{
    const struct file_mark *a = left, *b = right;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

/* `sorted` is `file` with its marks in order of time, and those that start together as given. */
static bool start_writing(struct arena *arena, const struct mark_file *file,
                          struct mark_file *sorted, struct mark_output *out,
                          struct mark_writer *writer)
{
    *writer =
        (struct mark_writer){.arena = arena, .file = sorted, .output = out, .out = &out->bytes};
    *sorted = *file;
    sorted->marks = ARENA_NEW(arena, struct file_mark, file->count);
    if (!sorted->marks) return false;
    for (size_t i = 0; i < file->count; i++) {
        sorted->marks[i] = file->marks[i];
        sorted->marks[i].row = i;
    }
    qsort(sorted->marks, file->count, sizeof *sorted->marks, by_start_then_row);
    return true;
}

static enum eeg_status finish_writing(struct mark_writer *writer, struct eeg_error *err)
{
    list_what_has_no_place(writer);
    if (writer->escaped > 0)
        marks_add_loss(writer,
                       arena_format(writer->arena,
                                    "Texts with characters that the format cannot hold (%zu): "
                                    "those are written by name, such as {COMMA}, {LF} or "
                                    "{U+00E9}, which only eegnet turns back.",
                                    writer->escaped));
    bool failed = writer->failed || writer->out->failed || writer->output->sidecar.failed;
    return failed ? EEG_FAIL_MEMORY(err) : EEG_OK;
}

enum eeg_status marks_write(struct arena *arena, const struct mark_file *file,
                            struct mark_output *out, struct eeg_error *err)
{
    static void (*const text_writers[MARK_FORMATS])(struct mark_writer *) = {
        [MARKS_BIDS] = marks_write_bids,     [MARKS_MNE] = marks_write_mne,
        [MARKS_TEMPLE] = marks_write_temple, [MARKS_TEMPLE_BI] = marks_write_temple,
        [MARKS_SZCORE] = marks_write_szcore, [MARKS_CSV] = marks_write_csv,
    };
    struct mark_file sorted;
    struct mark_writer writer;
    if (!start_writing(arena, file, &sorted, out, &writer)) return EEG_FAIL_MEMORY(err);
    if (file->format == MARKS_EDF)
        EEG_TRY(marks_write_edf(&writer, err));
    else
        text_writers[file->format](&writer);
    return finish_writing(&writer, err);
}

enum eeg_status marks_to_events(struct arena *arena, const struct mark_file *file,
                                struct edf_events *events, struct mark_output *out,
                                struct eeg_error *err)
{
    struct mark_file sorted;
    struct mark_writer writer;
    if (!start_writing(arena, file, &sorted, out, &writer)) return EEG_FAIL_MEMORY(err);
    sorted.format = MARKS_EDF;
    marks_list_events(&writer, events);
    return finish_writing(&writer, err);
}

void mark_output_free(struct mark_output *out)
{
    buffer_free(&out->bytes);
    buffer_free(&out->sidecar);
}
