#include "recording/edf_signals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/edf_text.h"

enum column { LABEL, UNIT, PHYSICAL_MIN, PHYSICAL_MAX, DIGITAL_MIN, DIGITAL_MAX, SAMPLES };

/* A field is stored for all signals together; `before` is the width of the fields before it. */
static const struct {
    const char *name;
    size_t before, width;
} columns[] = {
    [LABEL] = {"label", 0, 16},
    [UNIT] = {"unit", 96, 8},
    [PHYSICAL_MIN] = {"physical minimum", 104, 8},
    [PHYSICAL_MAX] = {"physical maximum", 112, 8},
    [DIGITAL_MIN] = {"digital minimum", 120, 8},
    [DIGITAL_MAX] = {"digital maximum", 128, 8},
    [SAMPLES] = {"number of samples in a record", 216, 8},
};

enum doubt { DUMMY, NO_UNIT, ODD_UNIT, HUGE_VOLTAGE, ODD_RANGE, COMMA, DUPLICATE, DOUBTS };

static const char *const doubt_texts[DOUBTS] = {
    [DUMMY] = "Dummy signals, whose minimum equals their maximum, hold nothing and read as zero",
    [NO_UNIT] = "Signals with a blank unit are shown as stored, so their scale may be wrong",
    [ODD_UNIT] = "EEG signals whose unit is no voltage are shown as stored",
    [HUGE_VOLTAGE] = "The unit is mV or V, but the range is far too wide for EEG and may be in uV",
    [ODD_RANGE] = "The digital range is reversed or wider than a sample, and is used as it stands",
    [COMMA] = "Ranges have a decimal comma",
    [DUPLICATE] = "Labels occur more than once, and name the first signal that has them",
};

enum { LABELS_QUOTED = 5 };

struct parser {
    const unsigned char *fields;
    size_t total; /* Annotation signals included. */
    struct arena *arena;
    struct edf_header *header;
    const char **labels; /* Of the ordinary signals, as are the next two. */
    double *microvolts;  /* In one stored unit; 0 for what is no voltage. */
    bool (*doubts)[DOUBTS];
};

static struct edf_field field_of(const struct parser *parser, size_t index, enum column column)
{
    size_t width = columns[column].width;
    return edf_field_at(parser->fields + columns[column].before * parser->total + index * width,
                        width);
}

static const char *text_of(const struct parser *parser, size_t index, enum column column)
{
    struct edf_field field = field_of(parser, index, column);
    char *text = edf_text_to_utf8(parser->arena, field.text, strlen(field.text));
    if (text) text_make_printable(text);
    return text;
}

static enum eeg_status refuse_field(const struct parser *parser, size_t index, enum column column,
                                    const char *expected, struct eeg_error *err)
{
    return EDF_REFUSE(err, "The %s of signal %zu (%s) is '%s', not %s.", columns[column].name,
                      index + 1, field_of(parser, index, LABEL).text,
                      field_of(parser, index, column).text, expected);
}

static double microvolts_in(const char *unit)
{
    /* Micro comes as u, and as the micro sign or mu in Latin-1, UTF-8, DOS and Shift JIS. */
    static const struct {
        const char *prefix;
        double microvolts;
    } prefixes[] = {
        {"u", 1},    {"\xB5", 1},     {"\xC2\xB5", 1}, {"\xCE\xBC", 1},
        {"\xE6", 1}, {"\x83\xCA", 1}, {"micro", 1},    {"mc", 1},
        {"n", 1e-3}, {"m", 1e3},      {"milli", 1e3},  {"", 1e6},
    };
    static const char *const volts[] = {"V", "Volt", "Volts",
                                        "Vol"}; /* "microVol" fills a field. */
    for (size_t p = 0; p < COUNT_OF(prefixes); p++) {
        size_t length = strlen(prefixes[p].prefix);
        if (strncasecmp(unit, prefixes[p].prefix, length) != 0) continue;
        for (size_t v = 0; v < COUNT_OF(volts); v++)
            if (strcasecmp(unit + length, volts[v]) == 0) return prefixes[p].microvolts;
    }
    return 0;
}

