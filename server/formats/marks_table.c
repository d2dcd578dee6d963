/* Reads marks from every format that is a table. The header tells which it is. */
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/marks_io.h"

static const char *const label_names[] = {
    "class",      "trial_type", "event_type",  "label", "type", "event", "category",
    "annotation", "marker",     "description", "text",  "name", "value", "HED"};

/* Each column may be NO_COLUMN. */
struct layout {
    const struct table *table;
    enum mark_format format;
    struct span_columns span;
    size_t labels[COUNT_OF(label_names)]; /* Those that there are, best first. */
    size_t label_count;
    size_t channel, other_channels, note, score, scorer, recording, recording_id, id, montage;
    size_t class_name, own_label;
    size_t event_type, recording_duration; /* SzCORE's. */
    const char *delimiter;                 /* Between channels; may be NULL. */
};

#define COLUMN(table, ...) table_column(table, COLUMN_NAMES(__VA_ARGS__))
#define HAS(table, ...) (COLUMN(table, __VA_ARGS__) != NO_COLUMN)

static enum mark_format find_format(const struct table *table, bool has_sidecar)
{
    size_t unused;
    bool has_onset = HAS(table, "onset") && HAS(table, "duration");
    if (has_onset && HAS(table, "description") &&
        (table->header.cells[0][0] == '#' || HAS(table, "ch_names")))
        return MARKS_MNE;
    /* Other BIDS files have an event_type, so here the spelling counts. */
    if (has_onset && (table_find_column(table, "eventType", &unused) ||
                      (HAS(table, "event_type") && HAS(table, "recording_duration"))))
        return MARKS_SZCORE;
    if (has_onset && (table->separator == '\t' || has_sidecar || HAS(table, "trial_type")))
        return MARKS_BIDS;
    bool temple = HAS(table, "channel") && HAS(table, "start_time") && HAS(table, "stop_time") &&
                  HAS(table, "label") && (HAS(table, "confidence") || table->comment_count > 0);
    return temple ? MARKS_TEMPLE : MARKS_CSV;
}

static struct layout find_layout(const struct table *table, bool has_sidecar)
{
    struct layout layout = {
        .table = table,
        .format = find_format(table, has_sidecar),
        .span = table_span_columns(table),
        .channel =
            COLUMN(table, "channel", "channels", "ch_names", "channel_name", "channel_names",
                   "channel_label", "chan", "ch", "derivation", "electrode", "electrodes", "lead"),
        .other_channels = COLUMN(table, "other_channels"),
        .note = COLUMN(table, "note", "notes", "comment", "comments", "remark", "remarks"),
        .score = COLUMN(table, "score", "confidence", "probability", "prob"),
        .scorer = COLUMN(table, "scorer", "rater", "reader", "annotator", "reviewer"),
        .recording = COLUMN(table, "recording", "recording_name", "file", "file_name", "record",
                            "edf", "edf_file", "clip", "bname"),
        .recording_id = COLUMN(table, "recording_id"),
        .id = COLUMN(table, "id", "uuid", "mark_id", "annotation_id"),
        .montage = COLUMN(table, "montage"),
        .class_name = COLUMN(table, "class"),
        .own_label = COLUMN(table, "label"),
        .event_type = COLUMN(table, "event_type"),
        .recording_duration = COLUMN(table, "recording_duration"),
    };
    if (layout.format == MARKS_MNE)
        layout.labels[layout.label_count++] = COLUMN(table, "description");
    for (size_t i = 0; i < COUNT_OF(label_names) && layout.format != MARKS_MNE; i++) {
        size_t column = COLUMN(table, label_names[i]);
        if (column == NO_COLUMN) continue;
        bool is_prose =
            text_same(label_names[i], "description") || text_same(label_names[i], "text");
        if (is_prose && layout.label_count > 0 && layout.note == NO_COLUMN)
            layout.note = column;
        else
            layout.labels[layout.label_count++] = column;
    }
    /* Where SzCORE has our class column, eventType only repeats it in SzCORE's terms. */
    if (layout.format == MARKS_SZCORE && HAS(table, "class")) layout.label_count = 1;
    if (layout.format == MARKS_MNE) layout.delimiter = ":";
    return layout;
}

static bool is_among(size_t column, const size_t *columns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (columns[i] == column) return true;
    return false;
}

