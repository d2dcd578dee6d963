/* edf_meaning.h: from what a header stores of its signals to what they are taken to be: electrodes,
 * scales and doubts. For this folder only. */
#pragma once

#include "recording/edf_header.h"

/* Set all else of each signal, and its scale, from its `label`, `assumed_unit` and `inverted`. */
enum eeg_status edf_meaning_derive(struct edf_header *header, struct arena *arena,
                                   struct eeg_error *err);

/* True where only the samples can tell whether a signal in mV or V is really in uV. */
bool edf_meaning_needs_samples(const struct edf_header *header, size_t signal);

/* Add a warning for each kind of doubt. `too_high` marks signals whose samples are beyond EEG. */
enum eeg_status edf_meaning_warn(const struct edf_header *header, const bool *too_high,
                                 struct edf_warnings *warnings, struct eeg_error *err);

/* No EEG spans this many microvolts in a second, second after second. */
#define EDF_BEYOND_EEG_UV 5000.0
