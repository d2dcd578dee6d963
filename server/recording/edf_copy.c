#include "recording/edf_copy.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "recording/edf_copy_plan.h"
#include "recording/edf_text.h"
#include "recording/edflib_check.h"

enum {
    BATCH_BYTES = 256 << 10, /* Small records are read and written several at a time. */
    ADVISED_RECORD_BYTES = 61440,
    STAMP_FRAME = 4, /* A stamp's sign, two separators and NUL. */
};

/* Room for the longest stamp of the copy. */
static size_t stamp_room(const struct edf_plan *plan)
{
    int64_t last = (plan->copied->span.duration_us / 1000000) * TICKS_PER_SECOND;
    size_t fraction = strlen(edf_out_seconds(plan->header.record_ticks % TICKS_PER_SECOND).text);
    if (plan->piece_count > 1) fraction = strlen("0.0000001");
    return STAMP_FRAME + strlen(edf_out_seconds(last).text) + fraction - 1;
}

static size_t sample_bytes(const struct edf_plan *plan)
{
    return plan->copy->reader->header.sample_bytes;
}

static size_t record_bytes(const struct edf_plan *plan)
{
    size_t samples = plan->header.annotation_samples;
    for (size_t i = 0; i < plan->header.signal_count; i++)
        samples += edf_record_samples(plan, i);
    return samples * sample_bytes(plan);
}

/* NULL where EDFlib can read the copy. */
static const char *beyond_edflib(const struct edf_plan *plan)
{
    if (plan->piece_count > 1)
        return "The file has gaps. Programs built on EDFlib refuse such a file, and MNE-Python "
               "closes the gaps without moving the annotations.";
    if (plan->header.signal_count >= EDFLIB_MOST_SIGNALS)
        return "The file has more signals than the 640 that older releases of EDFlib read, so it "
               "was not read back with EDFlib.";
    if (record_bytes(plan) > EDFLIB_MOST_RECORD_BYTES)
        return "A record is larger than the 10 MiB that EDFlib reads, so the file was not read "
               "back with EDFlib.";
    return NULL;
}

static enum eeg_status make_plan(struct edf_plan *plan)
{
    static const char *const formats[2][2] = {{"EDF+C", "EDF+D"}, {"BDF+C", "BDF+D"}};
    const struct edf_copy *copy = plan->copy;
    struct edf_copied *copied = plan->copied;
    struct edf_out_header *header = &plan->header;
    *copied = (struct edf_copied){0};
    EEG_TRY(edf_plan_span(plan));
    EEG_TRY(edf_lists_make(copy->events, copy->event_count, copied->span.start_us, plan->arena,
                           &plan->lists, &copied->notes, plan->err));
    size_t width = sample_bytes(plan);
    size_t room = stamp_room(plan) + edf_lists_room(&plan->lists, header->records);
    header->annotation_samples = (room + width - 1) / width;
    header->format = copied->format = formats[width == 3][plan->piece_count > 1];
    header->any_bytes = copy->origin != NULL;
    header->equipment = arena_format(plan->arena, "%s %s",
                                     copy->reader->info.simulated ? EDF_SIMULATOR_EQUIPMENT : "X",
                                     copy->origin ? copy->origin : "");
    if (!header->equipment) return EEG_FAIL_MEMORY(plan->err);
    copied->size = (int64_t)(header->signal_count + 2) * EDF_BLOCK +
                   header->records * (int64_t)record_bytes(plan);
    if (!copy->origin && beyond_edflib(plan)) edf_warn(&copied->notes, "%s", beyond_edflib(plan));
    return EEG_OK;
}

/* Records [first, first + count) of the original, in memory. */
struct window {
    unsigned char *bytes;
    int64_t first, count, capacity;
};

static enum eeg_status fetch(const struct edf_plan *plan, struct window *window, int64_t record,
                             const unsigned char **bytes)
{
    const struct edf_reader *reader = plan->copy->reader;
    size_t size = reader->header.record_bytes;
    if (record < window->first || record >= window->first + window->count) {
        int64_t left = reader->records - record;
        window->first = record;
        window->count = left < window->capacity ? left : window->capacity;
        EEG_TRY(edf_file_read(reader, record, 0, window->bytes, (size_t)window->count * size,
                              plan->err));
    }
    *bytes = window->bytes + (size_t)(record - window->first) * size;
    return EEG_OK;
}

/* Fill the samples of one record, from `beat` of the original's stored beats onwards. A dummy's are
 * left as the zeros that it reads as. */
