#include "signal/labels.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "signal/electrodes.h"

/* A label in capitals, cut up: "EEG Fp1-Ref" has the name "FP1" and the reference "REF". */
struct parts {
    bool typed_eeg;
    char name[LABEL_SIZE];
    char reference[LABEL_SIZE];
};

/* Without blanks around it, or the dots that some systems pad with. */
static void copy_trimmed(char out[LABEL_SIZE], const char *text, size_t length)
{
    size_t start = 0;
    while (start < length && text[start] == ' ')
        start++;
    while (length > start && (text[length - 1] == ' ' || text[length - 1] == '.'))
        length--;
    for (size_t i = start; i < length; i++)
        out[i - start] = (char)toupper((unsigned char)text[i]);
    out[length - start] = '\0';
}

static bool skip_prefix(const char **text, const char *prefix, const char *separators)
{
    size_t length = strlen(prefix);
    if (strncasecmp(*text, prefix, length) != 0) return false;
    size_t gap = strspn(*text + length, separators);
    if (gap) *text += length + gap;
    return gap > 0;
}

static bool names_reference(const char *word)
{
    static const char *const words[] = {"REF", "AVG", "AV", "AVE", "AVR", "AR", "CAR", "LE", "G2"};
    return electrode_find(word) || text_index_of(word, words, COUNT_OF(words)) >= 0;
}

/* Cut `name` before byte `at`, if that leaves an electrode and a reference. */
static bool cut_name(struct parts *parts, size_t at)
{
    struct parts cut = {.typed_eeg = parts->typed_eeg};
    const char *rest = parts->name + at;
    rest += strspn(rest, " (");
    copy_trimmed(cut.name, parts->name, at);
    copy_trimmed(cut.reference, rest, strcspn(rest, ")"));
    /* "A1A2" is as likely to mean linked ears. */
    if (!electrode_is_scalp(cut.name) || !names_reference(cut.reference)) return false;
    *parts = cut;
    return true;
}

/* Equal labels are told apart as "T8-P8-0", "T8-P8_1", "T8-P8 #2" or "T8-P8 (2)". */
static void drop_serial_number(char reference[LABEL_SIZE])
{
    size_t length = strcspn(reference, "-_ #(");
    const char *number = reference + length + strspn(reference + length, "-_ #(");
    size_t digits = strspn(number, "0123456789");
    if (length > 0 && digits == 1 && (number[1] == '\0' || strcmp(number + 1, ")") == 0))
        reference[length] = '\0';
}

static struct parts split(const char *label)
{
    struct parts parts = {0};
    if (strlen(label) >= LABEL_SIZE) return parts;
    label += strspn(label, " ");
    parts.typed_eeg = skip_prefix(&label, "EEG", " _-:.") || skip_prefix(&label, "E", " ");
    if (!parts.typed_eeg && strncasecmp(label, "EEG", 3) == 0) {
        parts.typed_eeg = true;
        label += 3;
    }
    if (!parts.typed_eeg) skip_prefix(&label, "POL", " ");
    size_t length = strcspn(label, "-:/_");
    copy_trimmed(parts.name, label, length);
    if (label[length] != '\0') {
        copy_trimmed(parts.reference, label + length + 1, strlen(label + length + 1));
        drop_serial_number(parts.reference);
    } else if (!electrode_find(parts.name)) {
        /* "C3A2", "C3 A2" or "C3(A2)" */
        for (size_t at = strlen("C3"); at <= strlen("TP10") && at < strlen(parts.name); at++)
            if (cut_name(&parts, at)) break;
    }
    /* "T3/T7" is one site under its two names. */
    const char *electrode = electrode_find(parts.name);
    if (electrode && electrode == electrode_find(parts.reference) && label[length] != '-' &&
        strcmp(parts.name, parts.reference) != 0)
        parts.reference[0] = '\0';
    return parts;
}

/* The kind of a signal that is no EEG electrode. Many systems put "EEG" before every label, so the
 * name counts for more than the type. */
static enum signal_kind kind_of(const struct parts *parts)
{
    static const struct {
        const char *word;
        enum signal_kind kind;
    } words[] = {
        {"ECG", SIGNAL_ECG},     {"EKG", SIGNAL_ECG},     {"EOG", SIGNAL_EOG},
        {"EMG", SIGNAL_EMG},     {"CHIN", SIGNAL_EMG},    {"PHOTIC", SIGNAL_OTHER},
        {"RESP", SIGNAL_OTHER},  {"SPO2", SIGNAL_OTHER},  {"SAO2", SIGNAL_OTHER},
        {"PULSE", SIGNAL_OTHER}, {"PLETH", SIGNAL_OTHER}, {"TRIG", SIGNAL_OTHER},
        {"MARK", SIGNAL_OTHER},  {"EEG", SIGNAL_EEG},
    };
    static const char *const eyes[] = {"LOC", "ROC"}, *const sleep_eyes[] = {"E1", "E2"};
    static const char *const sides[] = {"L", "R", "LEFT", "RIGHT"};
    bool sided = text_index_of(parts->name, sides, COUNT_OF(sides)) >= 0; /* "L-EOG" */
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strstr(sided ? parts->reference : parts->name, words[i].word)) return words[i].kind;
    if (text_index_of(parts->name, eyes, COUNT_OF(eyes)) >= 0) return SIGNAL_EOG;
    if (text_index_of(parts->name, sleep_eyes, COUNT_OF(sleep_eyes)) >= 0 &&
        electrode_find(parts->reference))
        return SIGNAL_EOG;
    return parts->typed_eeg ? SIGNAL_EEG : SIGNAL_OTHER;
}

