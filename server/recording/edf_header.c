#include "recording/edf_header.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "recording/edf_foreign.h"
#include "recording/edf_identity.h"
#include "recording/edf_signals.h"
#include "recording/edf_text.h"

static const char *const formats[2][3] = {{"EDF", "EDF+C", "EDF+D"}, {"BDF", "BDF+C", "BDF+D"}};

static enum eeg_status parse_version(const unsigned char *bytes, size_t length,
                                     struct edf_header *header, struct eeg_error *err)
{
    struct edf_field version = {0};
    if (length >= EDF_AT_PATIENT) version = edf_field_at(bytes, EDF_AT_PATIENT);
    bool bdf = strcmp(version.text, "\377BIOSEMI") == 0;
    if (!bdf && strcmp(version.text, "0") != 0) return edf_refuse_foreign(bytes, length, err);
    if (length < EDF_BLOCK)
        return EDF_REFUSE(err, "The file ends inside its header, after %zu bytes.", length);

    const unsigned char *mark = bytes + EDF_AT_RESERVED;
    bool plus = memcmp(mark, "EDF+", 4) == 0 || memcmp(mark, "BDF+", 4) == 0;
    header->discontinuous = plus && mark[4] == 'D';
    header->format = formats[bdf][header->discontinuous ? 2 : plus && mark[4] == 'C'];
    header->sample_bytes = bdf ? 3 : 2;
    header->marked_24_bit = memcmp(mark, "24BIT", 5) == 0 || memcmp(mark, "BDF+", 4) == 0;
    return EEG_OK;
}

/* The general fields that hold numbers. */
struct numbers {
    struct edf_field size, records, duration, signals;
};

static struct numbers numbers_in(const unsigned char *bytes)
{
    return (struct numbers){
        .size = edf_field_at(bytes + EDF_AT_SIZE, EDF_AT_RESERVED - EDF_AT_SIZE),
        .records = edf_field_at(bytes + EDF_AT_RECORDS, EDF_AT_DURATION - EDF_AT_RECORDS),
        .duration = edf_field_at(bytes + EDF_AT_DURATION, EDF_AT_SIGNALS - EDF_AT_DURATION),
        .signals = edf_field_at(bytes + EDF_AT_SIGNALS, EDF_BLOCK - EDF_AT_SIGNALS),
    };
}

/* In a shifted header any field may hold part of a name or a date, so none can be quoted. */
static enum eeg_status refuse_shifted(const unsigned char *bytes, const struct numbers *fields,
                                      struct eeg_error *err)
{
    int64_t size, signals;
    if (edf_identity_start_is_in_place(bytes)) return EEG_OK;
    bool consistent = edf_field_to_int(fields->size, &size) &&
                      edf_field_to_int(fields->signals, &signals) && signals > 0 &&
                      size == EDF_BLOCK * (signals + 1);
    /* Moved by a byte or two, as by a name in UTF-8, every number may still read well. */
    if (consistent && !edf_identity_start_is_in_place(bytes + 1) &&
        !edf_identity_start_is_in_place(bytes + 2))
        return EEG_OK;
    return EDF_REFUSE(err, "The header is damaged or shifted: its start date, size and number of "
                           "signals are not where they belong. A patient or recording field of the "
                           "wrong length does this. Export the recording again.");
}

static enum eeg_status parse_counts(const unsigned char *bytes, const struct numbers *fields,
                                    struct edf_header *header, struct eeg_error *err)
{
    int64_t signals, size;
    if (!edf_field_to_int(fields->signals, &signals) || signals < 1)
        return EDF_REFUSE(err, "The header's number of signals is '%s', not a positive number.",
                          edf_identity_quotable(bytes, fields->signals).text);
    if (signals > header->limits.signals)
        return EDF_TOO_LARGE(err, "The header's number of signals is %s; the limit is %" PRId64 ".",
                             fields->signals.text, header->limits.signals);
    header->size = EDF_BLOCK * (size_t)(signals + 1);
    if (!edf_field_to_int(fields->size, &size) || size != (int64_t)header->size)
        return EDF_REFUSE(err, "The header's size is '%s', but %" PRId64 " signals make it %zu.",
                          edf_identity_quotable(bytes, fields->size).text, signals, header->size);
    if (!edf_field_to_int(fields->records, &header->declared_records) ||
        header->declared_records < -1)
        return EDF_REFUSE(err, "The header's number of data records is '%s', not a count or -1.",
                          edf_identity_quotable(bytes, fields->records).text);
    return EEG_OK;
}

static enum eeg_status parse_duration(const unsigned char *bytes, struct edf_field field,
                                      struct edf_header *header, struct eeg_error *err)
{
    double seconds;
    bool comma = false;
    if (!edf_field_to_double(field, &seconds, &comma) || seconds < 0)
        return EDF_REFUSE(err, "The header's record duration is '%s', not a number of seconds.",
                          edf_identity_quotable(bytes, field).text);
    if (seconds > (double)header->limits.days * 86400)
        return EDF_TOO_LARGE(err,
                             "The header's record duration is %s s; the limit is %" PRId64 " days.",
                             edf_identity_quotable(bytes, field).text, header->limits.days);
    if (comma) edf_warn(&header->warnings, "The record duration has a decimal comma.");
    header->record_ticks = llround(seconds * TICKS_PER_SECOND);
    return EEG_OK;
}

