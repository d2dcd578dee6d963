/* edf_samples.c: the half of edf_reader.h that turns times into samples and reads them. */
#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "recording/edf_file.h"
#include "recording/edf_text.h"

/* Ticks times samples in a record can pass 64 bits. */
__extension__ typedef __int128 wide_int;

/* Read at a time: small enough to stay in the processor's cache until it is decoded. */
enum { BLOCK_BYTES = 96 << 10 };

/* One more call to read costs about as much as copying this. */
enum { CALL_COST_BYTES = 4 << 10 };

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t most(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t per_record(const struct edf_reader *reader, size_t signal)
{
    return (int64_t)reader->header.layouts[signal].count;
}

static int64_t first_sample_from(const struct edf_reader *reader, size_t signal, wide_int ticks)
{
    const int64_t period = reader->header.record_ticks;
    if (ticks <= 0) return 0;
    if (ticks > 2 * EDF_MAX_TICKS) ticks = (wide_int)EDF_MAX_TICKS * 2;
    return (int64_t)((ticks * per_record(reader, signal) + period - 1) / period);
}

/* A stamp that was rounded up by under a microsecond must not delay its segment by a sample. */
int64_t edf_segment_first(const struct edf_reader *reader, size_t signal, size_t segment)
{
    return first_sample_from(reader, signal,
                             reader->segments[segment].start_ticks - (TICKS_PER_US - 1));
}

static int64_t segment_end(const struct edf_reader *reader, size_t signal, size_t segment)
{
    return edf_segment_first(reader, signal, segment) +
           reader->segments[segment].records * per_record(reader, signal);
}

struct edf_trace edf_reader_locate(const struct edf_reader *reader, size_t signal, int64_t start_us,
                                   int64_t duration_us)
{
    assert(signal < reader->header.signal_count);
    int64_t total = segment_end(reader, signal, reader->segment_count - 1);
    /* Half a microsecond early, which is to compare with each sample's time as rounded. */
    wide_int start = (wide_int)start_us * TICKS_PER_US - TICKS_PER_US / 2;
    wide_int end = start + (wide_int)most(duration_us, 0) * TICKS_PER_US;
    int64_t first = least(first_sample_from(reader, signal, start), total);
    int64_t last = least(first_sample_from(reader, signal, end), total);
    return (struct edf_trace){.signal = signal, .first = first, .count = (size_t)(last - first)};
}

/* Each width has a loop of its own, which the compiler turns into vector instructions. */
#ifdef __x86_64__
__attribute__((target_clones("avx2", "default")))
#endif
static void
decode(struct edf_layout layout, size_t width, const unsigned char *restrict bytes, size_t count,
       float *restrict out)
{
    const double gain = layout.gain, low = layout.digital_min, base = layout.physical_min;
    if (width == 2) {
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            int16_t digital = (int16_t)(bytes[2 * i] | bytes[2 * i + 1] << 8);
            out[i] = (float)((digital - low) * gain + base);
        }
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        int32_t bits = bytes[3 * i] | bytes[3 * i + 1] << 8 | bytes[3 * i + 2] << 16;
        out[i] = (float)((((bits ^ 1 << 23) - (1 << 23)) - low) * gain + base);
    }
}

void edf_decode(const struct edf_header *header, size_t signal, const unsigned char *bytes,
                size_t count, float *out)
{
    decode(header->layouts[signal], header->sample_bytes, bytes, count, out);
}

/* What one trace wants of one segment: samples [from, to), counted from the segment's start. */
struct share {
    size_t signal;
    int64_t from, to;
    float *out; /* Where sample `from` goes. */
};

struct pass {
    const struct edf_reader *reader;
    struct share *shares;
    size_t count;
    unsigned char *block; /* BLOCK_BYTES, which hold bytes [start, end) of all the records. */
    int64_t start, end;
    int64_t ahead_to; /* How far it is worth reading ahead; 0 for not at all. */
};

/* Have bytes [start, end) of the records in the block. */
static enum eeg_status load(struct pass *pass, int64_t start, int64_t end, struct eeg_error *err)
{
    if (start >= pass->start && end <= pass->end) return EEG_OK;
    pass->start = start;
    pass->end = most(end, least(start + BLOCK_BYTES, pass->ahead_to));
    return edf_file_read(pass->reader, 0, (size_t)start, pass->block, (size_t)(pass->end - start),
                         err);
}

/* Serve one share from one record of a segment. */
static enum eeg_status serve(struct pass *pass, const struct share *share,
                             const struct edf_segment *segment, int64_t record,
                             struct eeg_error *err)
{
    const struct edf_header *header = &pass->reader->header;
    const int64_t width = (int64_t)header->sample_bytes;
    int64_t size = per_record(pass->reader, share->signal), base = record * size;
    int64_t end = least(share->to, base + size);
    int64_t signal_start = (segment->first_record + record) * (int64_t)header->record_bytes +
                           (int64_t)header->layouts[share->signal].offset;
    for (int64_t at = most(share->from, base); at < end;) {
        int64_t count = least(end - at, BLOCK_BYTES / width);
        int64_t start = signal_start + (at - base) * width;
        EEG_TRY(load(pass, start, start + count * width, err));
        edf_decode(header, share->signal, pass->block + (start - pass->start), (size_t)count,
                   share->out + (at - share->from));
        at += count;
    }
    return EEG_OK;
}

static int by_signal(const void *left, const void *right)
{
    const struct share *a = left, *b = right;
    return (a->signal > b->signal) - (a->signal < b->signal);
}

