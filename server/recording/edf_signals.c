#include "recording/edf_signals.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/edf_identity.h"
#include "recording/edf_meaning.h"
#include "recording/edf_text.h"
#include "recording/edf_units.h"

/* A field is stored for all signals together; `before` is the width of the fields before it. */
static const struct {
    const char *name;
    size_t before, width;
} columns[EDF_COLUMNS] = {
    [EDF_COLUMN_LABEL] = {"label", 0, 16},
    [EDF_COLUMN_TRANSDUCER] = {"transducer", 16, 80},
    [EDF_COLUMN_UNIT] = {"unit", 96, 8},
    [EDF_COLUMN_PHYSICAL_MIN] = {"physical minimum", 104, 8},
    [EDF_COLUMN_PHYSICAL_MAX] = {"physical maximum", 112, 8},
    [EDF_COLUMN_DIGITAL_MIN] = {"digital minimum", 120, 8},
    [EDF_COLUMN_DIGITAL_MAX] = {"digital maximum", 128, 8},
    [EDF_COLUMN_PREFILTER] = {"prefilter", 136, 80},
    [EDF_COLUMN_SAMPLES] = {"number of samples in a record", 216, 8},
    [EDF_COLUMN_RESERVED] = {"reserved field", 224, 32},
};

struct parser {
    const unsigned char *bytes;
    struct arena *arena;
    struct edf_header *header;
};

struct edf_place edf_signals_place(const struct edf_header *header, size_t index,
                                   enum edf_column column)
{
    size_t total = header->size / EDF_BLOCK - 1, width = columns[column].width;
    return (struct edf_place){EDF_BLOCK + columns[column].before * total + index * width, width};
}

static struct edf_field field_of(const struct parser *parser, size_t index, enum edf_column column)
{
    struct edf_place place = edf_signals_place(parser->header, index, column);
    return edf_field_at(parser->bytes + place.start, place.width);
}

static const char *text_of(const struct parser *parser, size_t index, enum edf_column column)
{
    struct edf_field field = field_of(parser, index, column);
    if (field.text[0] == '\0') return "";
    char *text = edf_text_to_utf8(parser->arena, field.text, strlen(field.text));
    if (text) text_make_printable(text);
    return text;
}

static const char *unit_of(const struct parser *parser, size_t index)
{
    /* Read as Latin-1, the micro sign of another code page would turn into a letter. */
    struct edf_field field = field_of(parser, index, EDF_COLUMN_UNIT);
    if (!text_is_utf8(field.text, strlen(field.text)) && edf_microvolts_in(field.text) == 1)
        return "\u00B5V";
    return text_of(parser, index, EDF_COLUMN_UNIT);
}

static struct edf_field quoted(const struct parser *parser, size_t index, enum edf_column column)
{
    return edf_identity_quotable(parser->bytes, field_of(parser, index, column));
}

static enum eeg_status refuse_field(const struct parser *parser, size_t index,
                                    enum edf_column column, const char *fault,
                                    struct eeg_error *err)
{
    return EDF_REFUSE(err, "The %s of signal %zu (%s) is '%s', %s.", columns[column].name,
                      index + 1, quoted(parser, index, EDF_COLUMN_LABEL).text,
                      quoted(parser, index, column).text, fault);
}

/* As in "2,000", which is 2 or 2000. */
static bool may_group_thousands(const char *number)
{
    number += strspn(number, "+-");
    size_t digits = strcspn(number, ",");
    return number[0] != '0' && digits <= 3 && strlen(number + digits) == strlen(",000");
}

static enum eeg_status parse_ranges(const struct parser *parser, size_t index,
                                    struct edf_stored *stored, struct eeg_error *err)
{
    /* With these bounds, every stored number gives a value that a float can hold. */
    const double largest = 1e15, largest_digital = 1e8;
    double *values[] = {&stored->physical_min, &stored->physical_max, &stored->digital_min,
                        &stored->digital_max};
    for (enum edf_column c = EDF_COLUMN_PHYSICAL_MIN; c <= EDF_COLUMN_DIGITAL_MAX; c++) {
        struct edf_field field = field_of(parser, index, c);
        double *value = values[c - EDF_COLUMN_PHYSICAL_MIN];
        if (!edf_field_to_double(field, value, &stored->decimal_comma) || fabs(*value) > largest)
            return refuse_field(parser, index, c, "not a usable number", err);
        if (c < EDF_COLUMN_DIGITAL_MIN) continue;
        if (*value != round(*value) || fabs(*value) > largest_digital ||
            (!parser->header->accepted && may_group_thousands(field.text)))
            return refuse_field(parser, index, c, "not a usable whole number", err);
    }
    return EEG_OK;
}

