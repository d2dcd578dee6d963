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

static struct parts split(const char *label)
{
    struct parts parts = {0};
    if (strlen(label) >= LABEL_SIZE) return parts;
    label += strspn(label, " ");
    parts.typed_eeg = skip_prefix(&label, "EEG", " _-:") || skip_prefix(&label, "E", " ");
    if (!parts.typed_eeg) skip_prefix(&label, "POL", " ");
    size_t length = strcspn(label, "-:/_");
    copy_trimmed(parts.name, label, length);
    if (label[length] == '\0') return parts;
    const char *reference = label + length + 1;
    length = strlen(reference);
    /* MNE tells equal labels apart as "T8-P8-0" and "T8-P8-1". */
    if (length > 2 && reference[length - 2] == '-' && isdigit((unsigned char)reference[length - 1]))
        length -= 2;
    copy_trimmed(parts.reference, reference, length);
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
        {"ECG", SIGNAL_ECG},  {"EKG", SIGNAL_ECG},      {"EOG", SIGNAL_EOG},    {"EMG", SIGNAL_EMG},
        {"CHIN", SIGNAL_EMG}, {"PHOTIC", SIGNAL_OTHER}, {"RESP", SIGNAL_OTHER}, {"EEG", SIGNAL_EEG},
    };
    static const char *const eyes[] = {"LOC", "ROC"}, *const sleep_eyes[] = {"E1", "E2"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strstr(parts->name, words[i].word)) return words[i].kind;
    if (text_index_of(parts->name, eyes, COUNT_OF(eyes)) >= 0) return SIGNAL_EOG;
    if (text_index_of(parts->name, sleep_eyes, COUNT_OF(sleep_eyes)) >= 0 &&
        electrode_find(parts->reference))
        return SIGNAL_EOG;
    return parts->typed_eeg ? SIGNAL_EEG : SIGNAL_OTHER;
}

enum { LETTERS = 26, MAX_BANK_NUMBER = 63 };

/* For each letter, bit n is set where the file names that letter and n; bit 0 stands for "z". */
struct numbering {
    uint64_t seen[LETTERS];
};

/* The bit of a name such as "A12" or "CZ"; -1 for any other form. */
static int number_of(const char *name)
{
    if (name[0] < 'A' || name[0] > 'Z') return -1;
    if (strcmp(name + 1, "Z") == 0) return 0;
    int64_t number;
    bool numbered = text_to_int(name + 1, &number) && number > 0 && number <= MAX_BANK_NUMBER;
    return numbered ? (int)number : -1;
}

/* A bank counts from 1, without a break, past the last electrode of its letter, and has no "z". */
static bool is_in_bank(const struct numbering *numbering, const char *name)
{
    if (number_of(name) < 0) return false;
    uint64_t seen = numbering->seen[name[0] - 'A'];
    if (seen & 1) return false;
    for (int number = 1; number <= MAX_BANK_NUMBER && (seen >> number & 1); number++) {
        char member[16];
        (void)snprintf(member, sizeof member, "%c%d", name[0], number);
        if (!electrode_find(member)) return true;
    }
    return false;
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
        int number = number_of(parts.name);
        if (number >= 0) numbering.seen[parts.name[0] - 'A'] |= UINT64_C(1) << number;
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