enum { LETTERS = 26, MAX_BANK_NUMBER = 63, SHORTEST_STRIP = 4 };

/* For each prefix of one or two letters, bit n is set where the file names that prefix and n; bit 0
 * stands for "z". */
struct numbering {
    uint64_t seen[LETTERS * (LETTERS + 1)];
    bool midline; /* Any electrode on it, which few recordings from the scalp lack. */
};

struct numbered {
    size_t prefix; /* An index into `seen`. */
    int letters;
    int number; /* 0 for "z"; -1 for a name of another form than "A12", "TP7" or "CZ". */
};

static struct numbered number_of(const char *name)
{
    struct numbered found = {.number = -1};
    size_t letters = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXY");
    if (letters < 1 || letters > 2) return found;
    found.letters = (int)letters;
    found.prefix =
        (size_t)(name[0] - 'A') + (letters == 2 ? LETTERS * (size_t)(name[1] - 'A' + 1) : 0);
    int64_t number;
    if (strcmp(name + letters, "Z") == 0) found.number = 0;
    if (text_to_int(name + letters, &number) && number > 0 && number <= MAX_BANK_NUMBER)
        found.number = (int)number;
    return found;
}

static void note_name(struct numbering *numbering, const char *name)
{
    struct numbered found = number_of(name);
    if (found.number >= 0) numbering->seen[found.prefix] |= UINT64_C(1) << found.number;
    if (found.number == 0 && electrode_find(name)) numbering->midline = true;
}

/* An amplifier's bank, or an implanted strip, counts from 1 without a break and has no "z". It goes
 * past the electrodes of its letters, or is long in a file that has no midline. */
static bool is_in_bank(const struct numbering *numbering, const char *name)
{
    struct numbered found = number_of(name);
    uint64_t seen = numbering->seen[found.prefix];
    if (found.number < 0 || seen & 1) return false;
    int number = 1;
    for (; number <= MAX_BANK_NUMBER && (seen >> number & 1); number++) {
        char member[16];
        (void)snprintf(member, sizeof member, "%.*s%d", found.letters, name, number);
        if (!electrode_find(member)) return true;
    }
    /* The scalp has T1 to T6, or T7 and T8 in their stead, but not all eight. */
    if (found.letters == 1 && name[0] == 'T') return number > 8;
    return number > SHORTEST_STRIP && !numbering->midline;
}

static struct label_meaning meaning_of(const char *label, const struct numbering *numbering)
{
    struct parts parts = split(label);
    const char *electrode = electrode_find(parts.name);
    if (!electrode || is_in_bank(numbering, parts.name))
        return (struct label_meaning){.kind = kind_of(&parts)};
    struct label_meaning meaning = {.kind = SIGNAL_EEG, .electrode = electrode};
    const char *reference = electrode_find(parts.reference);
    (void)snprintf(meaning.reference, LABEL_SIZE, "%s", reference ? reference : parts.reference);
    return meaning;
}

static void mark_referential(struct label_meaning *meanings, size_t count)
{
    const char *shared = NULL;
    size_t users = 0;
    bool varies = false;
    for (size_t i = 0; i < count; i++) {
        if (!electrode_is_scalp(meanings[i].reference)) continue;
        if (shared && strcmp(shared, meanings[i].reference) != 0) varies = true;
        shared = meanings[i].reference;
        users++;
    }
    bool common = users >= 2 && !varies;
    for (size_t i = 0; i < count; i++)
        meanings[i].referential =
            meanings[i].electrode && (common || !electrode_is_scalp(meanings[i].reference));
}

void labels_parse(const char *const *labels, size_t count, struct label_meaning *meanings)
{
    struct numbering numbering = {0};
    for (size_t i = 0; i < count; i++) {
        struct parts parts = split(labels[i]);
        note_name(&numbering, parts.name);
        /* The last contact of a strip is only ever a reference; "G2" and "M1" belong to none. */
        if (number_of(parts.name).prefix == number_of(parts.reference).prefix)
            note_name(&numbering, parts.reference);
    }
    for (size_t i = 0; i < count; i++)
        meanings[i] = meaning_of(labels[i], &numbering);
    mark_referential(meanings, count);
}

const char *signal_kind_name(enum signal_kind kind)
{
    static const char *const names[] = {
        [SIGNAL_OTHER] = "other", [SIGNAL_EEG] = "eeg", [SIGNAL_ECG] = "ecg",
        [SIGNAL_EOG] = "eog",     [SIGNAL_EMG] = "emg",
    };
    return names[kind];
}