static enum eeg_status parse_scale(struct parser *parser, size_t index, size_t signal,
                                   struct eeg_error *err)
{
    /* With these bounds, every stored number gives a value that a float can hold. */
    const double largest = 1e15;
    bool *doubts = parser->doubts[signal];
    double range[DIGITAL_MAX + 1];
    for (enum column c = PHYSICAL_MIN; c <= DIGITAL_MAX; c++) {
        if (!edf_field_to_double(field_of(parser, index, c), &range[c], &doubts[COMMA]) ||
            fabs(range[c]) > largest)
            return refuse_field(parser, index, c, "a usable number", err);
        if (c >= DIGITAL_MIN && (range[c] != round(range[c]) || fabs(range[c]) > 1e8))
            return refuse_field(parser, index, c, "a usable whole number", err);
    }
    double low = range[DIGITAL_MIN], high = range[DIGITAL_MAX];
    doubts[DUMMY] = low == high || range[PHYSICAL_MIN] == range[PHYSICAL_MAX];
    parser->header->signals[signal].dummy = doubts[DUMMY];
    if (doubts[DUMMY]) return EEG_OK;

    double top = parser->header->sample_bytes == 2 ? 1 << 15 : 1 << 23;
    doubts[ODD_RANGE] = low > high || low < -top || high >= top;
    double factor = parser->microvolts[signal] > 0 ? parser->microvolts[signal] : 1;
    struct edf_layout *layout = &parser->header->layouts[signal];
    layout->gain = factor * (range[PHYSICAL_MAX] - range[PHYSICAL_MIN]) / (high - low);
    layout->digital_min = low;
    layout->physical_min = factor * range[PHYSICAL_MIN];
    parser->header->signals[signal].step = fabs(layout->gain);
    /* Amplifiers with a range of 50 mV resolve far less than a microvolt. */
    doubts[HUGE_VOLTAGE] =
        factor > 1 && fabs(layout->gain) > 1 && fabs(layout->gain * (high - low)) > 50e3;
    return EEG_OK;
}

static enum eeg_status add_ordinary(struct parser *parser, size_t index, struct edf_layout layout,
                                    struct eeg_error *err)
{
    struct edf_header *header = parser->header;
    if (header->record_ticks == 0)
        return EDF_REFUSE(err, "The header's record duration is 0, which only a file of nothing "
                               "but annotations may have.");
    size_t n = header->signal_count++;
    struct edf_signal *signal = &header->signals[n];
    header->layouts[n] = layout;
    parser->microvolts[n] = microvolts_in(field_of(parser, index, UNIT).text);
    signal->label = parser->labels[n] = text_of(parser, index, LABEL);
    signal->unit = parser->microvolts[n] > 0 ? "uV" : text_of(parser, index, UNIT);
    if (!signal->label || !signal->unit) return EEG_FAIL_MEMORY(err);
    signal->rate = (double)layout.count * TICKS_PER_SECOND / (double)header->record_ticks;
    if (signal->rate > EDF_MAX_RATE)
        return EDF_TOO_LARGE(err, "The rate of signal %zu (%s) is %.0f Hz; the limit is %d.",
                             index + 1, signal->label, signal->rate, EDF_MAX_RATE);
    return parse_scale(parser, index, n, err);
}

/* Near misses such as "EDF_Annotation" count, or their text would be stored as samples. */
static bool names_annotations(const char *label)
{
    return (strncasecmp(label, "EDF", 3) == 0 || strncasecmp(label, "BDF", 3) == 0) &&
           strcasestr(label, "annot");
}

