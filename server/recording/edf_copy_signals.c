/* edf_copy_signals.c: the signals' fields of a copy, mended where the format demands it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "recording/edf_copy_plan.h"
#include "recording/edf_text.h"
#include "recording/edf_units.h"

enum change { LABEL, UNIT, REMARK, DUMMY, RANGE, WIDENED, ROUNDED, CHANGES };

static const char *const change_texts[CHANGES] = {
    [LABEL] = "Labels are respelt in at most 16 ASCII characters",
    [UNIT] = "Units are respelt in the standard way",
    [REMARK] = "Transducer or filter fields are respelt in ASCII",
    [DUMMY] = "Dummy signals are written as zeros, with a valid range",
    [RANGE] = "Digital ranges that were reversed or wider than a sample are restated",
    [WIDENED] = "Ranges are widened to the samples beyond them, which other programs would clip",
    [ROUNDED] = "Physical ranges are rounded to the header's 8 characters",
};

enum { LABELS_QUOTED = 5, NUMBER_WIDTH = 8, ENDS_TRIED = 100 };

#define NO_STEP 1e-6 /* A difference of so few steps is the arithmetic's own. */

/* A range in which 0 is 0. */
static const struct edf_stored level = {
    .physical_min = -1, .physical_max = 1, .digital_min = -1, .digital_max = 1};

struct changes {
    const char *quoted[CHANGES]; /* The first few labels. */
    size_t counts[CHANGES];
    double worst_steps; /* The most by which rounding moves a value. */
};

/* The stand-in for the UTF-8 character that `text` starts with. */
static char plain_character(const unsigned char *text)
{
    /* U+00C0 to U+00FF. */
    static const char letters[] =
        "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";
    static const struct {
        const char *from;
        char to;
    } signs[] = {{"\u00B5", 'u'}, {"\u03BC", 'u'}, {"\u00A0", ' '}, {"\u00B2", '2'},
                 {"\u00B3", '3'}, {"\u2013", '-'}, {"\u2014", '-'}, {"\u2212", '-'}};
    if (text[0] >= ' ' && text[0] <= '~') return (char)text[0];
    if (text[0] == 0xC3) return letters[text[1] & 0x3F];
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strncmp((const char *)text, signs[i].from, strlen(signs[i].from)) == 0)
            return signs[i].to;
    return '_';
}

static struct edf_spelling to_ascii(const char *text, enum edf_column field)
{
    struct edf_spelling out = {0};
    size_t length = 0, width = edf_out_width(field);
    for (const char *at = text + strspn(text, " "); *at && length < width; at++) {
        if ((*at & 0xC0) == 0x80) continue;
        if (strncmp(at, "\u00B0", 2) == 0 && length + 3 <= width)
            length += (size_t)snprintf(out.text + length, sizeof out.text - length, "deg");
        else
            out.text[length++] = plain_character((const unsigned char *)at);
    }
    return out;
}

struct edf_spelling edf_copy_label(const char *label)
{
    struct edf_spelling out = to_ascii(label, EDF_COLUMN_LABEL);
    /* Readers would take the samples for text. */
    if (out.text[0] && strncasecmp(out.text + 1, "DF", 2) == 0 && strcasestr(out.text, "annot"))
        out.text[0] = '_';
    return out;
}

struct edf_spelling edf_copy_unit(const char *unit)
{
    double microvolts = edf_microvolts_in(unit);
    if (microvolts > 0)
        unit = microvolts < 1 ? "nV" : microvolts < 1e3 ? "uV" : microvolts < 1e6 ? "mV" : "V";
    return to_ascii(unit, EDF_COLUMN_UNIT);
}

/* Remove the first `count` characters of `text`. */
static void drop(char *text, size_t count)
{
    memmove(text, text + count, strlen(text + count) + 1);
}

