/* An annotation signal holds lists of the form
 *     +onset [0x15 duration] 0x14 text 0x14 [text 0x14 ...] 0x00
 * and a record's stamp is the onset of its first list, whose first text is empty. */
#include "recording/edf_annotations.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "recording/edf_text.h"

enum { END_OF_TEXT = 0x14, BEFORE_DURATION = 0x15 };

/* Read unsigned seconds, to the nearest tick. Gives the bytes used, or 0. */
static size_t parse_seconds(const unsigned char *bytes, size_t length, int64_t *ticks)
{
    const int64_t most_seconds = INT64_C(10000000000); /* Sums of a few such times still fit. */
    int64_t seconds = 0, tenths_of_ticks = 0, weight = TICKS_PER_SECOND;
    size_t at = 0, digits = 0;
    for (; at < length && isdigit(bytes[at]); at++, digits++) {
        seconds = seconds * 10 + (bytes[at] - '0');
        if (seconds > most_seconds) return 0;
    }
    if (at < length && (bytes[at] == '.' || bytes[at] == ','))
        for (at++; at < length && isdigit(bytes[at]); at++, digits++, weight /= 10)
            tenths_of_ticks += weight * (bytes[at] - '0');
    *ticks = seconds * TICKS_PER_SECOND + (tenths_of_ticks + 5) / 10;
    return digits ? at : 0;
}

/* What comes before a list's first text. */
struct head {
    int64_t onset, duration;
    size_t onset_length;
    size_t length; /* With the closing 0x14; 0 where there is no head. */
};

static struct head parse_head(const unsigned char *bytes, size_t length)
{
    struct head head = {0};
    if (length == 0 || (bytes[0] != '+' && bytes[0] != '-')) return head;
    size_t at = 1 + parse_seconds(bytes + 1, length - 1, &head.onset);
    if (at == 1) return head;
    if (bytes[0] == '-') head.onset = -head.onset;
    head.onset_length = at;
    if (at < length && bytes[at] == BEFORE_DURATION) {
        at++;
        at += parse_seconds(bytes + at, length - at, &head.duration);
    }
    if (at < length && bytes[at] == END_OF_TEXT) head.length = at + 1;
    return head;
}

size_t edf_stamp_parse(const unsigned char *bytes, size_t length, int64_t *ticks)
{
    struct head head = parse_head(bytes, length);
    if (head.length == 0) return 0;
    if (head.length < length && bytes[head.length] != END_OF_TEXT && bytes[head.length] != '\0')
        return 0;
    *ticks = head.onset;
    return head.onset_length;
}

int64_t edf_stamp_tolerance(const struct edf_header *header)
{
    const int64_t millisecond = TICKS_PER_SECOND / 1000;
    return header->record_ticks / 2 < millisecond ? header->record_ticks / 2 : millisecond;
}

static size_t signal_bytes(const struct edf_header *header, size_t signal)
{
    return header->annotations[signal].count * header->sample_bytes;
}

enum eeg_status edf_stamp_delay(const struct edf_header *header, const unsigned char *bytes,
                                int64_t record, int64_t origin, int64_t *delay,
                                struct eeg_error *err)
{
    int64_t stamp;
    if (!edf_stamp_parse(bytes, signal_bytes(header, 0), &stamp))
        return EDF_REFUSE(err, "Record %" PRId64 " of this discontinuous file has no time stamp.",
                          record + 1);
    *delay = stamp - origin - record * header->record_ticks;
    return edf_header_check_length(header, record + 1, *delay, err);
}

enum eeg_status edf_refuse_overlap(int64_t record, struct eeg_error *err)
{
    return EDF_REFUSE(err,
                      "By its time stamp, record %" PRId64 " starts before an earlier one ends.",
                      record + 1);
}

enum eeg_status edf_check_gap_count(size_t gaps, struct eeg_error *err)
{
    if (gaps <= EDF_MAX_GAPS) return EEG_OK;
    return EDF_TOO_LARGE(err, "The recording has more gaps than the limit of %d.", EDF_MAX_GAPS);
}

/* The reader finds gaps by bisection, which is sound only if delays never shrink. */
static enum eeg_status check_stamp(struct edf_scan *scan, int64_t record,
                                   const unsigned char *bytes, struct eeg_error *err)
{
    const struct edf_header *header = scan->header;
    int64_t stamp = 0, delay, tolerance = edf_stamp_tolerance(header);
    bool stamped = edf_stamp_parse(bytes, signal_bytes(header, 0), &stamp) > 0;
    if (record == 0) scan->origin = stamp;
    if (header->signal_count == 0) return EEG_OK;
    if (!header->discontinuous) {
        delay = stamp - scan->origin - record * header->record_ticks;
        if (!stamped || imaxabs(delay) > tolerance) scan->stray_stamps = true;
        return EEG_OK;
    }
    EEG_TRY(edf_stamp_delay(header, bytes, record, scan->origin, &delay, err));
    if (delay < scan->longest_delay - tolerance) return edf_refuse_overlap(record, err);
    if (delay > scan->longest_delay) scan->longest_delay = delay;
    if (delay <= scan->segment_delay + tolerance) return EEG_OK;
    scan->segment_delay = delay;
    return edf_check_gap_count(++scan->gaps, err);
}

