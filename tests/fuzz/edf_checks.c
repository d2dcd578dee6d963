#include "fuzz/edf_checks.h"

#include <math.h>
#include <sodium.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "recording/edf_header.h"
#include "recording/edf_reader.h"

enum { SAMPLES_COMPARED = 64 };

static int file_with(const void *bytes, size_t size)
{
    int fd = memfd_create("edf", MFD_CLOEXEC);
    HOLDS(fd >= 0 && write(fd, bytes, size) == (ssize_t)size);
    return fd;
}

/* NULL for a refusal. */
static struct edf_reader *open_bytes(const void *bytes, size_t size, bool stored)
{
    char path[32];
    int fd = file_with(bytes, size);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct edf_reader *reader;
    struct eeg_error err;
    enum eeg_status status =
        (stored ? edf_reader_open_stored : edf_reader_open)(path, &reader, &err);
    HOLDS(status == EEG_OK || status == EEG_INVALID || status == EEG_TOO_LARGE);
    close(fd);
    return reader;
}

/* Gives the copy, or NULL for a refusal. */
static unsigned char *upload(const unsigned char *bytes, size_t size, size_t chunk,
                             struct arena *arena, struct deidentified *result)
{
    int fd = file_with("", 0);
    struct deidentifier *stream = deidentify_begin(fd, EDF_DEFAULT_LIMITS, arena);
    HOLDS(stream);
    struct eeg_error err;
    enum eeg_status status = EEG_OK;
    for (size_t at = 0; at < size && status == EEG_OK; at += chunk)
        status = deidentify_feed(stream, bytes + at, size - at < chunk ? size - at : chunk, &err);
    if (status == EEG_OK) status = deidentify_finish(stream, result, &err);
    deidentify_end(stream);
    unsigned char *copy = NULL;
    if (status == EEG_OK) {
        copy = arena_array(arena, (size_t)result->size + 1, 1);
        HOLDS(copy && pread(fd, copy, (size_t)result->size + 1, 0) == result->size);
    } else {
        HOLDS((status == EEG_INVALID || status == EEG_TOO_LARGE) && is_utf8(err.message));
    }
    close(fd);
    return copy;
}

static bool in_gap(const struct edf_info *info, double from_us, double to_us)
{
    for (const struct edf_gap *gap = info->gaps; gap < info->gaps + info->gap_count; gap++)
        if (to_us >= (double)gap->start_us && from_us <= (double)(gap->start_us + gap->duration_us))
            return true;
    return false;
}

/* `inverted` is the same recording, with this signal's polarity corrected. */
static void compare_samples(const struct edf_reader *original, const struct edf_reader *inverted,
                            size_t signal, int64_t start_us)
{
    const struct edf_info *info = edf_reader_info(original);
    float ours[SAMPLES_COMPARED], theirs[SAMPLES_COMPARED];
    struct eeg_error err;
    struct edf_trace trace = edf_reader_locate(original, signal, start_us, info->duration_us);
    if (trace.count > SAMPLES_COMPARED) trace.count = SAMPLES_COMPARED;
    trace.samples = ours;
    HOLDS(edf_reader_fill(original, &trace, 1, &err) == EEG_OK);
    trace.samples = theirs;
    HOLDS(edf_reader_fill(inverted, &trace, 1, &err) == EEG_OK);
    double period_us = 1e6 / info->signals[signal].rate;
    for (size_t i = 0; i < trace.count; i++) {
        double time_us = (double)(trace.first + (int64_t)i) * period_us;
        if (isnan(ours[i]))
            HOLDS(isnan(theirs[i]) && in_gap(info, time_us - period_us - 2, time_us + 2));
        else
            HOLDS(isfinite(ours[i]) && ours[i] == -theirs[i]);
    }
}

