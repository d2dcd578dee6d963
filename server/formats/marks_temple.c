/* Temple's .csv and .csv_bi. What has no column follows its row as "# key = value", which the
 * field's readers pass over. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/csv.h"
#include "formats/json.h"
#include "formats/marks_io.h"

#define SEIZURE "seiz"

/* What follows "key =" in a comment, or NULL. */
static const char *value_for(const char *comment, const char *key)
{
    if (strncasecmp(comment, key, strlen(key)) != 0) return NULL;
    comment += strlen(key);
    comment += strspn(comment, " ");
    if (*comment++ != '=') return NULL;
    comment += strspn(comment, " ");
    return *comment ? comment : NULL;
}

static enum eeg_status take_text(struct mark_reader *reader, const char *value, const char **text)
{
    if (!value) return EEG_OK;
    *text = unescape_text(reader->arena, value, strlen(value));
    return *text ? EEG_OK : EEG_FAIL_MEMORY(reader->err);
}

static void take_duration(struct mark_reader *reader, const struct table_comment *comment)
{
    const char *value = value_for(comment->text, "duration");
    if (!value) return;
    char number[32];
    double seconds;
    (void)snprintf(number, sizeof number, "%.*s", (int)strspn(value, "0123456789.,"), value);
    if (strchr(number, ',')) *strchr(number, ',') = '.';
    if (text_to_double(number, &seconds) && seconds <= MAX_SECONDS)
        reader->file->duration_us = seconds_to_us(seconds);
    else
        faults_add(reader->faults, FAULT_WARNING, comment->number, 0,
                   "The duration '%.60s' is not a number of seconds, and is not read.", value);
}

static enum eeg_status take_heading(struct mark_reader *reader, const struct table *table)
{
    for (size_t i = 0; i < table->comment_count; i++) {
        const struct table_comment *comment = &table->comments[i];
        const char *name = value_for(comment->text, "bname");
        if (comment->number < table->header.number) {
            EEG_TRY(take_text(reader, name, &reader->file->recording));
            take_duration(reader, comment);
        } else if (name && !text_same(name, reader->file->recording)) {
            faults_add(reader->faults, FAULT_ERROR, comment->number, 0,
                       "The marks of another recording begin here. Give each its own file.");
        }
    }
    return EEG_OK;
}

/* What the comments straight after a mark's row add to it. */
struct details {
    bool has_class; /* So it is a mark, whatever its label. */
    bool joins;     /* It only adds a channel to the mark above. */
};

static enum eeg_status take_details(struct mark_reader *reader, const struct table *table,
                                    size_t *next, struct file_mark *mark, struct details *details)
{
    for (size_t row = mark->row + 1; *next < table->comment_count; ++*next) {
        const struct table_comment *comment = &table->comments[*next];
        if (comment->number > row) break;
        if (comment->number < row) continue;
        row++;
        const char *class_name = value_for(comment->text, "class");
        const char *channels = value_for(comment->text, "channels");
        EEG_TRY(take_text(reader, value_for(comment->text, "note"), &mark->note));
        if (class_name)
            EEG_TRY(marks_take_description(reader, mark, class_name, strlen(class_name)));
        if (channels) EEG_TRY(marks_add_channels(reader, mark, channels, "|"));
        if (text_same(value_for(comment->text, "score"), "none")) mark->has_score = false;
        details->has_class = details->has_class || class_name;
        details->joins = details->joins || value_for(comment->text, "joins");
    }
    return EEG_OK;
}

static bool is_labelled(const struct file_mark *mark, const char *label)
{
    return mark->label && strcasecmp(mark->label, label) == 0;
}

/* The seconds that rows cover on each channel; NULL without memory. `end` is the latest. */
static json_t *sum_by_channel(const struct mark_file *file, int64_t *end_us)
{
    json_t *sums = json_object();
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        if (mark->start_us + mark->duration_us > *end_us)
            *end_us = mark->start_us + mark->duration_us;
        if (mark->channel_count == 0) continue;
        double sum = json_real_value(json_object_get(sums, mark->channels[0]));
        sums = json_put(sums, mark->channels[0], json_real(sum + us_to_seconds(mark->duration_us)));
    }
    return sums;
}

/* The seizure corpus fills a channel with bckg between its events. The event corpus has bckg as a
 * class of short events, which leave most of the channel without a row. */
static bool is_background(const struct file_mark *mark, const json_t *sums, int64_t duration_us)
{
    if (!is_labelled(mark, BACKGROUND)) return false;
    return mark->channel_count == 0 || json_real_value(json_object_get(sums, mark->channels[0])) >=
                                           0.9 * us_to_seconds(duration_us);
}