/* R and pandas number their rows in a first column without a name. */
static bool holds_row_numbers(const struct table *table, size_t column)
{
    int64_t number;
    bool numbers = column == 0 && !table->header.cells[0][0];
    for (size_t i = 0; i < table->row_count && numbers; i++)
        numbers = text_to_int(table->rows[i].cells[0], &number);
    return numbers;
}

static void warn_of_unread_columns(struct mark_reader *reader, const struct layout *layout)
{
    const struct table *table = layout->table;
    const size_t known[] = {layout->span.start, layout->span.duration, layout->span.end,
                            layout->channel, layout->other_channels, layout->note, layout->score,
                            layout->scorer, layout->recording, layout->recording_id, layout->id,
                            layout->montage, layout->event_type, layout->recording_duration,
                            /* These say nothing more about a mark. */
                            COLUMN(table, "sample"), COLUMN(table, "date_time"),
                            COLUMN(table, "scorer_id"), COLUMN(table, "updated_at")};
    for (size_t c = 0; c < table->header.count; c++) {
        if (is_among(c, known, COUNT_OF(known)) || is_among(c, layout->labels, layout->label_count))
            continue;
        bool filled = false;
        for (size_t i = 0; i < table->row_count && !filled; i++)
            filled = table_text(&table->rows[i], c);
        if (!filled || holds_row_numbers(table, c)) continue;
        if (table->header.cells[c][0])
            faults_add(reader->faults, FAULT_WARNING, table->header.number, c + 1,
                       "The column '%.60s' is not read.", table->header.cells[c]);
        else
            faults_add(reader->faults, FAULT_WARNING, table->header.number, c + 1,
                       "The column has no name, and is not read.");
    }
    if (layout->span.duration == NO_COLUMN && layout->span.end == NO_COLUMN)
        faults_add(reader->faults, FAULT_WARNING, table->header.number, 0,
                   "No column gives a duration or an end, so the marks have no length.");
}

/* MNE's CSV has dates for onsets. They count from 1970 where the recording had no date. */
static bool read_span(struct mark_reader *reader, const struct layout *layout,
                      const struct table_row *row, struct file_mark *mark)
{
    static const char undated[] = "1970-01-01";
    const char **onset = &row->cells[layout->span.start];
    if (strspn(*onset, "0123456789") == 4 && (*onset)[4] == '-' &&
        HAS(layout->table, "description")) {
        if (strncmp(*onset, undated, strlen(undated)) != 0) {
            faults_add(
                reader->faults, FAULT_ERROR, row->number, layout->span.start + 1,
                "The onset is a date, as in MNE's CSV, which does not say when the recording "
                "began. Save the annotations from MNE as .txt, or give seconds.");
            return false;
        }
        *onset += strlen(undated);
        *onset = **onset ? *onset + 1 : "0";
    }
    return table_span(layout->table, row, &layout->span, reader->faults, &mark->start_us,
                      &mark->duration_us);
}

static enum eeg_status read_label(struct mark_reader *reader, const struct layout *layout,
                                  const struct table_row *row, struct file_mark *mark)
{
    if (layout->format == MARKS_MNE || layout->format == MARKS_TEMPLE) {
        const char *text = row->cells[layout->labels[0]];
        bool has_suffix = layout->format == MARKS_MNE && layout->channel == NO_COLUMN;
        const char *end = has_suffix ? marks_channel_suffix(text) : text + strlen(text);
        if (layout->format == MARKS_TEMPLE && table_is_missing(text)) return EEG_OK;
        if (*end) EEG_TRY(marks_add_channels(reader, mark, end + 2, layout->delimiter));
        return marks_take_description(reader, mark, text, (size_t)(end - text));
    }
    const struct table_row *header = &layout->table->header;
    for (size_t i = 0, used = 0; i < layout->label_count; i++) {
        const char *text = table_text(row, layout->labels[i]);
        int64_t code;
        if (!mark->label) {
            mark->label = text;
            used = layout->labels[i];
        } else if (!text || strcasecmp(text, mark->label) == 0) {
            continue;
        } else if (reader->source->wants_own_labels && used == layout->class_name &&
                   layout->labels[i] == layout->own_label) {
            mark->own_label = text;
        } else if (layout->format == MARKS_CSV || !text_to_int(text, &code)) {
            /* In BIDS, a whole number beside the class is only its trigger code. */
            faults_add(reader->faults, FAULT_WARNING, header->number, layout->labels[i] + 1,
                       "The column '%.60s' is read only where '%.60s' is empty.",
                       header->cells[layout->labels[i]], header->cells[used]);
        }
    }
    return EEG_OK;
}