static enum eeg_status add_ordinary(const struct parser *parser, struct edf_layout layout,
                                    struct eeg_error *err)
{
    struct edf_header *header = parser->header;
    size_t n = header->signal_count++, index = layout.index;
    struct edf_signal *signal = &header->signals[n];
    struct edf_stored *stored = &header->stored[n];
    header->layouts[n] = layout;
    signal->label = signal->stored_label = text_of(parser, index, EDF_COLUMN_LABEL);
    signal->assumed_unit = signal->stored_unit = unit_of(parser, index);
    stored->transducer = text_of(parser, index, EDF_COLUMN_TRANSDUCER);
    stored->prefilter = text_of(parser, index, EDF_COLUMN_PREFILTER);
    if (!signal->label || !signal->stored_unit || !stored->transducer || !stored->prefilter)
        return EEG_FAIL_MEMORY(err);
    signal->rate = (double)layout.count * TICKS_PER_SECOND / (double)header->record_ticks;
    if (signal->rate > EDF_MAX_RATE)
        return EDF_TOO_LARGE(err, "The rate of signal %zu (%s) is %.0f Hz; the limit is %d.",
                             index + 1, quoted(parser, index, EDF_COLUMN_LABEL).text, signal->rate,
                             EDF_MAX_RATE);
    return parse_ranges(parser, index, stored, err);
}

/* Near misses such as "EDF_Annotation" count, or their text would be stored as samples. */
static bool names_annotations(const struct edf_header *header, const char *label)
{
    if (strncasecmp(label, "EDF", 3) == 0 || strncasecmp(label, "BDF", 3) == 0)
        return strcasestr(label, "annot") != NULL;
    return !header->accepted && strchr(header->format, '+') &&
           strncasecmp(label, "Annotation", strlen("Annotation")) == 0;
}

static enum eeg_status add_signal(const struct parser *parser, size_t index, struct eeg_error *err)
{
    struct edf_header *header = parser->header;
    bool annotations = names_annotations(header, field_of(parser, index, EDF_COLUMN_LABEL).text);
    int64_t count;
    if (!edf_field_to_int(field_of(parser, index, EDF_COLUMN_SAMPLES), &count) ||
        count < (annotations ? 0 : 1))
        return refuse_field(parser, index, EDF_COLUMN_SAMPLES, "not a positive number", err);
    struct edf_layout layout = {
        .index = index, .offset = header->record_bytes, .count = (size_t)count};
    header->record_bytes += layout.count * header->sample_bytes;
    if (header->record_bytes > EDF_MAX_RECORD_BYTES)
        return EDF_TOO_LARGE(err,
                             "With the %s samples of signal %zu, a data record passes the limit "
                             "of %d MiB.",
                             quoted(parser, index, EDF_COLUMN_SAMPLES).text, index + 1,
                             EDF_MAX_RECORD_BYTES >> 20);
    if (annotations) {
        if (count > 0) header->annotations[header->annotation_count++] = layout;
        return EEG_OK;
    }
    if (header->record_ticks > 0) return add_ordinary(parser, layout, err);
    /* Some devices put a checksum beside the annotations. */
    if (count == 1 && strcasestr(field_of(parser, index, EDF_COLUMN_LABEL).text, "crc"))
        return EEG_OK;
    return EDF_REFUSE(err, "The header's record duration is 0, which only a file of nothing but "
                           "annotations may have.");
}

/* Such samples may be unsigned, or signed under a wrong range: the waveforms differ. */
static enum eeg_status refuse_unsigned_eeg(const struct parser *parser, struct eeg_error *err)
{
    const struct edf_header *header = parser->header;
    double top = header->sample_bytes == 2 ? 1 << 15 : 1 << 23;
    for (size_t n = 0; n < header->signal_count; n++) {
        const struct edf_stored *stored = &header->stored[n];
        if (header->signals[n].meaning.kind == SIGNAL_EEG && !header->signals[n].dummy &&
            stored->digital_min >= 0 && stored->digital_max > top)
            return refuse_field(parser, header->layouts[n].index, EDF_COLUMN_DIGITAL_MAX,
                                "more than a sample can hold, so it is unclear whether the "
                                "samples have a sign",
                                err);
    }
    return EEG_OK;
}

enum eeg_status edf_signals_parse(const unsigned char *bytes, struct arena *arena,
                                  struct edf_header *header, struct eeg_error *err)
{
    size_t total = header->size / EDF_BLOCK - 1;
    const struct parser parser = {bytes, arena, header};
    header->signals = ARENA_NEW(arena, struct edf_signal, total);
    header->stored = ARENA_NEW(arena, struct edf_stored, total);
    header->layouts = ARENA_NEW(arena, struct edf_layout, total);
    header->annotations = ARENA_NEW(arena, struct edf_layout, total);
    if (!header->signals || !header->stored || !header->layouts || !header->annotations)
        return EEG_FAIL_MEMORY(err);
    for (size_t index = 0; index < total; index++)
        EEG_TRY(add_signal(&parser, index, err));
    if (header->signal_count + header->annotation_count == 0)
        return EDF_REFUSE(err, "The header describes neither samples nor annotations.");
    EEG_TRY(edf_meaning_derive(header, arena, err));
    return header->accepted ? EEG_OK : refuse_unsigned_eeg(&parser, err);
}
