#include "recording/edf_meaning.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "recording/edf_reader.h"
#include "recording/edf_text.h"
#include "recording/edf_units.h"

enum doubt {
    DUMMY,
    NO_UNIT,
    ODD_UNIT,
    HUGE_VOLTAGE,
    TINY_VOLTAGE,
    ODD_RANGE,
    COMMA,
    DUPLICATE,
    DOUBTS
};

/* Stored warnings are recognised by these words, so keep them. */
static const char *const doubt_texts[DOUBTS] = {
    [DUMMY] = "Dummy signals, whose minimum equals their maximum, hold nothing and read as zero",
    [NO_UNIT] = "Signals with a blank unit are shown as stored, so their scale may be wrong",
    [ODD_UNIT] = "EEG signals whose unit is no voltage are shown as stored",
    [HUGE_VOLTAGE] = "The unit is mV or V, but the range is far too wide for EEG and may be in uV",
    [TINY_VOLTAGE] = "The range is far too narrow for EEG, so the unit may be wrong",
    [ODD_RANGE] = "The digital range is reversed or wider than a sample, and is used as it stands",
    [COMMA] = "Ranges have a decimal comma",
    [DUPLICATE] = "Labels occur more than once, and name the first signal that has them",
};

enum { LABELS_QUOTED = 5 };

static void derive_scale(struct edf_header *header, size_t n)
{
    const struct edf_stored *stored = &header->stored[n];
    struct edf_signal *signal = &header->signals[n];
    struct edf_layout *layout = &header->layouts[n];
    double microvolts = edf_microvolts_in(signal->assumed_unit);
    double factor = (microvolts > 0 ? microvolts : 1) * (signal->inverted ? -1 : 1);
    signal->unit = microvolts > 0 ? "uV" : signal->assumed_unit;
    signal->dummy =
        stored->digital_min == stored->digital_max || stored->physical_min == stored->physical_max;
    if (signal->dummy) return;
    layout->gain = factor * (stored->physical_max - stored->physical_min) /
                   (stored->digital_max - stored->digital_min);
    layout->digital_min = stored->digital_min;
    layout->physical_min = factor * stored->physical_min;
    signal->step = fabs(layout->gain);
}

enum eeg_status edf_meaning_derive(struct edf_header *header, struct arena *arena,
                                   struct eeg_error *err)
{
    size_t count = header->signal_count;
    const char **labels = ARENA_NEW(arena, const char *, count);
    struct label_meaning *meanings = ARENA_NEW(arena, struct label_meaning, count);
    if (!labels || !meanings) return EEG_FAIL_MEMORY(err);
    for (size_t n = 0; n < count; n++) {
        derive_scale(header, n);
        /* "O2" in per cent is oxygen, and "T1" in degrees a temperature. */
        const struct edf_signal *signal = &header->signals[n];
        labels[n] = edf_unit_rules_out_eeg(signal->unit) ? "" : signal->label;
    }
    labels_parse(labels, count, meanings);
    for (size_t n = 0; n < count; n++)
        header->signals[n].meaning = meanings[n];
    return EEG_OK;
}

/* From the least value to the greatest, in the signal's unit. */
static double span_of(const struct edf_header *header, size_t n)
{
    const struct edf_stored *stored = &header->stored[n];
    return header->signals[n].step * fabs(stored->digital_max - stored->digital_min);
}

bool edf_meaning_needs_samples(const struct edf_header *header, size_t n)
{
    const struct edf_signal *signal = &header->signals[n];
    return signal->meaning.kind == SIGNAL_EEG && span_of(header, n) > EDF_BEYOND_EEG_UV &&
           edf_microvolts_in(signal->assumed_unit) > 1;
}

static unsigned doubts_of(const struct edf_header *header, size_t n, bool too_high)
{
    const struct edf_signal *signal = &header->signals[n];
    const struct edf_stored *stored = &header->stored[n];
    if (signal->dummy) return 1U << DUMMY;
    bool eeg = signal->meaning.kind == SIGNAL_EEG, voltage = strcmp(signal->unit, "uV") == 0;
    double top = header->sample_bytes == 2 ? 1 << 15 : 1 << 23, span = span_of(header, n);
    const bool found[DOUBTS] = {
        [NO_UNIT] = signal->unit[0] == '\0',
        [ODD_UNIT] = eeg && !voltage && signal->unit[0] != '\0',
        /* Amplifiers with a range of 50 mV resolve far less than a microvolt. */
        [HUGE_VOLTAGE] =
            too_high || (edf_meaning_needs_samples(header, n) && signal->step > 1 && span > 50e3),
        [TINY_VOLTAGE] =
            eeg && voltage && span<5, [ODD_RANGE] = stored->digital_min> stored->digital_max ||
            stored->digital_min < -top || stored->digital_max >= top,
        [COMMA] = stored->decimal_comma,
    };
    unsigned doubts = 0;
    for (enum doubt doubt = 0; doubt < DOUBTS; doubt++)
        doubts |= (unsigned)found[doubt] << doubt;
    return doubts;
}

struct judged {
    const char *label;
    size_t position;
    unsigned doubts; /* A bit for each. */
};

static int by_position(const void *left, const void *right)
{
    const struct judged *a = left, *b = right;
    return (a->position > b->position) - (a->position < b->position);
}

static int by_label(const void *left, const void *right)
{
    const struct judged *a = left, *b = right;
    int order = strcasecmp(a->label, b->label);
    return order ? order : by_position(a, b);
}

static void warn_of(enum doubt doubt, const struct judged *signals, size_t count,
                    struct edf_warnings *warnings)
{
    char list[LABELS_QUOTED * (LABEL_SIZE + 4) + 1];
    size_t found = 0, length = 0;
    for (size_t n = 0; n < count; n++) {
        if (!(signals[n].doubts >> doubt & 1) || found++ >= LABELS_QUOTED) continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%s'%.*s'",
                                   length ? ", " : "", LABEL_SIZE, signals[n].label);
    }
    if (found > LABELS_QUOTED)
        edf_warn(warnings, "%s: %s and %zu more.", doubt_texts[doubt], list, found - LABELS_QUOTED);
    else if (found)
        edf_warn(warnings, "%s: %s.", doubt_texts[doubt], list);
}

enum eeg_status edf_meaning_warn(const struct edf_header *header, const bool *too_high,
                                 struct edf_warnings *warnings, struct eeg_error *err)
{
    size_t count = header->signal_count;
    struct judged *signals = calloc(count + 1, sizeof *signals);
    if (!signals) return EEG_FAIL_MEMORY(err);
    for (size_t n = 0; n < count; n++)
        signals[n] =
            (struct judged){header->signals[n].label, n, doubts_of(header, n, too_high[n])};
    qsort(signals, count, sizeof *signals, by_label);
    for (size_t n = 1; n < count; n++)
        if (signals[n].doubts != 1U << DUMMY &&
            strcasecmp(signals[n].label, signals[n - 1].label) == 0)
            signals[n].doubts |= 1U << DUPLICATE;
    qsort(signals, count, sizeof *signals, by_position);
    for (enum doubt doubt = 0; doubt < DOUBTS; doubt++)
        warn_of(doubt, signals, count, warnings);
    free(signals);
    return EEG_OK;
}

bool edf_warning_is_of_signals(const char *warning)
{
    for (enum doubt doubt = 0; doubt < DOUBTS; doubt++)
        if (strncmp(warning, doubt_texts[doubt], strlen(doubt_texts[doubt])) == 0) return true;
    return false;
}
