/* derivation.c: from a name or a stored form to a derivation. derivation_read.c reads one. */
#include "recording/derivation.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

#define NONE SIZE_MAX

#define UNKNOWN(err, name, format, ...)                                                       \
    EEG_FAIL(err, EEG_INVALID, "unknown_channel", "There is no channel '%.64s': " format ".", \
             name, __VA_ARGS__)

static struct derivation single(size_t signal, double weight)
{
    return (struct derivation){.count = 1, .terms = {{signal, weight}}};
}

/* `signal` less the mean of `others`, which differ from each other but may include it. */
static struct derivation less_mean(size_t signal, const size_t *others, size_t count)
{
    struct derivation derivation = single(signal, 1);
    for (size_t i = 0; i < count; i++) {
        struct derivation_term *term =
            &derivation.terms[others[i] == signal ? 0 : derivation.count++];
        term->signal = others[i];
        term->weight -= 1 / (double)count;
    }
    return derivation;
}

static bool carries(const struct edf_signal *signal, const char *electrode)
{
    const char *own = signal->meaning.electrode;
    return !signal->dummy && own && strcasecmp(own, electrode) == 0;
}

/* What to look for besides the electrode; a member left 0 asks for nothing. */
struct wish {
    const char *reference;
    double rate;
    bool referential;
};

static size_t find(const struct edf_info *info, const char *electrode, struct wish wish)
{
    for (size_t i = 0; i < info->signal_count; i++) {
        const struct edf_signal *signal = &info->signals[i];
        if (carries(signal, electrode) && (!wish.referential || signal->meaning.referential) &&
            (wish.rate == 0 || wish.rate == signal->rate) &&
            (!wish.reference || strcasecmp(wish.reference, signal->meaning.reference) == 0))
            return i;
    }
    return NONE;
}

static struct wish like(const struct edf_signal *signal)
{
    return (struct wish){.reference = signal->meaning.reference, .rate = signal->rate};
}

static enum eeg_status require_electrode(const struct edf_info *info, const char *name,
                                         const char *electrode, struct eeg_error *err)
{
    if (!electrode_find(electrode))
        return UNKNOWN(err, name, "no signal has that label, and '%s' is no electrode", electrode);
    if (find(info, electrode, (struct wish){0}) != NONE) return EEG_OK;
    return UNKNOWN(err, name, "the recording has no signal of electrode %s", electrode);
}

static enum eeg_status find_referential(const struct edf_info *info, const char *name,
                                        const char *electrode, size_t *signal,
                                        struct eeg_error *err)
{
    EEG_TRY(require_electrode(info, name, electrode, err));
    *signal = find(info, electrode, (struct wish){.referential = true});
    if (*signal != NONE) return EEG_OK;
    return UNKNOWN(err, name, "the recording has %s only in bipolar pairs", electrode);
}

static enum eeg_status resolve_average(const struct edf_info *info, const char *name, const char *a,
                                       struct derivation *derivation, struct eeg_error *err)
{
    static const char *const ears[] = {"A1", "A2", "M1", "M2"};
    size_t signal, sites[TEN_TWENTY_COUNT], count = 0;
    EEG_TRY(find_referential(info, name, a, &signal, err));
    bool on_ear = text_index_of(info->signals[signal].meaning.reference, ears, COUNT_OF(ears)) >= 0;
    for (size_t i = 0; i < TEN_TWENTY_COUNT; i++) {
        const char *electrode = electrodes_ten_twenty[i];
        size_t site = find(info, electrode, like(&info->signals[signal]));
        if (site != NONE && info->signals[site].bad) continue;
        if (site != NONE) sites[count++] = site;
        /* With each side on its own ear, this would be the mean of half a head. */
        else if (on_ear && find(info, electrode, (struct wish){.referential = true}) != NONE)
            return UNKNOWN(err, name, "%s and %s do not share a reference and a rate", a,
                           electrode);
    }
    if (count < 2)
        return UNKNOWN(
            err, name,
            "an average needs two 10-20 sites, not marked bad, with the reference and rate of %s",
            a);
    *derivation = less_mean(signal, sites, count);
    return EEG_OK;
}

static enum eeg_status resolve_pair(const struct edf_info *info, const char *name, const char *a,
                                    const char *b, struct derivation *derivation,
                                    struct eeg_error *err)
{
    size_t stored = find(info, a, (struct wish){.reference = b});
    size_t reversed = find(info, b, (struct wish){.reference = a});
    if (stored != NONE || reversed != NONE) {
        *derivation = stored != NONE ? single(stored, 1) : single(reversed, -1);
        return EEG_OK;
    }
    if (strcasecmp(b, "AVG") == 0) return resolve_average(info, name, a, derivation, err);
    EEG_TRY(require_electrode(info, name, a, err));
    EEG_TRY(require_electrode(info, name, b, err));
    if (strcmp(a, b) == 0) return UNKNOWN(err, name, "both of its ends are %s", a);
    for (size_t i = 0; i < info->signal_count; i++) {
        if (!carries(&info->signals[i], a)) continue;
        size_t partner = find(info, b, like(&info->signals[i]));
        if (partner == NONE) continue;
        *derivation = less_mean(i, &partner, 1);
        return EEG_OK;
    }
    return UNKNOWN(err, name, "no signals of %s and %s share a reference and a rate", a, b);
}

struct word {
    char text[LABEL_SIZE];
};