/* MNE's to_data_frame() gives channels as Python prints a tuple: (), ('F7',) or ('F7', 'T3'). */
static bool is_tuple(const char *cell)
{
    return strcmp(cell, "()") == 0 ||
           (strncmp(cell, "('", 2) == 0 && cell[strlen(cell) - 1] == ')');
}

static enum eeg_status read_tuple(struct mark_reader *reader, const char *cell,
                                  struct file_mark *mark)
{
    const char *first = strchr(cell, '\''), *last = strrchr(cell, '\'');
    if (!first || last <= first) return first ? marks_add_channel(reader, mark, cell) : EEG_OK;
    const char *names = arena_text(reader->arena, first + 1, (size_t)(last - first - 1));
    return names ? marks_add_channels(reader, mark, names, "', '") : EEG_FAIL_MEMORY(reader->err);
}

static enum eeg_status read_channels(struct mark_reader *reader, const struct layout *layout,
                                     const struct table_row *row, struct file_mark *mark)
{
    const char *first = table_text(row, layout->channel);
    const char *others = table_text(row, layout->other_channels);
    if (first && layout->format == MARKS_MNE && is_tuple(first))
        EEG_TRY(read_tuple(reader, first, mark));
    else if (first && layout->other_channels != NO_COLUMN)
        EEG_TRY(marks_add_channel(reader, mark, first));
    else if (first && !marks_means_all_channels(row->cells[layout->channel]))
        /* The cell as it stands: an escape must not be undone before the list is split. */
        EEG_TRY(marks_add_channels(reader, mark, row->cells[layout->channel], layout->delimiter));
    return others ? marks_add_channels(reader, mark, others, "|") : EEG_OK;
}

static void read_recording_duration(struct mark_reader *reader, const struct layout *layout,
                                    const struct table_row *row)
{
    int64_t us = 0;
    size_t column = layout->recording_duration;
    if (layout->format != MARKS_SZCORE || !table_text(row, column) ||
        !table_time(layout->table, row, column, reader->faults, &us))
        return;
    if (us > 0 && reader->file->duration_us == 0) reader->file->duration_us = us;
    if (us != reader->file->duration_us && layout->recording == NO_COLUMN)
        faults_add(reader->faults, FAULT_ERROR, row->number, column + 1,
                   "The recording's duration is negative, or differs from that in the rows above. "
                   "A file holds the marks of one recording.");
}

/* A class beside bckg makes it a mark that is no seizure. */
static bool is_szcore_background(const struct layout *layout, const struct table_row *row)
{
    return layout->format == MARKS_SZCORE &&
           strcasecmp(row->cells[layout->event_type], BACKGROUND) == 0 &&
           (layout->labels[0] == layout->event_type || !table_text(row, layout->labels[0]));
}

static enum eeg_status read_row(struct mark_reader *reader, const struct layout *layout,
                                const struct table_row *row)
{
    size_t errors = reader->faults->errors;
    struct file_mark mark = {
        .note = table_text(row, layout->note),
        .scorer = table_text(row, layout->scorer),
        .recording = table_text(row, layout->recording),
        .id = table_text(row, layout->id),
        .montage = table_text(row, layout->montage),
        .row = row->number,
    };
    (void)read_span(reader, layout, row, &mark);
    mark.has_score = table_text(row, layout->score) &&
                     table_number(layout->table, row, layout->score, reader->faults, &mark.score);
    read_recording_duration(reader, layout, row);
    /* Other people's recording_id is often a name. */
    const char *id = table_text(row, layout->recording_id);
    if (id && (!text_to_int(id, &mark.recording_id) || mark.recording_id <= 0 || id[0] == '0')) {
        mark.recording_id = 0;
        if (!mark.recording) mark.recording = id;
    }
    EEG_TRY(read_label(reader, layout, row, &mark));
    EEG_TRY(read_channels(reader, layout, row, &mark));
    if (reader->faults->errors > errors) return EEG_OK;
    if (!is_szcore_background(layout, row)) return marks_add(reader, &mark);
    reader->file->background_rows++;
    return EEG_OK;
}