static enum eeg_status add_signal(struct parser *parser, size_t index, struct eeg_error *err)
{
    struct edf_header *header = parser->header;
    int64_t count;
    if (!text_to_int(field_of(parser, index, SAMPLES).text, &count) || count < 1)
        return refuse_field(parser, index, SAMPLES, "a positive number", err);
    struct edf_layout layout = {.offset = header->record_bytes, .count = (size_t)count};
    header->record_bytes += layout.count * header->sample_bytes;
    if (header->record_bytes > EDF_MAX_RECORD_BYTES)
        return EDF_TOO_LARGE(err,
                             "With the %zu samples of signal %zu, a data record passes the limit "
                             "of %d MiB.",
                             layout.count, index + 1, EDF_MAX_RECORD_BYTES >> 20);
    if (!names_annotations(field_of(parser, index, LABEL).text))
        return add_ordinary(parser, index, layout, err);
    header->annotations[header->annotation_count++] = layout;
    return EEG_OK;
}

/* The doubts that depend on what the labels mean. */
static void judge_signal(struct parser *parser, size_t n)
{
    const struct edf_signal *signal = &parser->header->signals[n];
    bool *doubts = parser->doubts[n];
    bool eeg = signal->meaning.kind == SIGNAL_EEG;
    if (signal->dummy) return;
    doubts[NO_UNIT] = signal->unit[0] == '\0';
    doubts[ODD_UNIT] = eeg && !doubts[NO_UNIT] && parser->microvolts[n] == 0;
    doubts[HUGE_VOLTAGE] = eeg && doubts[HUGE_VOLTAGE];
    for (size_t earlier = 0; earlier < n && !doubts[DUPLICATE]; earlier++)
        doubts[DUPLICATE] = strcasecmp(signal->label, parser->labels[earlier]) == 0;
}

static void warn_of(const struct parser *parser, enum doubt doubt)
{
    char list[LABELS_QUOTED * (LABEL_SIZE + 4)];
    size_t found = 0, length = 0;
    for (size_t n = 0; n < parser->header->signal_count; n++) {
        if (!parser->doubts[n][doubt] || found++ >= LABELS_QUOTED) continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%s'%s'",
                                   length ? ", " : "", parser->labels[n]);
    }
    struct edf_warnings *warnings = &parser->header->warnings;
    if (found > LABELS_QUOTED)
        edf_warn(warnings, "%s: %s and %zu more.", doubt_texts[doubt], list, found - LABELS_QUOTED);
    else if (found)
        edf_warn(warnings, "%s: %s.", doubt_texts[doubt], list);
}

enum eeg_status edf_signals_parse(const unsigned char *fields, struct arena *arena,
                                  struct edf_header *header, struct eeg_error *err)
{
    size_t total = header->size / EDF_BLOCK - 1;
    struct parser parser = {
        .fields = fields,
        .total = total,
        .arena = arena,
        .header = header,
        .labels = ARENA_NEW(arena, const char *, total),
        .microvolts = ARENA_NEW(arena, double, total),
        .doubts = arena_array(arena, total, sizeof *parser.doubts),
    };
    struct label_meaning *meanings = ARENA_NEW(arena, struct label_meaning, total);
    header->signals = ARENA_NEW(arena, struct edf_signal, total);
    header->layouts = ARENA_NEW(arena, struct edf_layout, total);
    header->annotations = ARENA_NEW(arena, struct edf_layout, total);
    if (!parser.labels || !parser.microvolts || !parser.doubts || !meanings || !header->signals ||
        !header->layouts || !header->annotations)
        return EEG_FAIL_MEMORY(err);

    for (size_t index = 0; index < total; index++)
        EEG_TRY(add_signal(&parser, index, err));
    labels_parse(parser.labels, header->signal_count, meanings);
    for (size_t n = 0; n < header->signal_count; n++) {
        header->signals[n].meaning = meanings[n];
        judge_signal(&parser, n);
    }
    for (enum doubt doubt = 0; doubt < DOUBTS; doubt++)
        warn_of(&parser, doubt);
    return EEG_OK;
}