/* `value` with so many digits in one of three styles, plainest first: 0.5, .5 and 5e-1. */
static struct edf_spelling spell_number(double value, int style, int digits)
{
    struct edf_spelling out;
    char *text = out.text;
    (void)snprintf(text, sizeof out.text, style < 2 ? "%.*f" : "%.*e", digits, value);
    text += text[0] == '-';
    if (style == 1 && text[0] == '0' && text[1] == '.') drop(text, 1);
    char *exponent = strchr(text, 'e');
    if (exponent && exponent[2] == '0') drop(exponent + 2, 1);
    if (exponent && exponent[1] == '+') drop(exponent + 1, 1);
    return out;
}

/* The nearest that a number's field can come to `value`; `*error` grows to the difference. */
static struct edf_spelling nearest_number(double value, double *error)
{
    struct edf_spelling best = {"0"};
    double least = fabs(value);
    for (int style = 0; style < 3; style++) {
        for (int digits = 0; digits < NUMBER_WIDTH; digits++) {
            struct edf_spelling tried = spell_number(value, style, digits);
            double miss = fabs(strtod(tried.text, NULL) - value);
            if (strlen(tried.text) > NUMBER_WIDTH || miss >= least) continue;
            best = tried;
            least = miss;
        }
    }
    *error = fmax(*error, least);
    return best;
}

static double gain_of(const struct edf_stored *stored)
{
    return (stored->physical_max - stored->physical_min) /
           (stored->digital_max - stored->digital_min);
}

static double value_at(const struct edf_stored *stored, double number)
{
    if (number == stored->digital_max) return stored->physical_max;
    return stored->physical_min + (number - stored->digital_min) * gain_of(stored);
}

/* The number at `from` or a little towards `limit` whose value a field holds best. */
static double roundest_end(const struct edf_stored *stored, double from, double limit)
{
    double best = from, least = INFINITY, enough = fabs(gain_of(stored)) * NO_STEP;
    for (int steps = 0; steps <= fmin(ENDS_TRIED, fabs(limit - from)) && least > enough; steps++) {
        double number = from + copysign(steps, limit), error = 0;
        nearest_number(value_at(stored, number), &error);
        if (error >= least) continue;
        best = number;
        least = error;
    }
    return best;
}

/* Sets the four range fields. Gives by how many steps a value can be off. `extent` may be NULL. */
static double restate_range(const struct edf_stored *stored, const struct edf_extent *extent,
                            double top, struct edf_spelling *fields, bool *changed)
{
    const double limits[] = {-top, top - 1};
    double ends[] = {fmin(stored->digital_min, stored->digital_max),
                     fmax(stored->digital_min, stored->digital_max)};
    bool wide = ends[0] < limits[0] || ends[1] > limits[1];
    changed[RANGE] = wide || ends[0] != stored->digital_min;
    double error = 0;
    for (int end = 0; end < 2; end++) {
        if (wide) {
            ends[end] = limits[end];
        } else if (extent && (extent->ends[end] - ends[end]) * limits[end] > 0) {
            ends[end] = roundest_end(stored, extent->ends[end], limits[end]);
            changed[WIDENED] = true;
        }
        fields[EDF_COLUMN_DIGITAL_MIN + end] = nearest_number(ends[end], &error);
        fields[EDF_COLUMN_PHYSICAL_MIN + end] = nearest_number(value_at(stored, ends[end]), &error);
    }
    double steps = error / fabs(gain_of(stored));
    changed[ROUNDED] = steps > NO_STEP;
    return steps;
}

static enum eeg_status note(struct edf_plan *plan, struct changes *changes, const bool *changed,
                            const char *label)
{
    for (enum change c = 0; c < CHANGES; c++) {
        if (!changed[c] || changes->counts[c]++ >= LABELS_QUOTED) continue;
        const char *before = changes->quoted[c];
        changes->quoted[c] =
            arena_format(plan->arena, "%s%s'%s'", before ? before : "", before ? ", " : "", label);
        if (!changes->quoted[c]) return EEG_FAIL_MEMORY(plan->err);
    }
    return EEG_OK;
}