static int64_t nearest_us(int64_t ticks)
{
    return (ticks + (ticks < 0 ? -TICKS_PER_US : TICKS_PER_US) / 2) / TICKS_PER_US;
}

static enum eeg_status add_event(struct edf_scan *scan, struct head head, const char *text,
                                 size_t length, struct eeg_error *err)
{
    struct edf_events *events = &scan->events;
    scan->text_bytes += length;
    if (events->count == EDF_MAX_EVENTS || scan->text_bytes > EDF_MAX_EVENT_TEXT_BYTES)
        return EDF_TOO_LARGE(err, "The file's annotations pass the limit of %d, or %d MiB of text.",
                             EDF_MAX_EVENTS, EDF_MAX_EVENT_TEXT_BYTES >> 20);
    if (!text_is_utf8(text, length)) scan->latin1 = true;
    const char *copy = edf_text_to_utf8(scan->arena, text, length);
    struct edf_event *items = arena_grow(scan->arena, events->items, events->count, sizeof *items);
    if (!copy || !items) return EEG_FAIL_MEMORY(err);
    events->items = items;
    items[events->count++] =
        (struct edf_event){nearest_us(head.onset - scan->origin), nearest_us(head.duration), copy};
    return EEG_OK;
}

/* One list, without its NUL. */
static enum eeg_status scan_list(struct edf_scan *scan, const unsigned char *bytes, size_t length,
                                 struct eeg_error *err)
{
    struct head head = parse_head(bytes, length);
    if (head.length == 0) {
        scan->malformed = true;
        return EEG_OK;
    }
    for (size_t at = head.length; at < length;) {
        const unsigned char *end = memchr(bytes + at, END_OF_TEXT, length - at);
        size_t size = end ? (size_t)(end - bytes) - at : length - at;
        if (size) EEG_TRY(add_event(scan, head, (const char *)bytes + at, size, err));
        at += size + 1;
        /* Some systems leave out the NUL between a stamp and the next list. */
        if (size || at >= length) continue;
        struct head next = parse_head(bytes + at, length - at);
        if (next.length == 0 || at + next.length == length) continue;
        head = next;
        at += next.length;
    }
    return EEG_OK;
}

enum eeg_status edf_scan_signal(struct edf_scan *scan, int64_t record, size_t signal,
                                const unsigned char *bytes, struct eeg_error *err)
{
    if (signal == 0) EEG_TRY(check_stamp(scan, record, bytes, err));
    size_t length = signal_bytes(scan->header, signal);
    while (length > 0 && bytes[length - 1] == ' ') /* Padding, though the format asks for NULs. */
        length--;
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] == '\0') continue;
        size_t size = strnlen((const char *)bytes + at, length - at);
        EEG_TRY(scan_list(scan, bytes + at, size, err));
        at += size;
    }
    return EEG_OK;
}

struct numbered_event {
    struct edf_event event;
    size_t position;
};

static int by_start(const void *left, const void *right)
{
    const struct numbered_event *a = left, *b = right;
    if (a->event.start_us != b->event.start_us)
        return a->event.start_us < b->event.start_us ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

enum eeg_status edf_scan_finish(struct edf_scan *scan, struct edf_warnings *warnings,
                                struct eeg_error *err)
{
    if (scan->stray_stamps)
        edf_warn(warnings,
                 "The file is marked as continuous and is shown so, but its records' time "
                 "stamps are missing or disagree. It may hide gaps.");
    if (scan->malformed) edf_warn(warnings, "Annotations without a readable onset are left out.");
    if (scan->latin1) edf_warn(warnings, "Annotation text that is not UTF-8 is read as Latin-1.");

    struct edf_events *events = &scan->events;
    struct numbered_event *numbered = calloc(events->count + 1, sizeof *numbered);
    if (!numbered) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < events->count; i++)
        numbered[i] = (struct numbered_event){events->items[i], i};
    qsort(numbered, events->count, sizeof *numbered, by_start);
    for (size_t i = 0; i < events->count; i++)
        events->items[i] = numbered[i].event;
    free(numbered);
    return EEG_OK;
}
