/* Any bytes as a file of marks, with what follows a form feed as its sidecar. The marks must be
 * sound, and whatever a format says that it holds in full must come back from it. */
#include <math.h>

#include "formats/marks.h"
#include "fuzz/fuzz.h"

static bool is_text_or_none(const char *text)
{
    return !text || (text[0] && is_utf8(text));
}

static void check_mark(const struct file_mark *mark)
{
    HOLDS(mark->duration_us >= 0 && mark->row > 0 && (!mark->has_score || isfinite(mark->score)));
    HOLDS(is_text_or_none(mark->label) && is_text_or_none(mark->note));
    HOLDS(is_text_or_none(mark->scorer) && is_text_or_none(mark->recording));
    for (size_t i = 0; i < mark->channel_count; i++)
        HOLDS(mark->channels[i] && is_text_or_none(mark->channels[i]));
}

/* False if the bytes have an error. */
static bool read_marks(struct arena *arena, struct mark_source source, struct mark_file *file)
{
    struct faults faults = {.arena = arena};
    struct eeg_error err;
    enum eeg_status status = marks_read(arena, &source, &faults, file, &err);
    HOLDS(status == EEG_OK || status == EEG_TOO_LARGE);
    if (status != EEG_OK) return false;
    for (size_t i = 0; i < faults.count; i++)
        HOLDS(is_utf8(faults.items[i].message));
    for (size_t i = 0; i < file->count; i++)
        check_mark(&file->marks[i]);
    HOLDS(file->count > 0 || faults.errors > 0 || file->nothing_found);
    return faults.errors == 0;
}

static void check_round_trip(struct arena *arena, struct file_mark mark, enum mark_format format)
{
    struct mark_file file = {
        .format = format, .marks = &mark, .count = 1, .recording = "a", .duration_us = 9000000};
    struct mark_file back;
    struct mark_output out = {0};
    struct eeg_error err;
    enum eeg_status status = marks_write(arena, &file, &out, &err);
    HOLDS(status == EEG_OK || status == EEG_INVALID || status == EEG_TOO_LARGE);
    if (status == EEG_OK) {
        struct mark_source source = {.bytes = out.bytes.bytes,
                                     .length = out.bytes.length,
                                     .sidecar = out.sidecar.bytes,
                                     .sidecar_length = out.sidecar.length};
        HOLDS(read_marks(arena, source, &back));
    }
    if (status == EEG_OK && out.loss_count == 0) {
        HOLDS(back.count == 1 && back.marks->channel_count == mark.channel_count);
        HOLDS(back.marks->start_us == mark.start_us && back.marks->duration_us == mark.duration_us);
        HOLDS(text_same(back.marks->label, mark.label) && text_same(back.marks->note, mark.note));
        for (size_t i = 0; i < mark.channel_count; i++)
            HOLDS(strcmp(back.marks->channels[i], mark.channels[i]) == 0);
    }
    mark_output_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct mark_source source = {.bytes = (const char *)data, .length = size};
    const char *feed = size ? memchr(data, '\f', size) : NULL;
    if (feed) {
        source.length = (size_t)(feed - source.bytes);
        source.sidecar = feed + 1;
        source.sidecar_length = size - source.length - 1;
    }
    struct mark_file file;
    if (read_marks(&arena, source, &file) && file.count > 0)
        for (enum mark_format format = 0; format < MARK_FORMATS; format++)
            check_round_trip(&arena, file.marks[size % file.count], format);
    arena_free(&arena);
    return 0;
}