static enum eeg_status sift_marks(struct mark_reader *reader, const struct table *table,
                                  const json_t *sums, int64_t duration_us)
{
    struct mark_file *file = reader->file;
    size_t kept = 0, next_comment = 0;
    bool binary = file->count > 0;
    for (size_t i = 0; i < file->count; i++) {
        struct file_mark mark = file->marks[i], *above = &file->marks[kept - (kept > 0)];
        struct details details = {0};
        binary = binary && mark.channel_count == 0 &&
                 (is_labelled(&mark, SEIZURE) || is_labelled(&mark, BACKGROUND));
        EEG_TRY(take_details(reader, table, &next_comment, &mark, &details));
        if (details.joins && kept > 0 && mark.channel_count == 1 &&
            above->start_us == mark.start_us && above->duration_us == mark.duration_us)
            EEG_TRY(marks_add_channel(reader, above, mark.channels[0]));
        else if (!details.has_class && is_background(&mark, sums, duration_us))
            file->background_rows++;
        else
            file->marks[kept++] = mark;
    }
    file->count = kept;
    if (binary) file->format = MARKS_TEMPLE_BI;
    return EEG_OK;
}

enum eeg_status marks_finish_temple(struct mark_reader *reader, const struct table *table)
{
    EEG_TRY(take_heading(reader, table));
    int64_t duration_us = reader->file->duration_us;
    json_t *sums = sum_by_channel(reader->file, &duration_us);
    if (!sums) return EEG_FAIL_MEMORY(reader->err);
    enum eeg_status status = sift_marks(reader, table, sums, duration_us);
    json_decref(sums);
    return status;
}

/* Temple's own reader knows no quotes, and pandas cuts a line at '#'. */
static const struct escaping in_cell = {.reserved = CHANNEL_DIVIDERS "#\"="};

static void write_row(struct mark_writer *writer, const struct file_mark *mark, const char *channel,
                      const char *label)
{
    struct buffer *out = writer->out;
    if (channel)
        marks_put_channel(writer, out, channel, in_cell);
    else
        buffer_text(out, TEMPLE_ALL_CHANNELS);
    buffer_format(out, ",%s,%s,", seconds_text(mark->start_us, 4).text,
                  seconds_text(mark->start_us + mark->duration_us, 4).text);
    marks_put_label(writer, out, label, in_cell);
    buffer_format(out, ",%s\n", marks_confidence(mark->has_score ? mark->score : 1, 4).text);
}

static void write_mark(struct mark_writer *writer, const struct file_mark *mark, bool some_scored)
{
    struct buffer *out = writer->out;
    bool binary = writer->file->format == MARKS_TEMPLE_BI;
    const char *label = !binary ? mark->label : marks_event_type(mark) ? SEIZURE : BACKGROUND;
    write_row(writer, mark, !binary && mark->channel_count ? mark->channels[0] : NULL, label);
    if (!text_same(label, mark->label) || is_labelled(mark, BACKGROUND)) {
        buffer_text(out, "# class = ");
        marks_put_label(writer, out, mark->label, in_cell);
        buffer_text(out, "\n");
    }
    if (binary && mark->channel_count > 0) {
        buffer_text(out, "# channels = ");
        marks_put_channels(writer, out, mark, "|", in_cell);
        buffer_text(out, "\n");
    }
    if (mark->note) {
        buffer_text(out, "# note = ");
        writer->escaped += escape_text(out, mark->note, in_cell);
        buffer_text(out, "\n");
    }
    if (some_scored && !mark->has_score) buffer_text(out, "# score = none\n");
    for (size_t i = 1; !binary && i < mark->channel_count; i++) {
        write_row(writer, mark, mark->channels[i], label);
        buffer_text(out, "# joins = the mark above\n");
    }
}

void marks_write_temple(struct mark_writer *writer)
{
    static const char in_comment[] = "kept in a comment below the row, which only eegnet reads";
    const struct mark_file *file = writer->file;
    size_t notes = 0, scored = 0, placed = 0, spread = 0;
    for (size_t i = 0; i < file->count; i++) {
        notes += file->marks[i].note != NULL;
        scored += file->marks[i].has_score;
        placed += file->marks[i].channel_count > 0;
        spread += file->marks[i].channel_count > 1;
    }
    buffer_text(writer->out, "# version = csv_v1.0.0\n# bname = ");
    if (file->recording) writer->escaped += escape_text(writer->out, file->recording, in_cell);
    buffer_format(writer->out,
                  "\n# duration = %s secs\n# montage_file = nedc_eas_default_montage.txt\n#\n"
                  "channel,start_time,stop_time,label,confidence\n",
                  seconds_text(file->duration_us, 2).text);
    for (size_t i = 0; i < file->count; i++)
        write_mark(writer, &file->marks[i], scored > 0);
    if (file->count == 0)
        write_row(writer, &(struct file_mark){.duration_us = file->duration_us}, NULL, BACKGROUND);
    marks_lose(writer, notes, "Notes", in_comment);
    marks_lose(writer, file->count - scored, "Marks without a score",
               "given the confidence 1, since the format needs one");
    if (file->format == MARKS_TEMPLE_BI) {
        marks_lose(writer, placed, "Channels", in_comment);
        marks_lose_classes(writer, "a comment below the row");
    } else {
        marks_lose(writer, spread, "Marks on several channels",
                   "each becomes a row a channel, and only eegnet joins them again");
    }
}