static enum eeg_status mend_fields(struct edf_plan *plan, size_t n, struct edf_spelling *fields,
                                   struct changes *changes)
{
    const struct edf_copy *copy = plan->copy;
    const struct edf_header *header = &copy->reader->header;
    const struct edf_signal *signal = &header->signals[n];
    const struct edf_stored *stored = &header->stored[n];
    const char *label = copy->corrected ? signal->label : signal->stored_label;
    const char *unit = copy->corrected ? signal->assumed_unit : signal->stored_unit;
    if (copy->labels) label = copy->labels[n];
    fields[EDF_COLUMN_LABEL] = edf_copy_label(label);
    fields[EDF_COLUMN_UNIT] = edf_copy_unit(unit);
    fields[EDF_COLUMN_TRANSDUCER] = to_ascii(stored->transducer, EDF_COLUMN_TRANSDUCER);
    fields[EDF_COLUMN_PREFILTER] = to_ascii(stored->prefilter, EDF_COLUMN_PREFILTER);
    bool changed[CHANGES] = {
        [LABEL] = strcmp(label, fields[EDF_COLUMN_LABEL].text) != 0,
        [UNIT] = strcmp(unit, fields[EDF_COLUMN_UNIT].text) != 0,
        [REMARK] = strcmp(stored->transducer, fields[EDF_COLUMN_TRANSDUCER].text) != 0 ||
                   strcmp(stored->prefilter, fields[EDF_COLUMN_PREFILTER].text) != 0,
        [DUMMY] = signal->dummy,
    };
    struct edf_stored range = signal->dummy ? level : *stored;
    if (copy->corrected && signal->inverted) {
        range.physical_min = -range.physical_min;
        range.physical_max = -range.physical_max;
    }
    double steps = restate_range(&range, plan->extents ? &plan->extents[n] : NULL,
                                 header->sample_bytes == 2 ? 1 << 15 : 1 << 23, fields, changed);
    changes->worst_steps = fmax(changes->worst_steps, steps);
    return note(plan, changes, changed, label);
}

static void keep_fields(const struct edf_reader *reader, size_t n, struct edf_spelling *fields)
{
    const struct edf_header *header = &reader->header;
    for (size_t field = 0; field < EDF_OUT_FIELDS; field++) {
        struct edf_place place = edf_signals_place(header, header->layouts[n].index, field);
        memcpy(fields[field].text, reader->header_bytes + place.start, place.width);
    }
}

static void report(const struct changes *changes, struct edf_warnings *notes)
{
    for (enum change c = 0; c < CHANGES; c++) {
        char more[48] = "", effect[64] = "";
        if (changes->counts[c] > LABELS_QUOTED)
            (void)snprintf(more, sizeof more, " and %zu more", changes->counts[c] - LABELS_QUOTED);
        if (c == ROUNDED)
            (void)snprintf(effect, sizeof effect, ", which moves values by up to %.2g steps",
                           changes->worst_steps);
        if (changes->counts[c])
            edf_warn(notes, "%s%s: %s%s.", change_texts[c], effect, changes->quoted[c], more);
    }
}

enum eeg_status edf_plan_signals(struct edf_plan *plan)
{
    size_t count = plan->header.signal_count;
    struct edf_out_signal *signals = ARENA_NEW(plan->arena, struct edf_out_signal, count);
    struct edf_spelling *fields =
        ARENA_NEW(plan->arena, struct edf_spelling, count * EDF_OUT_FIELDS);
    if (!signals || !fields) return EEG_FAIL_MEMORY(plan->err);
    struct changes changes = {0};
    for (size_t n = 0; n < count; n++, fields += EDF_OUT_FIELDS) {
        if (plan->copy->origin)
            keep_fields(plan->copy->reader, n, fields);
        else
            EEG_TRY(mend_fields(plan, n, fields, &changes));
        for (size_t field = 0; field < EDF_OUT_FIELDS; field++)
            signals[n].fields[field] = fields[field].text;
        signals[n].samples = edf_record_samples(plan, n);
    }
    plan->header.signals = signals;
    report(&changes, &plan->copied->notes);
    return EEG_OK;
}