static enum eeg_status read_shares(struct pass *pass, const struct edf_segment *segment,
                                   struct eeg_error *err)
{
    const struct edf_header *header = &pass->reader->header;
    const int64_t record_bytes = (int64_t)header->record_bytes;
    int64_t first = segment->records, end = 0, cost_apart = 0;
    for (const struct share *share = pass->shares; share < pass->shares + pass->count; share++) {
        int64_t size = per_record(pass->reader, share->signal);
        int64_t from = share->from / size, to = (share->to + size - 1) / size;
        first = least(first, from);
        end = most(end, to);
        cost_apart += (share->to - share->from) * (int64_t)header->sample_bytes +
                      (to - from) * CALL_COST_BYTES;
    }
    /* Read straight through, unless what is wanted is a small part of the records. */
    bool through = cost_apart >= (end - first) * record_bytes;
    pass->ahead_to = through ? (segment->first_record + end) * record_bytes : 0;
    qsort(pass->shares, pass->count, sizeof *pass->shares, by_signal);
    for (int64_t record = first; record < end; record++)
        for (size_t i = 0; i < pass->count; i++)
            EEG_TRY(serve(pass, &pass->shares[i], segment, record, err));
    return EEG_OK;
}

static void find_shares(struct pass *pass, const struct edf_trace *traces, size_t count,
                        size_t segment)
{
    pass->count = 0;
    for (const struct edf_trace *trace = traces; trace < traces + count; trace++) {
        int64_t first = edf_segment_first(pass->reader, trace->signal, segment);
        int64_t from = most(first, trace->first);
        int64_t to = least(segment_end(pass->reader, trace->signal, segment),
                           trace->first + (int64_t)trace->count);
        if (from >= to) continue;
        pass->shares[pass->count++] = (struct share){trace->signal, from - first, to - first,
                                                     trace->samples + (from - trace->first)};
    }
}

enum eeg_status edf_check_signal(const struct edf_reader *reader, size_t signal,
                                 struct eeg_error *err)
{
    if (signal < reader->header.signal_count) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_span", "There is no signal %zu: the recording has %zu.",
                    signal, reader->header.signal_count);
}

static enum eeg_status check_trace(const struct edf_reader *reader, const struct edf_trace *trace,
                                   struct eeg_error *err)
{
    EEG_TRY(edf_check_signal(reader, trace->signal, err));
    int64_t total = segment_end(reader, trace->signal, reader->segment_count - 1);
    if (trace->first >= 0 && trace->first <= total &&
        trace->count <= (size_t)(total - trace->first))
        return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_span",
                    "Signal %zu has %" PRId64 " samples, so not %zu from sample %" PRId64 ".",
                    trace->signal, total, trace->count, trace->first);
}

/* The first segment that any of the traces reaches, or else the last. */
static size_t first_segment_of(const struct edf_reader *reader, const struct edf_trace *traces,
                               size_t count)
{
    size_t first = reader->segment_count - 1;
    for (size_t i = 0; i < count; i++) {
        for (size_t low = 0; low < first;) {
            size_t middle = (low + first) / 2;
            if (segment_end(reader, traces[i].signal, middle) > traces[i].first)
                first = middle;
            else
                low = middle + 1;
        }
    }
    return first;
}

static bool all_end_before(const struct edf_reader *reader, const struct edf_trace *traces,
                           size_t count, size_t segment)
{
    for (const struct edf_trace *trace = traces; trace < traces + count; trace++)
        if (trace->first + (int64_t)trace->count >
            edf_segment_first(reader, trace->signal, segment))
            return false;
    return true;
}

enum eeg_status edf_reader_fill(const struct edf_reader *reader, const struct edf_trace *traces,
                                size_t count, struct eeg_error *err)
{
    if (count == 0) return EEG_OK;
    for (size_t i = 0; i < count; i++) {
        EEG_TRY(check_trace(reader, &traces[i], err));
        for (size_t k = 0; reader->segment_count > 1 && k < traces[i].count; k++)
            traces[i].samples[k] = NAN;
    }
    struct pass pass = {.reader = reader,
                        .shares = calloc(count, sizeof *pass.shares),
                        .block = malloc(BLOCK_BYTES)};
    enum eeg_status status = pass.shares && pass.block ? EEG_OK : EEG_FAIL_MEMORY(err);
    for (size_t segment = first_segment_of(reader, traces, count);
         segment < reader->segment_count && status == EEG_OK; segment++) {
        if (all_end_before(reader, traces, count, segment)) break;
        find_shares(&pass, traces, count, segment);
        status = read_shares(&pass, &reader->segments[segment], err);
    }
    free(pass.shares);
    free(pass.block);
    return status;
}

enum eeg_status edf_reader_read(const struct edf_reader *reader, const size_t *signals,
                                size_t count, int64_t start_us, int64_t duration_us,
                                struct arena *arena, struct edf_trace *traces,
                                struct eeg_error *err)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        EEG_TRY(edf_check_signal(reader, signals[i], err));
        traces[i] = edf_reader_locate(reader, signals[i], start_us, duration_us);
        total += traces[i].count;
        if (total > EDF_MAX_READ_SAMPLES)
            return EDF_TOO_LARGE(err, "That span holds more than %d samples; ask for less at once.",
                                 EDF_MAX_READ_SAMPLES);
    }
    for (size_t i = 0; i < count; i++) {
        traces[i].samples = ARENA_NEW(arena, float, traces[i].count);
        if (!traces[i].samples) return EEG_FAIL_MEMORY(err);
    }
    return edf_reader_fill(reader, traces, count, err);
}
