#include "recording/edf_stamps.h"

#include <inttypes.h>

#include "recording/edf_text.h"

#define MILLISECOND (TICKS_PER_SECOND / 1000)
#define LEAST_JUMP (20 * MILLISECOND)

int64_t edf_stamp_tolerance(const struct edf_header *header)
{
    return header->record_ticks / 2 < MILLISECOND ? header->record_ticks / 2 : MILLISECOND;
}

enum eeg_status edf_refuse_unstamped(int64_t record, struct eeg_error *err)
{
    return EDF_REFUSE(err, "Record %" PRId64 " of this discontinuous file has no time stamp.",
                      record + 1);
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

static void note_delay(struct edf_stamps *stamps, int64_t record, int64_t delay, int64_t tolerance)
{
    if (imaxabs(delay - stamps->delay) >= LEAST_JUMP) stamps->jumps++;
    stamps->delay = delay;
    if (imaxabs(delay) > imaxabs(stamps->worst_delay)) {
        stamps->worst_delay = delay;
        stamps->worst_record = record;
    }
    /* The reader finds gaps by bisection, which is sound only if delays never shrink. */
    if (delay < stamps->longest_delay - tolerance) stamps->overlapping = true;
    if (delay > stamps->longest_delay) stamps->longest_delay = delay;
    if (delay > stamps->segment_delay + tolerance) {
        stamps->segment_delay = delay;
        stamps->gaps++;
    }
}

enum eeg_status edf_stamps_add(struct edf_stamps *stamps, const struct edf_header *header,
                               int64_t record, const int64_t *stamp, struct eeg_error *err)
{
    if (record == 0 && stamp) stamps->origin = *stamp;
    if (header->signal_count == 0) return EEG_OK;
    stamps->records = record + 1;
    if (!stamp) {
        stamps->missing = true;
        return header->discontinuous ? edf_refuse_unstamped(record, err) : EEG_OK;
    }
    if (*stamp != stamps->origin) stamps->advancing = true;
    note_delay(stamps, record, *stamp - stamps->origin - record * header->record_ticks,
               edf_stamp_tolerance(header));
    if (!header->discontinuous) return EEG_OK;
    EEG_TRY(edf_header_check_length(header, record + 1, stamps->delay, err));
    if (stamps->overlapping) return edf_refuse_overlap(record, err);
    return edf_check_gap_count(stamps->gaps, err);
}

/* A jump at every record suggests a wrong record duration just as well. */
static bool shows_gaps(const struct edf_stamps *stamps)
{
    return stamps->jumps > 0 && !stamps->missing && !stamps->overlapping &&
           (stamps->jumps < stamps->records - 1 || stamps->records == 2);
}

static double seconds(int64_t ticks)
{
    return (double)ticks / TICKS_PER_SECOND;
}

enum eeg_status edf_stamps_judge(const struct edf_stamps *stamps, struct edf_header *header,
                                 struct eeg_error *err)
{
    int64_t worst = imaxabs(stamps->worst_delay), length = stamps->records * header->record_ticks;
    bool stray = worst > edf_stamp_tolerance(header);
    if (!stray && !stamps->missing) return EEG_OK;
    if (!stray || !stamps->advancing) {
        edf_warn(&header->warnings, "The file is shown as continuous, but some of its records' "
                                    "time stamps are missing or never advance. It may hide gaps.");
        return EEG_OK;
    }
    if (shows_gaps(stamps)) {
        EEG_TRY(edf_check_gap_count(stamps->gaps, err));
        edf_header_mark_discontinuous(header);
        edf_warn(&header->warnings, "The file is marked as continuous, but its records' time "
                                    "stamps jump. It is shown with those gaps.");
        return edf_header_check_length(header, stamps->records, stamps->longest_delay, err);
    }
    /* Stamps rounded to the second, or from a clock that drifts by under a part in a thousand. */
    if (worst < TICKS_PER_SECOND || (stamps->jumps == 0 && worst < length / 1000)) {
        edf_warn(&header->warnings,
                 "The file is shown as continuous, but its records' time stamps stray by up to "
                 "%.3f s. Its own annotations may be off by as much.",
                 seconds(worst));
        return EEG_OK;
    }
    if (worst > EDF_MAX_TICKS) /* Such a stamp may be a date, so it is not quoted. */
        return EDF_REFUSE(err, "The time stamp of record %" PRId64 " is years from its place.",
                          stamps->worst_record + 1);
    int64_t place = stamps->worst_record * header->record_ticks;
    return EDF_REFUSE(err,
                      "The header says that records of %g s follow without gaps (%s), which puts "
                      "record %" PRId64 " at %.3f s, but its time stamp says %.3f s. No gaps "
                      "explain the stamps, so the times are unclear.",
                      seconds(header->record_ticks), header->format, stamps->worst_record + 1,
                      seconds(place), seconds(place + stamps->worst_delay));
}
