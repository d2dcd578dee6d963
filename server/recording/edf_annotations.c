/* An annotation signal holds lists of the form
 *     +onset [0x15 duration] 0x14 text 0x14 [text 0x14 ...] 0x00
 * and a record's stamp is the onset of its first list, whose first text is empty. */
#include "recording/edf_annotations.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "recording/edf_text.h"

enum { END_OF_TEXT = 0x14, BEFORE_DURATION = 0x15 };

static const int64_t most_seconds = INT64_C(10000000000); /* Sums of a few such times still fit. */

/* The length of an exponent such as "E-4" or "e+05", or 0. */
static size_t exponent_length(const unsigned char *bytes, size_t length)
{
    if (length < 2 || tolower(bytes[0]) != 'e') return 0;
    size_t first = bytes[1] == '+' || bytes[1] == '-' ? 2 : 1, at = first;
    while (at < length && isdigit(bytes[at]))
        at++;
    return at > first ? at : 0;
}

/* The format allows no exponent, but writers that print a float as it comes give one. */
static size_t parse_with_exponent(const unsigned char *bytes, size_t length, int64_t *ticks)
{
    double seconds;
    bool comma;
    if (length > EDF_WIDEST_FIELD ||
        !edf_field_to_double(edf_field_at(bytes, length), &seconds, &comma) ||
        seconds > (double)most_seconds)
        return 0;
    *ticks = llround(seconds * TICKS_PER_SECOND);
    return length;
}

/* Read unsigned seconds, to the nearest tick. Gives the bytes used, or 0. */
static size_t parse_seconds(const unsigned char *bytes, size_t length, int64_t *ticks)
{
    int64_t seconds = 0, tenths_of_ticks = 0, weight = TICKS_PER_SECOND;
    size_t at = 0, digits = 0;
    for (; at < length && isdigit(bytes[at]); at++, digits++) {
        seconds = seconds * 10 + (bytes[at] - '0');
        if (seconds > most_seconds) return 0;
    }
    if (at < length && (bytes[at] == '.' || bytes[at] == ','))
        for (at++; at < length && isdigit(bytes[at]); at++, digits++, weight /= 10)
            tenths_of_ticks += weight * (bytes[at] - '0');
    size_t exponent = digits ? exponent_length(bytes + at, length - at) : 0;
    if (exponent) return parse_with_exponent(bytes, at + exponent, ticks);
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
    if (length == 0) return head;
    size_t sign = bytes[0] == '+' || bytes[0] == '-'; /* Required, but not always written. */
    size_t at = sign + parse_seconds(bytes + sign, length - sign, &head.onset);
    if (at == sign) return head;
    if (bytes[0] == '-') head.onset = -head.onset;
    head.onset_length = at;
    if (at < length && bytes[at] == BEFORE_DURATION) {
        at++;
        if (at < length && bytes[at] == '+') at++;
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
        return edf_refuse_unstamped(record, err);
    *delay = stamp - origin - record * header->record_ticks;
    return edf_header_check_length(header, record + 1, *delay, err);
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
    int64_t limit = scan->header->limits.events, text_limit = limit * EDF_TEXT_BYTES_PER_EVENT;
    if (text_limit < EDF_MAX_EVENT_TEXT_BYTES) text_limit = EDF_MAX_EVENT_TEXT_BYTES;
    if ((int64_t)events->count == limit || (int64_t)scan->text_bytes > text_limit)
        return EDF_TOO_LARGE(err,
                             "The file's annotations pass the limit of %" PRId64 ", or %" PRId64
                             " MiB of text.",
                             limit, text_limit >> 20);
    if (!text_is_utf8(text, length)) scan->latin1 = true;
    const char *copy = edf_text_to_utf8(scan->arena, text, length);
    struct edf_event *items = arena_grow(scan->arena, events->items, events->count, sizeof *items);
    if (!copy || !items) return EEG_FAIL_MEMORY(err);
    events->items = items;
    items[events->count++] =
        (struct edf_event){.start_us = nearest_us(head.onset - scan->stamps.origin),
                           .duration_us = nearest_us(head.duration),
                           .text = copy};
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
        /* Some systems leave out the NUL between lists. After a text, though, a bare number may
         * well be another text. */
        if (at >= length || (bytes[at] != '+' && bytes[at] != '-')) continue;
        struct head next = parse_head(bytes + at, length - at);
        if (next.length == 0 || at + next.length == length) continue;
        if (size && next.length == next.onset_length + 1) {
            scan->run_on = true;
            continue;
        }
        head = next;
        at += next.length;
    }
    return EEG_OK;
}

enum eeg_status edf_scan_signal(struct edf_scan *scan, int64_t record, size_t signal,
                                const unsigned char *bytes, struct eeg_error *err)
{
    size_t length = signal_bytes(scan->header, signal);
    if (signal == 0) {
        int64_t stamp;
        bool stamped = edf_stamp_parse(bytes, length, &stamp) > 0;
        EEG_TRY(edf_stamps_add(&scan->stamps, scan->header, record, stamped ? &stamp : NULL, err));
    }
    if (!scan->arena) return EEG_OK;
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
    if (scan->run_on)
        edf_warn(warnings, "Some annotation texts look like onsets. They are kept as text, but if "
                           "the writer meant onsets, the texts after them have the wrong time.");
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
