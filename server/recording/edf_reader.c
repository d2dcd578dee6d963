#include "recording/edf_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "recording/edf_annotations.h"
#include "recording/edf_file.h"
#include "recording/edf_meaning.h"

static enum eeg_status fail_io(const char *reason, struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot read the recording: %s.", reason);
}

static enum eeg_status read_at(int fd, int64_t offset, void *bytes, size_t length,
                               struct eeg_error *err)
{
    for (size_t done = 0; done < length;) {
        ssize_t got = pread(fd, (char *)bytes + done, length - done, offset + (int64_t)done);
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0) return fail_io(got ? strerror(errno) : "it has become shorter", err);
        done += (size_t)got;
    }
    return EEG_OK;
}

enum eeg_status edf_file_read(const struct edf_reader *reader, int64_t record, size_t offset,
                              void *bytes, size_t length, struct eeg_error *err)
{
    const struct edf_header *header = &reader->header;
    int64_t start = (int64_t)(header->size + offset) + record * (int64_t)header->record_bytes;
    return read_at(reader->fd, start, bytes, length, err);
}

static enum eeg_status read_header(struct edf_reader *reader, const struct edf_limits *limits,
                                   struct eeg_error *err)
{
    struct stat file;
    if (fstat(reader->fd, &file) != 0) return fail_io(strerror(errno), err);
    if (!S_ISREG(file.st_mode)) return fail_io("it is not a regular file", err);
    struct edf_header *header = &reader->header;
    unsigned char general[EDF_BLOCK];
    size_t length = file.st_size < EDF_BLOCK ? (size_t)file.st_size : EDF_BLOCK;
    EEG_TRY(read_at(reader->fd, 0, general, length, err));
    EEG_TRY(edf_header_parse_general(general, length, limits, header, err));

    length = (size_t)file.st_size < header->size ? (size_t)file.st_size : header->size;
    unsigned char *bytes = arena_array(&reader->arena, length, 1);
    if (!bytes) return EEG_FAIL_MEMORY(err);
    EEG_TRY(read_at(reader->fd, 0, bytes, length, err));
    reader->header_bytes = bytes;
    EEG_TRY(edf_header_parse_signals(bytes, length, &reader->arena, header, err));
    return edf_header_count_records(header, file.st_size - (int64_t)length, &reader->records, err);
}

static enum eeg_status read_annotation_signal(const struct edf_reader *reader, int64_t record,
                                              size_t signal, unsigned char *bytes,
                                              struct eeg_error *err)
{
    const struct edf_layout *layout = &reader->header.annotations[signal];
    return edf_file_read(reader, record, layout->offset, bytes,
                         layout->count * reader->header.sample_bytes, err);
}

struct gap_search {
    const struct edf_reader *reader;
    unsigned char *bytes; /* Room for the first annotation signal. */
    int64_t origin;       /* The first record's stamp. */
};

/* A record, and how much later it starts than it would without gaps. */
struct probe {
    int64_t record, delay;
};

static enum eeg_status probe_record(const struct gap_search *search, struct probe *probe,
                                    struct eeg_error *err)
{
    EEG_TRY(read_annotation_signal(search->reader, probe->record, 0, search->bytes, err));
    return edf_stamp_delay(&search->reader->header, search->bytes, probe->record, search->origin,
                           &probe->delay, err);
}

/* The first record after the segment that begins with `start`, or the number of records. Strides
 * double until one crosses a gap and then halve, so a segment of n records costs 2 log n reads. */
static enum eeg_status find_next_segment(const struct gap_search *search, struct probe start,
                                         struct probe *next, struct eeg_error *err)
{
    int64_t tolerance = edf_stamp_tolerance(&search->reader->header);
    int64_t inside = start.record, stride = 1;
    *next = (struct probe){.record = search->reader->records};
    while (next->record - inside > 1) {
        int64_t half = (next->record - inside) / 2;
        struct probe probe = {.record = inside + (stride < half ? stride : half)};
        EEG_TRY(probe_record(search, &probe, err));
        if (probe.delay < start.delay - tolerance) return edf_refuse_overlap(probe.record, err);
        if (probe.delay > start.delay + tolerance) {
            *next = probe;
        } else {
            inside = probe.record;
            if (stride < half) stride *= 2;
        }
    }
    return EEG_OK;
}

