#include "support/mark_files.h"

#include <inttypes.h>

#include "support/unit.h"

static const char *keep(struct arena *arena, struct buffer *text)
{
    const char *copy = arena_text(arena, text->bytes ? text->bytes : "", text->length);
    require(copy && !text->failed, "no memory");
    buffer_free(text);
    return copy;
}

const char *marks_as_text(struct arena *arena, const struct mark_file *file)
{
    struct buffer text = {0};
    for (size_t i = 0; i < file->count; i++) {
        const struct file_mark *mark = &file->marks[i];
        buffer_format(&text, "%" PRId64 "+%" PRId64, mark->start_us, mark->duration_us);
        if (mark->label) buffer_format(&text, " %s", mark->label);
        for (size_t c = 0; c < mark->channel_count; c++)
            buffer_format(&text, " [%s]", mark->channels[c]);
        if (mark->note) buffer_format(&text, " (%s)", mark->note);
        if (mark->has_score) buffer_format(&text, " =%.15g", mark->score);
        if (mark->scorer) buffer_format(&text, " by %s", mark->scorer);
        if (mark->recording) buffer_format(&text, " in %s", mark->recording);
        if (mark->recording_id) buffer_format(&text, " #%" PRId64, mark->recording_id);
        if (mark->id) buffer_format(&text, " id %s", mark->id);
        if (mark->montage) buffer_format(&text, " on %s", mark->montage);
        buffer_text(&text, "; ");
    }
    return keep(arena, &text);
}

const char *faults_as_text(struct arena *arena, const struct faults *faults,
                           enum fault_severity severity)
{
    struct buffer text = {0};
    for (size_t i = 0; i < faults->count; i++) {
        const struct fault *fault = &faults->items[i];
        if (fault->severity == severity)
            buffer_format(&text, "%zu:%zu %s\n", fault->row, fault->column, fault->message);
    }
    return keep(arena, &text);
}
