/* edf_copy_span.c: which samples a copy takes, and into records of what length. */
#include <math.h>
#include <string.h>

#include "recording/edf_copy_plan.h"
#include "recording/edf_text.h"

__extension__ typedef __int128 wide_int; /* Ticks times samples can pass 64 bits. */

enum { MOST_RECORDS = 99999999, ROOMY_RECORD_BYTES = 4 << 20, INEXACT_RATE_COST = 3 };

static int64_t common_divisor(int64_t a, int64_t b)
{
    while (b != 0) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static int64_t clamp(int64_t value, int64_t low, int64_t high)
{
    return value < low ? low : value > high ? high : value;
}

static int64_t round_up(int64_t value, int64_t step)
{
    return (value + step - 1) / step * step;
}

/* Rounded down, as is the next. */
static int64_t beats_to_ticks(const struct edf_plan *plan, int64_t beats)
{
    return (int64_t)((wide_int)beats * plan->copy->reader->header.record_ticks / plan->beats_in);
}

static int64_t samples_to_ticks(const struct edf_plan *plan, size_t signal, int64_t samples)
{
    const struct edf_header *header = &plan->copy->reader->header;
    return (int64_t)((wide_int)samples * header->record_ticks / header->layouts[signal].count);
}

/* Whether the header's 8 characters can give the length of such a record exactly. */
static bool can_be_record(const struct edf_plan *plan, int64_t beats)
{
    wide_int scaled = (wide_int)beats * plan->copy->reader->header.record_ticks;
    return beats == plan->beats_in ||
           (scaled % plan->beats_in == 0 &&
            strlen(edf_out_seconds(beats_to_ticks(plan, beats)).text) <= 8);
}

/* The shortest record, in beats. It divides the original's. */
static int64_t shortest_record(const struct edf_plan *plan)
{
    int64_t ticks = plan->copy->reader->header.record_ticks;
    int64_t beats = plan->beats_in / common_divisor(plan->beats_in, ticks / TICKS_PER_US);
    return ticks % TICKS_PER_US == 0 && can_be_record(plan, beats) ? beats : plan->beats_in;
}

static int64_t segment_beats(const struct edf_plan *plan, size_t segment)
{
    return plan->copy->reader->segments[segment].records * plan->beats_in;
}

/* The beats of a segment that hold any of the `wanted` samples; perhaps none. */
static struct edf_piece find_piece(const struct edf_plan *plan, size_t segment,
                                   const struct edf_trace *wanted)
{
    const struct edf_reader *reader = plan->copy->reader;
    int64_t all = segment_beats(plan, segment), first = all, end = 0;
    if (!plan->copy->span) return (struct edf_piece){.segment = segment, .beats = all};
    for (size_t i = 0; i < reader->header.signal_count; i++) {
        int64_t size = (int64_t)edf_beat_samples(plan, i);
        int64_t start = wanted[i].first - edf_segment_first(reader, i, segment);
        int64_t from = clamp(start, 0, all * size);
        int64_t to = clamp(start + (int64_t)wanted[i].count, 0, all * size);
        if (from == to) continue;
        first = clamp(from / size, 0, first);
        end = clamp(round_up(to, size) / size, end, all);
    }
    return (struct edf_piece){segment, first, end > first ? end - first : 0, 0};
}

static enum eeg_status find_pieces(struct edf_plan *plan)
{
    const struct edf_reader *reader = plan->copy->reader;
    const struct edf_span *span = plan->copy->span;
    size_t count = reader->header.signal_count;
    struct edf_trace *wanted = ARENA_NEW(plan->arena, struct edf_trace, count);
    plan->pieces = ARENA_NEW(plan->arena, struct edf_piece, reader->segment_count);
    if (!wanted || !plan->pieces) return EEG_FAIL_MEMORY(plan->err);
    for (size_t i = 0; span && i < count; i++)
        wanted[i] = edf_reader_locate(reader, i, span->start_us, span->duration_us);
    int64_t step = shortest_record(plan);
    for (size_t segment = 0; segment < reader->segment_count; segment++) {
        struct edf_piece piece = find_piece(plan, segment, wanted);
        if (piece.beats == 0) continue;
        /* Grow at the end, or at the start where the segment ends too soon. */
        piece.beats = round_up(piece.beats, step);
        piece.first_beat = clamp(piece.first_beat, 0, segment_beats(plan, segment) - piece.beats);
        plan->pieces[plan->piece_count++] = piece;
    }
    if (plan->piece_count > 0) return EEG_OK;
    return EEG_FAIL(plan->err, EEG_INVALID, "bad_span",
                    "The span holds no sample: it is too short, or lies in a gap or outside the "
                    "recording.");
}

/* The lower the better: the original's length, else the nearest to a second; a large one last. */
static double record_cost(const struct edf_plan *plan, int64_t beats)
{
    const struct edf_header *header = &plan->copy->reader->header;
    if (!can_be_record(plan, beats)) return INFINITY;
    double share = (double)beats / (double)plan->beats_in;
    double bytes = share * (double)header->record_bytes;
    if (bytes > ROOMY_RECORD_BYTES) return bytes;
    if (beats == plan->beats_in) return -1;
    double seconds = (double)beats_to_ticks(plan, beats) / TICKS_PER_SECOND;
    /* Programs divide samples by seconds, and some lengths make that 500.00000000000006 Hz. */
    double rate = (double)beats * (double)edf_beat_samples(plan, 0) / seconds;
    return fabs(log(seconds)) + (rate == header->signals[0].rate ? 0 : INEXACT_RATE_COST);
}

static enum eeg_status choose_record(struct edf_plan *plan)
{
    int64_t common = 0, total = 0;
    for (size_t i = 0; i < plan->piece_count; i++) {
        common = common_divisor(common, plan->pieces[i].beats);
        total += plan->pieces[i].beats;
    }
    double best = INFINITY;
    for (int64_t divisor = 1; divisor * divisor <= common; divisor++) {
        const int64_t pair[] = {divisor, common / divisor};
        for (size_t i = 0; i < 2 && common % divisor == 0; i++) {
            double cost = record_cost(plan, pair[i]);
            if (cost >= best || total / pair[i] > MOST_RECORDS) continue;
            best = cost;
            plan->beats_out = pair[i];
        }
    }
    if (plan->beats_out == 0 || best > EDF_MAX_RECORD_BYTES)
        return EDF_TOO_LARGE(plan->err, "That span takes more records than EDF can count. Choose "
                                        "a shorter one, or a whole number of seconds.");
    plan->header.records = total / plan->beats_out;
    plan->header.record_ticks = beats_to_ticks(plan, plan->beats_out);
    return EEG_OK;
}

/* The number that the reader gives to the first sample of a piece. */
static int64_t first_sample(const struct edf_plan *plan, const struct edf_piece *piece,
                            size_t signal)
{
    return edf_segment_first(plan->copy->reader, signal, piece->segment) +
           piece->first_beat * (int64_t)edf_beat_samples(plan, signal);
}

/* When the reader shows the earliest first sample of `piece`, counted from those of `since` or from
 * the recording's start. After a gap, that can be up to a sample later than its stamp says. Where
 * no one time suits all rates, the fastest signal decides. */
static int64_t shown_ticks(const struct edf_plan *plan, const struct edf_piece *piece,
                           const struct edf_piece *since)
{
    int64_t earliest = INT64_MAX, of_fastest = 0, too_early = 0;
    for (size_t i = 0, most_samples = 0; i < plan->header.signal_count; i++) {
        int64_t samples = first_sample(plan, piece, i) - (since ? first_sample(plan, since, i) : 0);
        int64_t ticks = samples_to_ticks(plan, i, samples);
        earliest = clamp(ticks, 0, earliest);
        if (edf_beat_samples(plan, i) <= most_samples) continue;
        most_samples = edf_beat_samples(plan, i);
        of_fastest = ticks;
        too_early = samples_to_ticks(plan, i, samples - 1) + TICKS_PER_US;
    }
    return earliest > too_early ? earliest : of_fastest;
}

/* A copy from the start keeps the stamps. Any other keeps each sample where the reader shows it. */
static void place_pieces(struct edf_plan *plan)
{
    const struct edf_segment *segments = plan->copy->reader->segments;
    const struct edf_piece *first = plan->pieces;
    int64_t origin = shown_ticks(plan, first, NULL), end = 0;
    for (struct edf_piece *piece = plan->pieces; piece < first + plan->piece_count; piece++) {
        piece->start_ticks =
            origin == 0 ? segments[piece->segment].start_ticks : shown_ticks(plan, piece, first);
        if (piece->start_ticks < end) piece->start_ticks = end;
        end = piece->start_ticks + beats_to_ticks(plan, piece->beats);
    }
    plan->copied->span =
        (struct edf_span){(origin + TICKS_PER_US / 2) / TICKS_PER_US, end / TICKS_PER_US};
}

enum eeg_status edf_plan_span(struct edf_plan *plan)
{
    const struct edf_header *header = &plan->copy->reader->header;
    plan->header.signal_count = header->signal_count;
    for (size_t i = 0; i < header->signal_count; i++)
        plan->beats_in = common_divisor(plan->beats_in, (int64_t)header->layouts[i].count);
    if (plan->beats_in == 0)
        return EEG_FAIL(plan->err, EEG_INVALID, "no_signals", "The file has no signal to copy.");
    EEG_TRY(find_pieces(plan));
    EEG_TRY(choose_record(plan));
    place_pieces(plan);
    return EEG_OK;
}
