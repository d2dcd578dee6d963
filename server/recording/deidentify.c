#include "recording/deidentify.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "recording/edf_annotations.h"
#include "recording/edf_identity.h"

/* Small records are gathered up to this size, so that each does not cost a write. */
enum { BATCH_BYTES = 256 << 10 };

/* The disk is set to work after each such stretch, so that the last sync finds little to do. */
enum { WRITE_BACK_BYTES = 16 << 20 };

/* The input is gathered in `piece` until that is full, and then handled according to the stage. */
enum stage { GENERAL_FIELDS, SIGNAL_FIELDS, RECORDS, SURPLUS };

struct deidentifier {
    int fd;
    struct edf_limits limits;
    struct arena *arena;
    struct file_hash *hash;
    struct eeg_error failure; /* Its status is EEG_OK until something fails. */
    enum stage stage;
    unsigned char *piece;
    size_t filled, capacity;
    struct edf_header header;
    struct edf_scan scan;
    int age_months;
    int64_t bytes_in, bytes_out, bytes_written_back, records;
};

struct deidentifier *deidentify_begin(int fd, struct edf_limits limits, struct arena *arena)
{
    struct deidentifier *stream = ARENA_NEW(arena, struct deidentifier, 1);
    if (!stream) return NULL;
    stream->fd = fd;
    stream->limits = limits;
    stream->arena = arena;
    stream->hash = file_hash_begin(fd, arena);
    stream->piece = arena_array(arena, EDF_BLOCK, 1);
    stream->capacity = EDF_BLOCK;
    stream->scan = (struct edf_scan){.header = &stream->header, .arena = arena};
    return stream->hash && stream->piece ? stream : NULL;
}

static enum eeg_status fail_io(struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_IO, "io", "Cannot store the recording: %s.", strerror(errno));
}

/* The only way out: pass on the first `length` bytes of the piece, which must be clean by now. */
static enum eeg_status emit(struct deidentifier *stream, size_t length, struct eeg_error *err)
{
    for (size_t done = 0; done < length;) {
        ssize_t written = write(stream->fd, stream->piece + done, length - done);
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) return fail_io(err);
        done += (size_t)written;
    }
    stream->bytes_out += (int64_t)length;
    stream->filled = 0;
    file_hash_follow(stream->hash, stream->bytes_out);
    if (stream->bytes_out - stream->bytes_written_back >= WRITE_BACK_BYTES) {
        (void)sync_file_range(stream->fd, stream->bytes_written_back, 0, SYNC_FILE_RANGE_WRITE);
        stream->bytes_written_back = stream->bytes_out;
    }
    return EEG_OK;
}

/* Move on to `stage`, with a piece of another size that keeps what is gathered. */
static enum eeg_status enter(struct deidentifier *stream, enum stage stage, size_t capacity,
                             struct eeg_error *err)
{
    unsigned char *piece = arena_array(stream->arena, capacity, 1);
    if (!piece) return EEG_FAIL_MEMORY(err);
    stream->piece = memcpy(piece, stream->piece, stream->filled);
    stream->capacity = capacity;
    stream->stage = stage;
    return EEG_OK;
}

static enum eeg_status take_general_fields(struct deidentifier *stream, struct eeg_error *err)
{
    EEG_TRY(edf_header_parse_general(stream->piece, stream->filled, &stream->limits,
                                     &stream->header, err));
    stream->age_months = edf_identity_age_months(stream->piece);
    return enter(stream, SIGNAL_FIELDS, stream->header.size, err);
}

static enum eeg_status take_signal_fields(struct deidentifier *stream, struct eeg_error *err)
{
    struct edf_header *header = &stream->header;
    EEG_TRY(edf_header_parse_signals(stream->piece, stream->filled, stream->arena, header, err));
    edf_identity_blank(stream->piece, header);
    EEG_TRY(emit(stream, header->size, err));
    size_t batch = header->record_bytes < BATCH_BYTES ? BATCH_BYTES / header->record_bytes : 1;
    return enter(stream, RECORDS, batch * header->record_bytes, err);
}

/* Leave nothing of an annotation signal but, in the first, the record's time stamp. */
static void blank_annotations(unsigned char *bytes, size_t length, bool first, int64_t origin)
{
    int64_t ticks;
    size_t kept = first ? edf_stamp_parse(bytes, length, &ticks) : 0;
    /* Stamps that count from long before the file, as from 1970, would give its date away. */
    if (kept && origin >= 86400 * TICKS_PER_SECOND) {
        char text[32];
        ticks -= origin;
        int end = snprintf(text, sizeof text, "%c%" PRId64 ".%07" PRId64, ticks < 0 ? '-' : '+',
                           imaxabs(ticks) / TICKS_PER_SECOND, imaxabs(ticks) % TICKS_PER_SECOND);
        while (text[end - 1] == '0')
            end--;
        if (text[end - 1] == '.') end--;
        if ((size_t)end < length) memcpy(bytes, text, kept = (size_t)end);
    }
    memset(bytes + kept, 0, length - kept);
    if (kept) memset(bytes + kept, 0x14, length - kept < 2 ? length - kept : 2);
}

