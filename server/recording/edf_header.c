#include "recording/edf_header.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "recording/edf_identity.h"
#include "recording/edf_signals.h"
#include "recording/edf_text.h"

static enum eeg_status parse_version(const unsigned char *bytes, size_t length,
                                     struct edf_header *header, struct eeg_error *err)
{
    if (length == 0) return EEG_FAIL(err, EEG_INVALID, "not_edf", "The file is empty, not EDF.");
    struct edf_field version = {0};
    if (length >= EDF_AT_PATIENT) version = edf_field_at(bytes, EDF_AT_PATIENT);
    bool bdf = strcmp(version.text, "\377BIOSEMI") == 0;
    if (!bdf && strcmp(version.text, "0") != 0)
        return EEG_FAIL(err, EEG_INVALID, "not_edf",
                        "This is not an EDF or BDF file: it starts with the version field of "
                        "neither. Export the recording as EDF, and unpack it if it is compressed.");
    if (length < EDF_BLOCK)
        return EDF_REFUSE(err, "The file ends inside its header, after %zu bytes.", length);

    static const char *const formats[2][3] = {{"EDF", "EDF+C", "EDF+D"}, {"BDF", "BDF+C", "BDF+D"}};
    const unsigned char *mark = bytes + EDF_AT_RESERVED;
    bool plus = memcmp(mark, "EDF+", 4) == 0 || memcmp(mark, "BDF+", 4) == 0;
    header->discontinuous = plus && mark[4] == 'D';
    header->format = formats[bdf][header->discontinuous ? 2 : plus && mark[4] == 'C'];
    header->sample_bytes = bdf ? 3 : 2;
    return EEG_OK;
}

static enum eeg_status parse_counts(const unsigned char *bytes, struct edf_header *header,
                                    struct eeg_error *err)
{
    int64_t signals, size;
    struct edf_field field = edf_field_at(bytes + EDF_AT_SIGNALS, EDF_BLOCK - EDF_AT_SIGNALS);
    if (!text_to_int(field.text, &signals) || signals < 1)
        return EDF_REFUSE(err, "The header's number of signals is '%s', not a positive number.",
                          field.text);
    if (signals > EDF_MAX_SIGNALS)
        return EDF_TOO_LARGE(err, "The header's number of signals is %s; the limit is %d.",
                             field.text, EDF_MAX_SIGNALS);
    header->size = EDF_BLOCK * (size_t)(signals + 1);

    field = edf_field_at(bytes + EDF_AT_SIZE, EDF_AT_RESERVED - EDF_AT_SIZE);
    if (!text_to_int(field.text, &size) || size != (int64_t)header->size)
        return EDF_REFUSE(err, "The header's size is '%s', but %" PRId64 " signals make it %zu.",
                          field.text, signals, header->size);

    field = edf_field_at(bytes + EDF_AT_RECORDS, EDF_AT_DURATION - EDF_AT_RECORDS);
    if (!text_to_int(field.text, &header->declared_records) || header->declared_records < -1)
        return EDF_REFUSE(err, "The header's number of data records is '%s', not a count or -1.",
                          field.text);
    return EEG_OK;
}

static enum eeg_status parse_duration(const unsigned char *bytes, struct edf_header *header,
                                      struct eeg_error *err)
{
    struct edf_field field =
        edf_field_at(bytes + EDF_AT_DURATION, EDF_AT_SIGNALS - EDF_AT_DURATION);
    double seconds;
    bool comma = false;
    if (!edf_field_to_double(field, &seconds, &comma) || seconds < 0)
        return EDF_REFUSE(err, "The header's record duration is '%s', not a number of seconds.",
                          field.text);
    if (seconds > EDF_MAX_DAYS * 86400)
        return EDF_TOO_LARGE(err, "The header's record duration is %s s; the limit is %d days.",
                             field.text, EDF_MAX_DAYS);
    if (comma) edf_warn(&header->warnings, "The record duration has a decimal comma.");
    header->record_ticks = llround(seconds * TICKS_PER_SECOND);
    return EEG_OK;
}

enum eeg_status edf_header_parse_general(const unsigned char *bytes, size_t length,
                                         struct edf_header *header, struct eeg_error *err)
{
    *header = (struct edf_header){0};
    EEG_TRY(parse_version(bytes, length, header, err));
    EEG_TRY(parse_counts(bytes, header, err));
    EEG_TRY(parse_duration(bytes, header, err));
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
    EEG_TRY(edf_signals_parse(bytes + EDF_BLOCK, arena, header, err));
    if (header->discontinuous && header->annotation_count == 0)
        return EDF_REFUSE(err,
                          "The reserved field says %s, but there is no annotation signal to give "
                          "the times of the records.",
                          header->format);
    /* Some writers put EDF+C on a plain file. */
    if (header->annotation_count == 0) header->format = header->sample_bytes == 3 ? "BDF" : "EDF";
    return EEG_OK;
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
    if (declared != *records)
        edf_warn(&header->warnings,
                 "The header gives the number of records as %" PRId64 ", but the file has %" PRId64
                 " whole records, which are used.%s",
                 declared, whole, declared > 0 ? " It may have been cut short." : "");
    if (data_bytes > *records * size)
        edf_warn(&header->warnings,
                 "Trailing bytes after the last whole record are ignored: %" PRId64 " in all.",
                 data_bytes - *records * size);
    return edf_header_check_length(header, *records, 0, err);
}

enum eeg_status edf_header_check_length(const struct edf_header *header, int64_t records,
                                        int64_t gap_ticks, struct eeg_error *err)
{
    double ticks = (double)records * (double)header->record_ticks + (double)gap_ticks;
    if (ticks <= (double)EDF_MAX_TICKS) return EEG_OK;
    return EDF_TOO_LARGE(err, "The recording lasts %.0f days or more; the limit is %d.",
                         floor(ticks / TICKS_PER_SECOND / 86400), EDF_MAX_DAYS);
}
