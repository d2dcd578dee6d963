/* labels.h: what the labels of a file's signals say about them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum signal_kind { SIGNAL_OTHER, SIGNAL_EEG, SIGNAL_ECG, SIGNAL_EOG, SIGNAL_EMG };

enum { LABEL_SIZE = 40 }; /* Room for an EDF label in UTF-8; longer ones say nothing. */

struct label_meaning {
    const char *electrode; /* A modern name, or NULL. */
    enum signal_kind kind;
    /* What `electrode` was measured against: a modern name, another word in capitals ("REF", "LE",
     * "AVG"), or "" where the label does not say. Equal texts, even "", mean a shared reference. */
    char reference[LABEL_SIZE];
    /* Has an electrode and is no link of a bipolar chain: its reference is no scalp site, or is the
     * only one that the file uses as a reference, for two signals or more. */
    bool referential;
};

/* Read all the labels of one file. They go together, since C3 among C1 to C32 is only a number in
 * an amplifier's bank. */
void labels_parse(const char *const *labels, size_t count, struct label_meaning *meanings);

/* "eeg", "ecg", "eog", "emg" or "other". */
const char *signal_kind_name(enum signal_kind kind);