static enum eeg_status gather(const struct edf_plan *plan, struct window *window, int64_t beat,
                              unsigned char *record)
{
    const struct edf_header *source = &plan->copy->reader->header;
    for (int64_t done = 0; done < plan->beats_out;) {
        const unsigned char *bytes;
        EEG_TRY(fetch(plan, window, (beat + done) / plan->beats_in, &bytes));
        int64_t skipped = (beat + done) % plan->beats_in, beats = plan->beats_in - skipped;
        if (beats > plan->beats_out - done) beats = plan->beats_out - done;
        unsigned char *out = record;
        for (size_t i = 0; i < source->signal_count; i++) {
            size_t size = edf_beat_samples(plan, i) * source->sample_bytes;
            if (!source->signals[i].dummy || plan->copy->origin)
                memcpy(out + (size_t)done * size,
                       bytes + source->layouts[i].offset + (size_t)skipped * size,
                       (size_t)beats * size);
            out += (size_t)plan->beats_out * size;
        }
        done += beats;
    }
    return EEG_OK;
}

static void measure(const struct edf_plan *plan, const unsigned char *record)
{
    const size_t width = sample_bytes(plan);
    const int32_t sign = width == 2 ? 1 << 15 : 1 << 23;
    for (size_t n = 0; n < plan->header.signal_count; n++) {
        size_t samples = edf_record_samples(plan, n);
        int32_t low = sign, high = -sign;
        for (size_t i = 0; i < samples; i++, record += width) {
            int32_t bits = record[0] | record[1] << 8 | (width == 3 ? record[2] << 16 : 0);
            int32_t number = (bits ^ sign) - sign;
            low = number < low ? number : low;
            high = number > high ? number : high;
        }
        double *ends = plan->extents[n].ends;
        ends[0] = fmin(ends[0], low);
        ends[1] = fmax(ends[1], high);
    }
}

static enum eeg_status write_records(const struct edf_plan *plan, int fd)
{
    const struct edf_reader *reader = plan->copy->reader;
    size_t size = record_bytes(plan), batch = BATCH_BYTES / size + 1, held = 0;
    size_t annotation_bytes = plan->header.annotation_samples * sample_bytes(plan);
    size_t capacity = BATCH_BYTES / reader->header.record_bytes + 1;
    struct window window = {.bytes =
                                arena_array(plan->arena, capacity, reader->header.record_bytes),
                            .capacity = (int64_t)capacity};
    unsigned char *records = arena_array(plan->arena, batch, size);
    if (!window.bytes || !records) return EEG_FAIL_MEMORY(plan->err);
    struct edf_lists rest = plan->lists;
    for (const struct edf_piece *p = plan->pieces; p < plan->pieces + plan->piece_count; p++) {
        int64_t first = reader->segments[p->segment].first_record * plan->beats_in + p->first_beat;
        for (int64_t n = 0; n < p->beats / plan->beats_out; n++) {
            unsigned char *record = records + held * size;
            unsigned char *annotations = record + size - annotation_bytes;
            EEG_TRY(gather(plan, &window, first + n * plan->beats_out, record));
            if (plan->extents) measure(plan, record);
            size_t used = edf_out_stamp(annotations, annotation_bytes,
                                        p->start_ticks + n * plan->header.record_ticks);
            edf_lists_put(&rest, annotations + used, annotation_bytes - used);
            if (++held < batch) continue;
            EEG_TRY(edf_out_write(fd, records, held * size, plan->err));
            held = 0;
        }
    }
    return edf_out_write(fd, records, held * size, plan->err);
}

static enum eeg_status seek(const struct edf_plan *plan, int fd, size_t offset)
{
    if (lseek(fd, (off_t)offset, SEEK_SET) >= 0) return EEG_OK;
    return EEG_FAIL(plan->err, EEG_IO, "io", "Cannot write the copy: %s.", strerror(errno));
}

static enum eeg_status write_header(const struct edf_plan *plan, int fd)
{
    struct buffer header = {0};
    EEG_TRY(seek(plan, fd, 0));
    enum eeg_status status = edf_out_header(&plan->header, &header, plan->err);
    if (status == EEG_OK) status = edf_out_write(fd, header.bytes, header.length, plan->err);
    buffer_free(&header);
    return status;
}