static void compare_readers(const struct edf_reader *original, struct edf_reader *stored)
{
    const struct edf_info *a = edf_reader_info(original), *b = edf_reader_info(stored);
    HOLDS(a->duration_us == b->duration_us && a->signal_count == b->signal_count);
    HOLDS(a->gap_count == b->gap_count && strcmp(a->format, b->format) == 0);
    for (size_t i = 0; i < a->gap_count; i++) {
        HOLDS(a->gaps[i].start_us == b->gaps[i].start_us && a->gaps[i].duration_us >= 0);
        HOLDS(a->gaps[i].start_us + a->gaps[i].duration_us <= a->duration_us);
    }
    for (size_t i = 0; i < a->warnings.count; i++)
        HOLDS(is_utf8(a->warnings.items[i]));
    for (size_t n = 0; n < a->signal_count; n++) {
        struct eeg_error err;
        const struct edf_correction correction = {.signal = n, .inverted = true};
        HOLDS(edf_reader_correct(stored, &correction, 1, &err) == EEG_OK);
        HOLDS(is_utf8(a->signals[n].label) && is_utf8(a->signals[n].unit));
        HOLDS(strcmp(a->signals[n].label, b->signals[n].label) == 0);
        HOLDS(strcmp(a->signals[n].unit, b->signals[n].unit) == 0);
        compare_samples(original, stored, n, 0);
        compare_samples(original, stored, n, a->gap_count ? a->gaps[0].start_us - 1 : 1000);
    }
}

static void compare_events(const struct edf_events *a, const struct edf_events *b)
{
    HOLDS(a->count == b->count);
    for (size_t i = 0; i < a->count; i++) {
        const struct edf_event *event = &a->items[i];
        HOLDS(event->start_us == b->items[i].start_us && event->duration_us >= 0);
        HOLDS(event->text[0] && is_utf8(event->text) && strcmp(event->text, b->items[i].text) == 0);
        HOLDS(i == 0 || event[-1].start_us <= event->start_us);
    }
}

static void check_copy(const unsigned char *bytes, size_t size, const unsigned char *copy,
                       const struct deidentified *first, struct arena *arena)
{
    unsigned char digest[32];
    char hex[65];
    crypto_generichash(digest, sizeof digest, copy, (size_t)first->size, NULL, 0);
    HOLDS(strcmp(first->hash, sodium_bin2hex(hex, sizeof hex, digest, sizeof digest)) == 0);

    struct deidentified again;
    HOLDS(upload(copy, (size_t)first->size, SIZE_MAX / 2, arena, &again));
    HOLDS(strcmp(again.hash, first->hash) == 0 && again.events.count == 0);

    /* Nothing of who and when can be in the copy if another patient gives the very same one. */
    unsigned char *other = memcpy(arena_array(arena, size, 1), bytes, size);
    memset(other + EDF_AT_PATIENT, '7',
           (first->simulated ? EDF_AT_RECORDING : EDF_AT_DATE) - EDF_AT_PATIENT);
    memcpy(other + EDF_AT_DATE, "27.11.1913.47.59", EDF_AT_SIZE - EDF_AT_DATE);
    HOLDS(upload(other, size, 1000, arena, &again) && strcmp(again.hash, first->hash) == 0);
}

struct edf_events check_recording(const unsigned char *bytes, size_t size, struct arena *arena)
{
    HOLDS(sodium_init() >= 0);
    struct edf_reader *original = open_bytes(bytes, size, false);
    struct edf_events events = {0};
    struct edf_warnings warnings = {0};
    struct eeg_error err;
    bool accepted =
        original && edf_reader_events(original, arena, &events, &warnings, &err) == EEG_OK;
    struct deidentified result;
    const unsigned char *copy = upload(bytes, size, 1 + size % 509, arena, &result);
    HOLDS(accepted == (copy != NULL));
    if (copy) {
        struct edf_reader *stored = open_bytes(copy, (size_t)result.size, true);
        HOLDS(stored);
        compare_events(&events, &result.events);
        compare_readers(original, stored);
        check_copy(bytes, size, copy, &result, arena);
        edf_reader_close(stored);
    }
    edf_reader_close(original);
    return accepted ? events : (struct edf_events){0};
}