static enum eeg_status add_segment(struct edf_reader *reader, struct probe start, int64_t end,
                                   struct eeg_error *err)
{
    EEG_TRY(edf_check_gap_count(reader->segment_count, err));
    reader->segments = arena_grow(&reader->arena, reader->segments, reader->segment_count,
                                  sizeof *reader->segments);
    if (!reader->segments) return EEG_FAIL_MEMORY(err);
    reader->segments[reader->segment_count++] = (struct edf_segment){
        .first_record = start.record,
        .records = end - start.record,
        .start_ticks = start.record * reader->header.record_ticks + start.delay,
    };
    return EEG_OK;
}

/* Pass every annotation signal to `scan`, in the file's order. */
static enum eeg_status scan_file(const struct edf_reader *reader, struct edf_scan *scan,
                                 struct eeg_error *err)
{
    const struct edf_header *header = &reader->header;
    if (header->annotation_count == 0) return EEG_OK;
    unsigned char *bytes = malloc(header->record_bytes);
    enum eeg_status status = bytes ? EEG_OK : EEG_FAIL_MEMORY(err);
    for (int64_t record = 0; record < reader->records && status == EEG_OK; record++) {
        for (size_t signal = 0; signal < header->annotation_count && status == EEG_OK; signal++) {
            status = read_annotation_signal(reader, record, signal, bytes, err);
            if (status == EEG_OK) status = edf_scan_signal(scan, record, signal, bytes, err);
        }
    }
    free(bytes);
    return status;
}

/* A file that is marked as continuous may have gaps all the same. */
static enum eeg_status check_continuity(struct edf_reader *reader, struct eeg_error *err)
{
    struct edf_header *header = &reader->header;
    if (header->accepted || header->discontinuous || header->signal_count == 0) return EEG_OK;
    struct edf_scan scan = {.header = header};
    EEG_TRY(scan_file(reader, &scan, err));
    return edf_stamps_judge(&scan.stamps, header, err);
}

static enum eeg_status find_segments(struct edf_reader *reader, struct eeg_error *err)
{
    const struct edf_header *header = &reader->header;
    struct probe start = {0}, next;
    if (!header->discontinuous || header->signal_count == 0)
        return add_segment(reader, start, reader->records, err);

    size_t length = header->annotations[0].count * header->sample_bytes;
    struct gap_search search = {reader, arena_array(&reader->arena, length, 1), 0};
    if (!search.bytes) return EEG_FAIL_MEMORY(err);
    EEG_TRY(read_annotation_signal(reader, 0, 0, search.bytes, err));
    edf_stamp_parse(search.bytes, length, &search.origin);
    EEG_TRY(probe_record(&search, &start, err)); /* Refuses if there was no stamp. */
    for (; start.record < reader->records; start = next) {
        EEG_TRY(find_next_segment(&search, start, &next, err));
        EEG_TRY(add_segment(reader, start, next.record, err));
    }
    return EEG_OK;
}

/* Rounded down, like the times of samples. */
static int64_t segment_end_us(const struct edf_reader *reader, size_t index)
{
    const struct edf_segment *segment = &reader->segments[index];
    return (segment->start_ticks + segment->records * reader->header.record_ticks) / TICKS_PER_US;
}

/* Whether a signal is beyond any EEG in its first, its middle and its last record alike. */
static enum eeg_status is_too_high(const struct edf_reader *reader, size_t signal, bool *too_high,
                                   struct eeg_error *err)
{
    enum { PLACES = 3, MOST_SAMPLES = 256 };
    const struct edf_layout *layout = &reader->header.layouts[signal];
    size_t count = layout->count < MOST_SAMPLES ? layout->count : MOST_SAMPLES;
    unsigned char bytes[MOST_SAMPLES * 3];
    float samples[MOST_SAMPLES];
    *too_high = true;
    for (int64_t place = 0; place < PLACES && *too_high; place++) {
        EEG_TRY(edf_file_read(reader, (reader->records - 1) * place / (PLACES - 1), layout->offset,
                              bytes, count * reader->header.sample_bytes, err));
        edf_decode(&reader->header, signal, bytes, count, samples);
        float low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = fminf(low, samples[i]);
            high = fmaxf(high, samples[i]);
        }
        *too_high = high - low > EDF_BEYOND_EEG_UV;
    }
    return EEG_OK;
}

static enum eeg_status gather_warnings(struct edf_reader *reader, struct eeg_error *err)
{
    const struct edf_header *header = &reader->header;
    bool *too_high = ARENA_NEW(&reader->arena, bool, header->signal_count);
    if (!too_high) return EEG_FAIL_MEMORY(err);
    for (size_t n = 0; n < header->signal_count; n++)
        if (edf_meaning_needs_samples(header, n))
            EEG_TRY(is_too_high(reader, n, &too_high[n], err));
    reader->info.warnings = header->warnings;
    return edf_meaning_warn(header, too_high, &reader->info.warnings, err);
}