/* The header goes last, since its ranges must hold the samples. */
static enum eeg_status write_file(struct edf_plan *plan, int fd)
{
    EEG_TRY(make_plan(plan));
    size_t count = plan->header.signal_count;
    if (!plan->copy->origin && !(plan->extents = ARENA_NEW(plan->arena, struct edf_extent, count)))
        return EEG_FAIL_MEMORY(plan->err);
    for (size_t n = 0; plan->extents && n < count; n++)
        plan->extents[n] = (struct edf_extent){{INFINITY, -INFINITY}};
    EEG_TRY(seek(plan, fd, (count + 2) * EDF_BLOCK));
    EEG_TRY(write_records(plan, fd));
    EEG_TRY(edf_plan_signals(plan));
    EEG_TRY(write_header(plan, fd));
    EEG_TRY(seek(plan, fd, 0));
    plan->copied->checked = !plan->copy->origin && !beyond_edflib(plan);
    return plan->copied->checked ? edflib_check_open_file(fd, plan->err) : EEG_OK;
}

enum eeg_status edf_copy_to_fd(const struct edf_copy *copy, int fd, struct edf_copied *copied,
                               struct eeg_error *err)
{
    struct arena arena = {0};
    struct edf_plan plan = {.copy = copy, .copied = copied, .arena = &arena, .err = err};
    enum eeg_status status = write_file(&plan, fd);
    arena_free(&arena);
    return status;
}

enum eeg_status edf_copy_preview(const struct edf_copy *copy, struct edf_copied *copied,
                                 struct eeg_error *err)
{
    struct arena arena = {0};
    struct edf_plan plan = {.copy = copy, .copied = copied, .arena = &arena, .err = err};
    enum eeg_status status = make_plan(&plan);
    if (status == EEG_OK) status = edf_plan_signals(&plan);
    arena_free(&arena);
    return status;
}

static enum eeg_status fill_draft(void *context, int fd, struct eeg_error *err)
{
    const struct edf_plan *order = context;
    return edf_copy_to_fd(order->copy, fd, order->copied, err);
}

enum eeg_status edf_copy_to_path(const struct edf_copy *copy, const char *path,
                                 struct edf_copied *copied, struct eeg_error *err)
{
    return edf_out_replace(path, fill_draft, &(struct edf_plan){.copy = copy, .copied = copied},
                           err);
}

/* Records without signals have no length, so all are stamped 0. */
static enum eeg_status compose_events(struct edf_lists rest, struct arena *arena,
                                      struct buffer *out, struct eeg_error *err)
{
    const size_t stamp = STAMP_FRAME + 1;
    int64_t records = (int64_t)(edf_lists_room(&rest, 1) / (ADVISED_RECORD_BYTES / 2)) + 1;
    size_t samples = (stamp + edf_lists_room(&rest, records) + 1) / 2;
    struct edf_out_header header = {
        .format = "EDF+C", .equipment = "X", .records = records, .annotation_samples = samples};
    EEG_TRY(edf_out_header(&header, out, err));
    unsigned char *record = arena_array(arena, samples, 2);
    if (!record) return EEG_FAIL_MEMORY(err);
    for (int64_t n = 0; n < records; n++) {
        size_t used = edf_out_stamp(record, 2 * samples, 0);
        edf_lists_put(&rest, record + used, 2 * samples - used);
        buffer_append(out, record, 2 * samples);
    }
    return out->failed ? EEG_FAIL_MEMORY(err) : EEG_OK;
}

static enum eeg_status check_bytes(const char *bytes, size_t length, struct eeg_error *err)
{
    int fd = memfd_create("annotations", MFD_CLOEXEC);
    if (fd < 0) return EEG_FAIL(err, EEG_IO, "io", "Cannot check the file: %s.", strerror(errno));
    enum eeg_status status = edf_out_write(fd, bytes, length, err);
    if (status == EEG_OK) status = edflib_check_open_file(fd, err);
    close(fd);
    return status;
}

enum eeg_status edf_copy_events_only(const struct edf_event *events, size_t count,
                                     struct buffer *out, struct edf_warnings *notes,
                                     struct eeg_error *err)
{
    struct arena arena = {0};
    struct edf_lists lists;
    size_t start = out->length;
    enum eeg_status status = edf_lists_make(events, count, 0, &arena, &lists, notes, err);
    if (status == EEG_OK) status = compose_events(lists, &arena, out, err);
    if (status == EEG_OK) status = check_bytes(out->bytes + start, out->length - start, err);
    arena_free(&arena);
    return status;
}
