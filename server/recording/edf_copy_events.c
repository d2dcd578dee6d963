/* edf_copy_events.c: annotations as EDF+ spells them, and their sharing out among records. */
#include <stdlib.h>
#include <string.h>

#include "recording/edf_copy_plan.h"
#include "recording/edf_text.h"
#include "recording/edflib_check.h"

struct ranked {
    const struct edf_event *event;
};

static int by_start_then_place(const void *left, const void *right)
{
    const struct edf_event *a = ((const struct ranked *)left)->event;
    const struct edf_event *b = ((const struct ranked *)right)->event;
    if (a->start_us != b->start_us) return a->start_us < b->start_us ? -1 : 1;
    return (a > b) - (a < b);
}

/* Some control characters part the lists, and MNE drops an annotation that has a line break. */
static bool blank_controls(char *text, size_t length)
{
    bool changed = false;
    for (size_t i = 0; i < length; i++) {
        if ((unsigned char)text[i] >= ' ' || text[i] == '\t') continue;
        text[i] = ' ';
        changed = true;
    }
    return changed;
}

static char *spell(struct arena *arena, int64_t start_us, int64_t duration_us, const char *text)
{
    bool lasts = duration_us > 0;
    return arena_format(arena, "%s%s%s%s\x14%s\x14", start_us < 0 ? "" : "+",
                        edf_out_seconds(start_us * TICKS_PER_US).text, lasts ? "\x15" : "",
                        lasts ? edf_out_seconds(duration_us * TICKS_PER_US).text : "", text);
}

enum eeg_status edf_lists_make(const struct edf_event *events, size_t count, int64_t origin_us,
                               struct arena *arena, struct edf_lists *lists,
                               struct edf_warnings *notes, struct eeg_error *err)
{
    struct ranked *order = ARENA_NEW(arena, struct ranked, count);
    *lists = (struct edf_lists){ARENA_NEW(arena, const char *, count), count};
    if (!order || !lists->items) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < count; i++)
        order[i].event = &events[i];
    qsort(order, count, sizeof *order, by_start_then_place);

    size_t empty = 0, blanked = 0, lengthy = 0;
    for (size_t i = 0; i < count; i++) {
        const struct edf_event *event = order[i].event;
        bool has_text = event->text && event->text[0];
        const char *text = has_text ? event->text : "n/a"; /* Else it would be a time stamp. */
        char *list = spell(arena, event->start_us - origin_us, event->duration_us, text);
        if (!list) return EEG_FAIL_MEMORY(err);
        size_t length = strlen(text);
        empty += !has_text;
        blanked += blank_controls(list + strlen(list) - 1 - length, length);
        lengthy += length > EDFLIB_MOST_TEXT_BYTES;
        lists->items[i] = list;
    }
    if (empty) edf_warn(notes, "Annotations without text are written as 'n/a': %zu.", empty);
    if (blanked)
        edf_warn(notes, "Annotations whose line breaks or control characters became spaces: %zu.",
                 blanked);
    if (lengthy)
        edf_warn(notes,
                 "Annotations that are written whole, but of which programs built on EDFlib show "
                 "only the first %d bytes: %zu.",
                 EDFLIB_MOST_TEXT_BYTES, lengthy);
    return EEG_OK;
}

void edf_lists_put(struct edf_lists *rest, unsigned char *bytes, size_t room)
{
    for (size_t used = 0; rest->count > 0; rest->items++, rest->count--) {
        size_t size = strlen(rest->items[0]) + 1;
        if (size > room - used) return;
        if (bytes) memcpy(bytes + used, rest->items[0], size);
        used += size;
    }
}

size_t edf_lists_room(const struct edf_lists *lists, int64_t records)
{
    size_t low = 0, high = 0;
    for (size_t i = 0; i < lists->count; i++) {
        size_t size = strlen(lists->items[i]) + 1;
        if (size > low) low = size;
        high += size;
    }
    while (low < high) {
        size_t room = low + (high - low) / 2;
        struct edf_lists rest = *lists;
        for (int64_t record = 0; record < records && rest.count > 0; record++)
            edf_lists_put(&rest, NULL, room);
        if (rest.count == 0)
            high = room;
        else
            low = room + 1;
    }
    return low;
}