static enum eeg_status describe(struct edf_reader *reader, struct eeg_error *err)
{
    size_t gap_count = reader->segment_count - 1;
    struct edf_gap *gaps = ARENA_NEW(&reader->arena, struct edf_gap, gap_count);
    if (!gaps) return EEG_FAIL_MEMORY(err);
    for (size_t i = 0; i < gap_count; i++) {
        gaps[i].start_us = segment_end_us(reader, i);
        gaps[i].duration_us = reader->segments[i + 1].start_ticks / TICKS_PER_US - gaps[i].start_us;
    }
    reader->info = (struct edf_info){
        .format = reader->header.format,
        .duration_us = segment_end_us(reader, gap_count),
        .simulated = reader->header.simulated,
        .signals = reader->header.signals,
        .signal_count = reader->header.signal_count,
        .gaps = gaps,
        .gap_count = gap_count,
    };
    return gather_warnings(reader, err);
}

static enum eeg_status open_file(const char *path, const struct edf_limits *limits,
                                 struct edf_reader **reader, struct eeg_error *err)
{
    *reader = NULL;
    struct edf_reader *opened = calloc(1, sizeof *opened);
    if (!opened) return EEG_FAIL_MEMORY(err);
    opened->fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* A named pipe must not block. */
    enum eeg_status status = opened->fd < 0 ? fail_io(strerror(errno), err) : EEG_OK;
    if (status == EEG_OK) status = read_header(opened, limits, err);
    if (status == EEG_OK) status = check_continuity(opened, err);
    if (status == EEG_OK) status = find_segments(opened, err);
    if (status == EEG_OK) status = describe(opened, err);
    if (status == EEG_OK)
        *reader = opened;
    else
        edf_reader_close(opened);
    return status;
}

enum eeg_status edf_reader_open(const char *path, struct edf_reader **reader, struct eeg_error *err)
{
    return edf_reader_open_within(path, EDF_DEFAULT_LIMITS, reader, err);
}

enum eeg_status edf_reader_open_within(const char *path, struct edf_limits limits,
                                       struct edf_reader **reader, struct eeg_error *err)
{
    return open_file(path, &limits, reader, err);
}

enum eeg_status edf_reader_open_stored(const char *path, struct edf_reader **reader,
                                       struct eeg_error *err)
{
    return open_file(path, NULL, reader, err);
}

static const char *copy_or(struct arena *arena, const char *text, const char *otherwise)
{
    return text ? arena_text(arena, text, strlen(text)) : otherwise;
}

enum eeg_status edf_reader_correct(struct edf_reader *reader,
                                   const struct edf_correction *corrections, size_t count,
                                   struct eeg_error *err)
{
    if (count == 0) return EEG_OK;
    for (size_t i = 0; i < count; i++)
        EEG_TRY(edf_check_signal(reader, corrections[i].signal, err));
    for (size_t i = 0; i < count; i++) {
        struct edf_signal *signal = &reader->header.signals[corrections[i].signal];
        const char *label = copy_or(&reader->arena, corrections[i].label, signal->stored_label);
        const char *unit = copy_or(&reader->arena, corrections[i].unit, signal->stored_unit);
        if (!label || !unit) return EEG_FAIL_MEMORY(err);
        signal->label = label;
        signal->assumed_unit = unit;
        signal->inverted = corrections[i].inverted;
        signal->bad = corrections[i].bad;
    }
    EEG_TRY(edf_meaning_derive(&reader->header, &reader->arena, err));
    return gather_warnings(reader, err);
}

void edf_reader_close(struct edf_reader *reader)
{
    if (!reader) return;
    if (reader->fd >= 0) close(reader->fd);
    arena_free(&reader->arena);
    free(reader);
}

const struct edf_info *edf_reader_info(const struct edf_reader *reader)
{
    return &reader->info;
}

enum eeg_status edf_reader_events(const struct edf_reader *reader, struct arena *arena,
                                  struct edf_events *events, struct edf_warnings *warnings,
                                  struct eeg_error *err)
{
    struct edf_scan scan = {.header = &reader->header, .arena = arena};
    enum eeg_status status = scan_file(reader, &scan, err);
    if (status == EEG_OK) status = edf_scan_finish(&scan, warnings, err);
    *events = scan.events;
    return status;
}