/* One more than NO_COLUMN is 0. */
static struct mark_columns number_columns(const struct layout *layout)
{
    const struct span_columns *span = &layout->span;
    return (struct mark_columns){
        .start = span->start + 1,
        .duration = (span->duration != NO_COLUMN ? span->duration : span->end) + 1,
        .channel = layout->channel + 1,
        .label = layout->label_count ? layout->labels[0] + 1 : 0,
        .note = layout->note + 1,
        .score = layout->score + 1,
        .scorer = layout->scorer + 1,
        .recording =
            (layout->recording != NO_COLUMN ? layout->recording : layout->recording_id) + 1,
        .id = layout->id + 1,
        .montage = layout->montage + 1,
    };
}

/* Whether the file opens with comments, perhaps after a byte-order mark, that hold `text`. */
static bool opens_with(const struct mark_source *source, const char *text)
{
    size_t length = source->length < 256 ? source->length : 256;
    return length > 4 && memchr(source->bytes, '#', 4) &&
           memmem(source->bytes, length, text, strlen(text));
}

/* Excel opens MNE's .txt as one column, and saves each line in quotes. False without memory. */
static bool unquote_lines(struct arena *arena, const char **bytes, size_t *length)
{
    char *plain = ARENA_NEW(arena, char, *length), *out = plain;
    if (!plain) return false;
    bool quoted = false, line_start = true;
    for (const char *at = *bytes, *end = at + *length; at < end; at++) {
        if (*at != '"' || !(quoted || line_start))
            *out++ = *at;
        else if (quoted && at + 1 < end && at[1] == '"')
            *out++ = *at++;
        else
            quoted = !quoted;
        line_start = *at == '\n' || *at == '\r';
    }
    *bytes = plain;
    *length = (size_t)(out - plain);
    return true;
}

enum eeg_status marks_read_table(struct mark_reader *reader)
{
    const struct mark_source *source = reader->source;
    struct table table;
    struct table_options options = {
        .config = source->config,
        .header_names = table_start_names,
        .unquoted = opens_with(source, "# onset, duration, description"),
    };
    if (source->length > 0 && source->bytes[0] == '{') {
        faults_add(reader->faults, FAULT_ERROR, 0, 0,
                   "This is JSON, which holds no marks. A BIDS sidecar goes with its events.tsv.");
        return EEG_OK;
    }
    const char *bytes = source->bytes;
    size_t length = source->length;
    EEG_TRY(table_check_size(source->config, length, reader->err));
    if (opens_with(source, "\"# onset, duration, description") &&
        !unquote_lines(reader->arena, &bytes, &length))
        return EEG_FAIL_MEMORY(reader->err);
    EEG_TRY(
        table_read(reader->arena, bytes, length, &options, reader->faults, &table, reader->err));
    if (table.header.count == 0) return EEG_OK;
    struct layout layout = find_layout(&table, source->sidecar != NULL);
    reader->file->format = layout.format;
    reader->file->columns = number_columns(&layout);
    if (layout.span.start == NO_COLUMN) {
        faults_add(reader->faults, FAULT_ERROR, table.header.number, 0,
                   "No column says when a mark starts. The header, which here begins with '%.60s', "
                   "needs a column called start or onset, and one called duration or end.",
                   table.header.cells[0]);
        return EEG_OK;
    }
    if (source->sidecar && (layout.format == MARKS_BIDS || layout.format == MARKS_SZCORE))
        EEG_TRY(marks_read_sidecar(
            reader, layout.channel == NO_COLUMN ? "" : table.header.cells[layout.channel],
            &layout.delimiter));
    if (layout.format == MARKS_MNE && opens_with(source, "# orig_time"))
        faults_add(
            reader->faults, FAULT_WARNING, 0, 0,
            "The onsets count from orig_time, which is taken as the recording's first sample. "
            "If this recording was cropped in MNE before it came here, subtract raw.first_time "
            "from the onsets.");
    warn_of_unread_columns(reader, &layout);
    for (size_t i = 0; i < table.row_count; i++)
        EEG_TRY(read_row(reader, &layout, &table.rows[i]));
    return layout.format == MARKS_TEMPLE ? marks_finish_temple(reader, &table) : EEG_OK;
}
