/* Labels, notes and lists of channels as text, both ways, and MNE's annotations as written. */
#include <string.h>
#include <strings.h>

#include "base/text_file.h"
#include "formats/csv.h"
#include "formats/marks_io.h"

enum { MAX_CHANNELS = 2048 }; /* Of one mark. */

/* `*out` is NULL for text that is empty but for spaces. */
static enum eeg_status take_text(struct mark_reader *reader, const char *text, size_t length,
                                 bool is_label, const char **out)
{
    char *copy = arena_text(reader->arena, text, length);
    if (!copy) return EEG_FAIL_MEMORY(reader->err);
    copy = text_trim(copy);
    *out = !copy[0] || (is_label && strcmp(copy, NO_LABEL) == 0) ? NULL : copy;
    if (!*out || !strchr(copy, '{')) return EEG_OK;
    *out = unescape_text(reader->arena, copy, strlen(copy));
    return *out ? EEG_OK : EEG_FAIL_MEMORY(reader->err);
}

enum eeg_status marks_take_description(struct mark_reader *reader, struct file_mark *mark,
                                       const char *text, size_t length)
{
    const char *divider = memmem(text, length, NOTE_DIVIDER, strlen(NOTE_DIVIDER));
    size_t label_length = divider ? (size_t)(divider - text) : length;
    EEG_TRY(take_text(reader, text, label_length, true, &mark->label));
    if (!divider) return EEG_OK;
    size_t skipped = label_length + strlen(NOTE_DIVIDER);
    return take_text(reader, text + skipped, length - skipped, false, &mark->note);
}

const char *marks_channel_suffix(const char *text)
{
    const char *suffix = text + strlen(text);
    for (const char *at = text; (at = strstr(at, "@@")) && at[2]; at++)
        suffix = at;
    return suffix;
}

enum eeg_status marks_add_channel(struct mark_reader *reader, struct file_mark *mark,
                                  const char *name)
{
    const char **channels =
        arena_grow(reader->arena, (void *)mark->channels, mark->channel_count, sizeof *channels);
    if (!channels) return EEG_FAIL_MEMORY(reader->err);
    channels[mark->channel_count++] = name;
    mark->channels = channels;
    return EEG_OK;
}

enum eeg_status marks_add_channels(struct mark_reader *reader, struct file_mark *mark,
                                   const char *list, const char *delimiter)
{
    while (*list) {
        if (mark->channel_count == MAX_CHANNELS) {
            faults_add(reader->faults, FAULT_ERROR, mark->row, reader->file->columns.channel,
                       "The mark names more than %d channels.", MAX_CHANNELS);
            break;
        }
        const char *end = delimiter ? strstr(list, delimiter) : strpbrk(list, CHANNEL_DIVIDERS);
        size_t length = end ? (size_t)(end - list) : strlen(list);
        const char *name = NULL;
        if (length > 0) EEG_TRY(take_text(reader, list, length, false, &name));
        if (name) EEG_TRY(marks_add_channel(reader, mark, name));
        list += length + (!end ? 0 : delimiter ? strlen(delimiter) : 1);
    }
    return EEG_OK;
}

void marks_put_text(struct mark_writer *writer, struct buffer *out, const char *text,
                    struct escaping how)
{
    /* EDF+ is no table, so nothing there passes for anything else. */
    if (writer->file->format != MARKS_EDF)
        how.first = how.first || table_is_missing(text) || csv_needs_guard(text);
    writer->escaped += escape_text(out, text, how);
}

void marks_put_label(struct mark_writer *writer, struct buffer *out, const char *label,
                     struct escaping how)
{
    how.first = label && strcmp(label, NO_LABEL) == 0;
    marks_put_text(writer, out, label ? label : NO_LABEL, how);
}

bool marks_means_all_channels(const char *name)
{
    return strcasecmp(name, TEMPLE_ALL_CHANNELS) == 0 || strcasecmp(name, "all") == 0;
}

void marks_put_channel(struct mark_writer *writer, struct buffer *out, const char *name,
                       struct escaping how)
{
    how.first = marks_means_all_channels(name);
    marks_put_text(writer, out, name, how);
}

void marks_put_channels(struct mark_writer *writer, struct buffer *out,
                        const struct file_mark *mark, const char *divider, struct escaping how)
{
    for (size_t i = 0; i < mark->channel_count; i++) {
        if (i > 0) buffer_text(out, divider);
        marks_put_channel(writer, out, mark->channels[i], how);
    }
}

/* `how` reserves '@' first, which is needed only where "@@" could arise. */
static struct escaping for_text(const char *text, struct escaping how)
{
    if (!text || !text[0] || (!strstr(text, "@@") && text[strlen(text) - 1] != '@')) how.reserved++;
    return how;
}

void marks_describe(struct mark_writer *writer, struct buffer *out, const struct file_mark *mark,
                    struct escaping how)
{
    marks_put_label(writer, out, mark->label, for_text(mark->label, how));
    if (!mark->note) return;
    buffer_text(out, " " NOTE_DIVIDER " ");
    writer->escaped += escape_text(out, mark->note, for_text(mark->note, how));
}

void marks_lose_descriptions(struct mark_writer *writer)
{
    size_t notes = 0;
    for (size_t i = 0; i < writer->file->count; i++)
        notes += writer->file->marks[i].note != NULL;
    marks_lose(writer, notes, "Notes",
               "the format has one text a mark, so they follow the class after " NOTE_DIVIDER);
}

/* MNE reads with numpy's loadtxt: no quotes, '#' starts a comment, and only ASCII survives. */
void marks_write_mne(struct mark_writer *writer)
{
    const struct mark_file *file = writer->file;
    struct buffer *out = writer->out;
    size_t with_channels = 0;
    for (size_t i = 0; i < file->count; i++)
        with_channels += file->marks[i].channel_count > 0;
    /* It fails on a file of one row that has ch_names, even one that it wrote itself. */
    bool has_column = with_channels > 0 && file->count > 1;
    buffer_format(out, "# MNE-Annotations\n# onset, duration, description%s\n",
                  has_column ? ", ch_names" : "");
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        buffer_format(out, "%s,%s,", seconds_text(mark->start_us, 1).text,
                      seconds_text(mark->duration_us, 1).text);
        marks_describe(writer, out, mark, (struct escaping){"@,#", .ascii_only = true});
        if (with_channels > 0) buffer_text(out, has_column ? "," : "@@");
        marks_put_channels(writer, out, mark, ":", (struct escaping){"@,#:", .ascii_only = true});
        buffer_text(out, "\n");
    }
    marks_lose_descriptions(writer);
    if (!has_column)
        marks_lose(writer, with_channels, "Channels",
                   "they follow the text after @@, since MNE cannot read a file of one mark that "
                   "has a column for them");
}