enum eeg_status edf_header_parse_general(const unsigned char *bytes, size_t length,
                                         const struct edf_limits *limits, struct edf_header *header,
                                         struct eeg_error *err)
{
    const struct edf_limits ceilings = {EDF_MAX_SIGNALS, EDF_MAX_DAYS, EDF_MAX_EVENTS, INT64_MAX};
    *header = (struct edf_header){.limits = limits ? *limits : ceilings, .accepted = !limits};
    EEG_TRY(parse_version(bytes, length, header, err));
    const struct numbers fields = numbers_in(bytes);
    EEG_TRY(refuse_shifted(bytes, &fields, err));
    EEG_TRY(parse_counts(bytes, &fields, header, err));
    EEG_TRY(parse_duration(bytes, fields.duration, header, err));
    header->simulated = edf_identity_is_simulated(bytes);
    if (!edf_identity_has_valid_start(bytes))
        edf_warn(&header->warnings, "The start date or time is not valid; neither is needed.");
    return edf_header_check_length(header, header->declared_records, 0, err);
}

enum eeg_status edf_header_parse_signals(const unsigned char *bytes, size_t length,
                                         struct arena *arena, struct edf_header *header,
                                         struct eeg_error *err)
{
    if (length < header->size)
        return EDF_REFUSE(err, "The file ends inside its header, after %zu of %zu bytes.", length,
                          header->size);
    EEG_TRY(edf_signals_parse(bytes, arena, header, err));
    struct edf_place count = edf_signals_place(header, 0, EDF_COLUMN_SAMPLES);
    while (bytes[EDF_AT_SIZE] != ' ' && bytes[count.start + (size_t)header->indent] == ' ')
        header->indent++;
    if (header->discontinuous && header->annotation_count == 0)
        return EDF_REFUSE(err,
                          "The reserved field says %s, but there is no annotation signal to give "
                          "the times of the records.",
                          header->format);
    /* Some writers put EDF+C on a plain file. */
    if (header->annotation_count == 0) header->format = header->sample_bytes == 3 ? "BDF" : "EDF";
    return edf_header_check_length(header, header->declared_records, 0, err);
}

void edf_header_mark_discontinuous(struct edf_header *header)
{
    header->discontinuous = true;
    header->format = formats[header->sample_bytes == 3][2];
}

/* The file is just as long as samples of the other width would make it, and its header hints at
 * them too. Read at the wrong width, it would be noise. */
static bool fits_other_width(const struct edf_header *header, int64_t data_bytes)
{
    const bool bdf = header->sample_bytes == 3;
    double samples = (double)header->record_bytes / (double)header->sample_bytes;
    if ((double)data_bytes != samples * (double)header->declared_records * (bdf ? 2 : 3))
        return false;
    bool wide = header->marked_24_bit;
    for (size_t n = 0; n < header->signal_count; n++)
        wide = wide || fabs(header->stored[n].digital_max) > 1 << 16;
    return wide != bdf;
}

enum eeg_status edf_header_count_records(struct edf_header *header, int64_t data_bytes,
                                         int64_t *records, struct eeg_error *err)
{
    int64_t declared = header->declared_records, size = (int64_t)header->record_bytes;
    int64_t whole = data_bytes / size;
    *records = declared > 0 && declared < whole ? declared : whole;
    if (*records == 0)
        return EDF_REFUSE(err,
                          "The file has no data records: %" PRId64 " bytes follow the header, and "
                          "one record takes %" PRId64 ".",
                          data_bytes, size);
    if (!header->accepted && fits_other_width(header, data_bytes))
        return EDF_REFUSE(err,
                          "The version field says %.3s, whose samples have %zu bits, but the "
                          "file's size and its other fields fit samples of %zu bits.",
                          header->format, 8 * header->sample_bytes, 40 - 8 * header->sample_bytes);
    if (!header->accepted && header->indent > 0 && data_bytes % size == header->indent)
        return EDF_REFUSE(err,
                          "The header's size is %zu, but its last fields and the file's end both "
                          "lie %" PRId64 " byte(s) late, so the samples may too. A label or unit "
                          "that overruns its field does this. Export the recording again.",
                          header->size, header->indent);
    if (declared != *records)
        edf_warn(&header->warnings,
                 "The header gives the number of records as %" PRId64 ", but the file has %" PRId64
                 " whole records, which are used.%s",
                 declared, whole, declared > 0 ? " It may have been cut short." : "");
    if (whole > *records)
        edf_warn(&header->warnings,
                 "The header gives the number of records as %" PRId64 ", and only those are used. "
                 "Trailing bytes, %" PRId64 " in all, would fill %" PRId64
                 " more (%.10g s). If the "
                 "recording should be that much longer, export it again.",
                 declared, data_bytes - *records * size, whole - *records,
                 (double)(whole - *records) * (double)header->record_ticks / TICKS_PER_SECOND);
    else if (data_bytes > *records * size)
        edf_warn(&header->warnings,
                 "Trailing bytes after the last whole record are ignored: %" PRId64 " in all.",
                 data_bytes - *records * size);
    return edf_header_check_length(header, *records, 0, err);
}

enum eeg_status edf_header_check_length(const struct edf_header *header, int64_t records,
                                        int64_t gap_ticks, struct eeg_error *err)
{
    double ticks = (double)records * (double)header->record_ticks + (double)gap_ticks;
    double days = ticks / TICKS_PER_SECOND / 86400;
    if (days > (double)header->limits.days)
        return EDF_TOO_LARGE(err,
                             "By its number of data records and their times, the recording lasts "
                             "%.1f days or more; the limit is %" PRId64 ".",
                             days, header->limits.days);
    double bytes = (double)header->size + (double)records * (double)header->record_bytes;
    if (bytes > (double)header->limits.bytes)
        return EDF_TOO_LARGE(err,
                             "By its number of data records, the file holds %.0f MiB or more; the "
                             "limit is %" PRId64 " MiB.",
                             ceil(bytes / (1 << 20)), header->limits.bytes >> 20);
    return EEG_OK;
}