static enum eeg_status clean_record(struct deidentifier *stream, unsigned char *record,
                                    struct eeg_error *err)
{
    const struct edf_header *header = &stream->header;
    EEG_TRY(edf_header_check_length(header, stream->records + 1, 0, err));
    for (size_t signal = 0; signal < header->annotation_count; signal++) {
        const struct edf_layout *layout = &header->annotations[signal];
        unsigned char *bytes = record + layout->offset;
        EEG_TRY(edf_scan_signal(&stream->scan, stream->records, signal, bytes, err));
        blank_annotations(bytes, layout->count * header->sample_bytes, signal == 0,
                          stream->scan.stamps.origin);
    }
    if (++stream->records == header->declared_records) stream->stage = SURPLUS;
    return EEG_OK;
}

static enum eeg_status take_records(struct deidentifier *stream, struct eeg_error *err)
{
    size_t size = stream->header.record_bytes, clean = 0;
    for (; stream->stage == RECORDS && stream->filled - clean >= size; clean += size)
        EEG_TRY(clean_record(stream, stream->piece + clean, err));
    return emit(stream, clean, err);
}

/* The piece is full, or the input has ended. */
static enum eeg_status take_piece(struct deidentifier *stream, struct eeg_error *err)
{
    if (stream->stage == GENERAL_FIELDS) return take_general_fields(stream, err);
    if (stream->stage == SIGNAL_FIELDS) return take_signal_fields(stream, err);
    return take_records(stream, err);
}

static enum eeg_status report(const struct deidentifier *stream, struct eeg_error *err)
{
    if (stream->failure.status != EEG_OK) *err = stream->failure;
    return stream->failure.status;
}

enum eeg_status deidentify_feed(struct deidentifier *stream, const void *bytes, size_t length,
                                struct eeg_error *err)
{
    stream->bytes_in += (int64_t)length;
    for (size_t used = 0; used < length && stream->stage != SURPLUS;) {
        EEG_TRY(report(stream, err));
        size_t room = stream->capacity - stream->filled;
        size_t size = length - used < room ? length - used : room;
        memcpy(stream->piece + stream->filled, (const char *)bytes + used, size);
        stream->filled += size;
        used += size;
        if (size == room) stream->failure.status = take_piece(stream, &stream->failure);
    }
    return report(stream, err);
}

/* The header is long gone by the time that the stamps show gaps. Mend it, and hash afresh. */
static enum eeg_status mark_discontinuous(struct deidentifier *stream, struct eeg_error *err)
{
    const char *mark = stream->header.format;
    if (pwrite(stream->fd, mark, strlen(mark), EDF_AT_RESERVED) != (ssize_t)strlen(mark))
        return fail_io(err);
    file_hash_restart(stream->hash);
    return EEG_OK;
}

static enum eeg_status conclude(struct deidentifier *stream, struct deidentified *result,
                                struct eeg_error *err)
{
    struct edf_header *header = &stream->header;
    EEG_TRY(take_piece(stream, err)); /* Refuses a header that is not complete. */
    int64_t records;
    EEG_TRY(
        edf_header_count_records(header, stream->bytes_in - (int64_t)header->size, &records, err));
    if (!header->discontinuous) {
        EEG_TRY(edf_stamps_judge(&stream->scan.stamps, header, err));
        if (header->discontinuous) EEG_TRY(mark_discontinuous(stream, err));
    }
    EEG_TRY(edf_scan_finish(&stream->scan, &header->warnings, err));
    *result = (struct deidentified){
        .size = stream->bytes_out,
        .events = stream->scan.events,
        .warnings = header->warnings,
        .age_months = stream->age_months < 0 ? AGE_UNKNOWN : stream->age_months,
        .simulated = header->simulated,
    };
    return file_hash_finish(stream->hash, stream->bytes_out, result->hash, err);
}

enum eeg_status deidentify_finish(struct deidentifier *stream, struct deidentified *result,
                                  struct eeg_error *err)
{
    EEG_TRY(report(stream, err));
    stream->failure.status = conclude(stream, result, &stream->failure);
    return report(stream, err);
}

void deidentify_end(struct deidentifier *stream)
{
    if (stream) file_hash_stop(stream->hash);
}
