/* Marks as EDF+ annotations: "text@@channel", one for each channel. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "formats/marks_io.h"
#include "recording/edf_copy.h"

static enum eeg_status take_events(struct mark_reader *reader, const struct edf_events *events)
{
    for (size_t i = 0; i < events->count; i++) {
        const struct edf_event *event = &events->items[i];
        struct file_mark mark = {
            .start_us = event->start_us, .duration_us = event->duration_us, .row = i + 1};
        const char *text = event->text;
        const char *suffix = event->channel ? text + strlen(text) : marks_channel_suffix(text);
        EEG_TRY(marks_take_description(reader, &mark, text, (size_t)(suffix - text)));
        if (*suffix) EEG_TRY(marks_add_channels(reader, &mark, suffix + 2, "@@"));
        if (event->channel) EEG_TRY(marks_add_channels(reader, &mark, event->channel, "|"));
        EEG_TRY(marks_add(reader, &mark));
    }
    return EEG_OK;
}

enum eeg_status marks_from_events(struct arena *arena, const struct edf_events *events,
                                  struct faults *faults, struct mark_file *out,
                                  struct eeg_error *err)
{
    *out = (struct mark_file){.format = MARKS_EDF};
    return take_events(&(struct mark_reader){arena, NULL, faults, out, err}, events);
}

static enum eeg_status read_open_file(struct mark_reader *reader, const struct edf_reader *edf)
{
    const struct edf_info *info = edf_reader_info(edf);
    struct edf_events events;
    struct edf_warnings warnings = {0};
    EEG_TRY(edf_reader_events(edf, reader->arena, &events, &warnings, reader->err));
    for (size_t i = 0; i < warnings.count; i++)
        faults_add(reader->faults, FAULT_WARNING, 0, 0, "%s", warnings.items[i]);
    for (size_t i = 0; i < info->warnings.count; i++)
        if (!edf_warning_is_of_signals(info->warnings.items[i]))
            faults_add(reader->faults, FAULT_WARNING, 0, 0, "%s", info->warnings.items[i]);
    if (events.count == 0 && !strchr(info->format, '+'))
        faults_add(reader->faults, FAULT_ERROR, 0, 0,
                   "This is plain %s, which has no place for annotations.", info->format);
    if (info->signal_count > 0) reader->file->duration_us = info->duration_us;
    return take_events(reader, &events);
}

/* The EDF reader takes a file, so the bytes become one that lives in memory. */
static enum eeg_status open_bytes(const struct mark_source *source, struct edf_reader **edf,
                                  struct eeg_error *err)
{
    struct edf_limits limits = EDF_DEFAULT_LIMITS;
    if (source->config) {
        limits.signals = source->config->signals;
        limits.days = source->config->recording_days;
        limits.events = source->config->annotations;
    }
    int fd = memfd_create("marks", MFD_CLOEXEC);
    size_t done = 0;
    while (fd >= 0 && done < source->length) {
        ssize_t wrote = write(fd, source->bytes + done, source->length - done);
        if (wrote <= 0 && errno != EINTR) break;
        done += wrote > 0 ? (size_t)wrote : 0;
    }
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    enum eeg_status status =
        done == source->length
            ? edf_reader_open_within(path, limits, edf, err)
            : EEG_FAIL(err, EEG_IO, "io", "Cannot hold the file in memory: %s.", strerror(errno));
    if (fd >= 0) close(fd);
    return status;
}

enum eeg_status marks_read_edf(struct mark_reader *reader)
{
    struct edf_reader *edf = NULL;
    reader->file->format = MARKS_EDF;
    EEG_TRY(table_check_size(reader->source->config, reader->source->length, reader->err));
    enum eeg_status status = open_bytes(reader->source, &edf, reader->err);
    if (status == EEG_OK) status = read_open_file(reader, edf);
    edf_reader_close(edf);
    if (status != EEG_INVALID) return status;
    faults_add(reader->faults, FAULT_ERROR, 0, 0, "%s", reader->err->message);
    return EEG_OK;
}

void marks_list_events(struct mark_writer *writer, struct edf_events *events)
{
    const struct mark_file *file = writer->file;
    const struct escaping how = {.reserved = "@"};
    size_t count = 0, spread = 0;
    for (size_t i = 0; i < file->count; i++) {
        count += file->marks[i].channel_count ? file->marks[i].channel_count : 1;
        spread += file->marks[i].channel_count > 1;
    }
    *events = (struct edf_events){.items = ARENA_NEW(writer->arena, struct edf_event, count)};
    writer->failed = writer->failed || !events->items;
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        for (size_t c = 0; (c == 0 || c < mark->channel_count) && !writer->failed; c++) {
            struct buffer text = {0};
            marks_describe(writer, &text, mark, how);
            if (mark->channel_count > 0) {
                buffer_text(&text, "@@");
                marks_put_text(writer, &text, mark->channels[c], how);
            }
            struct edf_event *event = &events->items[events->count++];
            *event =
                (struct edf_event){.start_us = mark->start_us, .duration_us = mark->duration_us};
            if (!text.failed) event->text = arena_text(writer->arena, text.bytes, text.length);
            writer->failed = !event->text;
            buffer_free(&text);
        }
    }
    marks_lose_descriptions(writer);
    marks_lose(writer, spread, "Marks on several channels",
               "each becomes an annotation a channel, and is read back as that many marks");
}

enum eeg_status marks_write_edf(struct mark_writer *writer, struct eeg_error *err)
{
    struct edf_events events;
    struct edf_warnings notes = {0};
    marks_list_events(writer, &events);
    if (writer->failed) return EEG_FAIL_MEMORY(err);
    EEG_TRY(edf_copy_events_only(events.items, events.count, writer->out, &notes, err));
    for (size_t i = 0; i < notes.count; i++)
        marks_add_loss(writer, arena_format(writer->arena, "%s", notes.items[i]));
    return EEG_OK;
}
