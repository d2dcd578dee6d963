/* Any bytes as the annotation signal of a sound file. The first is 'D' for a discontinuous file;
 * each line after it is a record's. */
#include <inttypes.h>

#include "base/buffer.h"
#include "fuzz/edf_checks.h"
#include "fuzz/fuzz.h"

/* A signal of 4 Hz, and an annotation signal of `samples`. */
static void put_header(struct buffer *file, bool discontinuous, size_t samples)
{
    buffer_format(file, "%-168s01.01.8500.00.00%-8d%-44s%-8d%-8d%-4d", "0", 768,
                  discontinuous ? "EDF+D" : "EDF+C", -1, 1, 2);
    buffer_format(file, "%-16s%-176s%-16s", "Cz", "EDF Annotations", "uV");
    for (int field = 0; field < 4; field++)
        buffer_format(file, "%-8s%-8s", field % 2 ? "99" : "-99", field % 2 ? "99" : "-99");
    buffer_format(file, "%160s%-8d%-72zu", "", 4, samples);
}

static void put_record(struct buffer *file, const void *bytes, size_t length, size_t samples)
{
    static const char zeros[256];
    buffer_append(file, "samples!", 8);
    buffer_append(file, bytes, length);
    for (size_t left = 2 * samples - length, size; left > 0; left -= size)
        buffer_append(file, zeros, size = left < sizeof zeros ? left : sizeof zeros);
}

static void put_time(struct buffer *list, const char *before, int64_t us)
{
    buffer_format(list, "%s%" PRId64 ".%06" PRId64, before, imaxabs(us) / 1000000,
                  imaxabs(us) % 1000000);
}

/* Events that are written as the format asks must come back as they were. */
static void check_round_trip(const struct edf_events *events, struct arena *arena)
{
    const int64_t latest_us = INT64_C(1000000000000000);
    struct buffer lists = {0}, file = {0};
    buffer_append(&lists, "+0\x14\x14", 5);
    bool writable = true;
    for (const struct edf_event *e = events->items; e < events->items + events->count; e++) {
        writable = writable && imaxabs(e->start_us) < latest_us && e->duration_us < latest_us;
        put_time(&lists, e->start_us < 0 ? "-" : "+", e->start_us);
        put_time(&lists, "\x15", e->duration_us);
        buffer_format(&lists, "\x14%s\x14", e->text);
        buffer_append(&lists, "", 1);
    }
    put_header(&file, false, lists.length);
    put_record(&file, lists.bytes, lists.length, lists.length);
    HOLDS(!lists.failed && !file.failed);
    struct edf_events back = check_recording((unsigned char *)file.bytes, file.length, arena);
    HOLDS(!writable || back.count == events->count);
    for (size_t i = 0; writable && i < back.count; i++) {
        HOLDS(back.items[i].start_us == events->items[i].start_us);
        HOLDS(back.items[i].duration_us == events->items[i].duration_us);
        HOLDS(strcmp(back.items[i].text, events->items[i].text) == 0);
    }
    buffer_free(&lists);
    buffer_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { SAMPLES = 60 };
    if (size == 0) return 0;
    struct buffer file = {0};
    put_header(&file, data[0] == 'D', SAMPLES);
    for (size_t at = 1, length; at < size; at += length + 1) {
        const uint8_t *end = memchr(data + at, '\n', size - at);
        length = end ? (size_t)(end - data) - at : size - at;
        put_record(&file, data + at, length < 2 * SAMPLES ? length : 2 * SAMPLES, SAMPLES);
    }
    HOLDS(!file.failed);
    struct arena arena = {0};
    struct edf_events events = check_recording((unsigned char *)file.bytes, file.length, &arena);
    if (events.count > 0) check_round_trip(&events, &arena);
    arena_free(&arena);
    buffer_free(&file);
    return 0;
}