/* Without the blanks around it. Empty when it is too long to be part of any label. */
static struct word trimmed(const char *text, size_t length)
{
    struct word word = {0};
    for (; length > 0 && text[0] == ' '; length--)
        text++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length < sizeof word.text) memcpy(word.text, text, length);
    return word;
}

static const char *modern(const struct word *word)
{
    const char *electrode = electrode_find(word->text);
    return electrode ? electrode : word->text;
}

enum eeg_status derivation_resolve(const struct edf_info *info, const char *name,
                                   struct derivation *derivation, struct eeg_error *err)
{
    struct word whole = trimmed(name, strlen(name));
    if (whole.text[0] == '\0') return UNKNOWN(err, name, "%s", "the name is blank or too long");
    for (size_t i = 0; i < info->signal_count; i++) {
        if (strcasecmp(whole.text, info->signals[i].label) != 0) continue;
        *derivation = single(i, 1);
        return EEG_OK;
    }
    const char *dash = strchr(whole.text, '-');
    if (!dash) {
        size_t signal;
        EEG_TRY(find_referential(info, name, modern(&whole), &signal, err));
        *derivation = single(signal, 1);
        return EEG_OK;
    }
    struct word a = trimmed(whole.text, (size_t)(dash - whole.text));
    struct word b = trimmed(dash + 1, strlen(dash + 1));
    if (a.text[0] == '\0' || b.text[0] == '\0')
        return UNKNOWN(err, name, "%s", "no signal has that label, and it names no pair");
    return resolve_pair(info, name, modern(&a), modern(&b), derivation, err);
}

static bool is_average(const struct derivation *derivation)
{
    return derivation->count > 2 || (derivation->count == 2 && derivation->terms[0].weight < 1);
}

bool derivation_is_named(const struct edf_info *info, const struct derivation *derivation,
                         const char *name)
{
    struct derivation named;
    struct eeg_error unknown;
    if (derivation_resolve(info, name, &named, &unknown) != EEG_OK) return false;
    if (is_average(derivation) && is_average(&named))
        return named.terms[0].signal == derivation->terms[0].signal;
    return strcmp(derivation_to_text(&named).text, derivation_to_text(derivation).text) == 0;
}

static const char *site_of(const struct edf_signal *signal)
{
    return signal->meaning.electrode ? signal->meaning.electrode : signal->label;
}

struct derivation_text derivation_name(const struct edf_info *info,
                                       const struct derivation *derivation)
{
    const struct edf_signal *first = &info->signals[derivation->terms[0].signal];
    const char *a = site_of(first), *b = "AVG";
    struct derivation_text name;
    if (derivation->count == 1 && derivation->terms[0].weight > 0) {
        a = first->label;
        b = NULL;
    } else if (derivation->count == 1) {
        b = a;
        a = first->meaning.reference;
    } else if (!is_average(derivation)) {
        b = site_of(&info->signals[derivation->terms[1].signal]);
    }
    (void)snprintf(name.text, sizeof name.text, "%s%s%s", a, b ? "-" : "", b ? b : "");
    /* With a label that occurs twice, that name would put a mark on the other trace. */
    struct derivation other;
    struct eeg_error unknown;
    if (!derivation_is_named(info, derivation, name.text) &&
        derivation_resolve(info, name.text, &other, &unknown) == EEG_OK) {
        size_t length = strlen(name.text);
        (void)snprintf(name.text + length, sizeof name.text - length, " #%zu",
                       derivation->terms[0].signal + 1);
    }
    return name;
}

static void append(struct derivation_text *form, const char *before, size_t signal)
{
    size_t length = strlen(form->text);
    (void)snprintf(form->text + length, sizeof form->text - length, "%s%zu", before, signal);
}

struct derivation_text derivation_to_text(const struct derivation *derivation)
{
    struct derivation_text form = {0};
    const struct derivation_term *terms = derivation->terms;
    append(&form, terms[0].weight < 0 ? "-" : "", terms[0].signal);
    for (size_t i = 1; i < derivation->count; i++)
        append(&form, i == 1 ? "-" : ",", terms[i].signal);
    bool in_own_mean = derivation->count > 1 && terms[0].weight < 1;
    if (in_own_mean) append(&form, ",", terms[0].signal);
    return form;
}

static bool take_signal(const struct edf_info *info, const char **text, size_t *signal)
{
    if (!isdigit((unsigned char)**text)) return false;
    char *end;
    *signal = strtoul(*text, &end, 10);
    *text = end;
    return *signal < info->signal_count;
}

static bool parse_form(const struct edf_info *info, const char *text, struct derivation *derivation)
{
    bool inverted = text[0] == '-';
    size_t signal, others[TEN_TWENTY_COUNT], count = 0;
    text += inverted;
    if (!take_signal(info, &text, &signal)) return false;
    for (; *text; count++) {
        char separator = *text++;
        if (inverted || count == TEN_TWENTY_COUNT || separator != (count ? ',' : '-') ||
            !take_signal(info, &text, &others[count]) ||
            info->signals[others[count]].rate != info->signals[signal].rate)
            return false;
        for (size_t i = 0; i < count; i++)
            if (others[i] == others[count]) return false;
    }
    *derivation = inverted ? single(signal, -1) : less_mean(signal, others, count);
    return derivation->terms[0].weight != 0;
}

enum eeg_status derivation_from_text(const struct edf_info *info, const char *text,
                                     struct derivation *derivation, struct eeg_error *err)
{
    if (parse_form(info, text, derivation)) return EEG_OK;
    return EEG_FAIL(err, EEG_INVALID, "bad_derivation",
                    "'%.128s' is no derivation from this recording's signals.", text);
}
