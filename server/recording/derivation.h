/* derivation.h: a channel name, such as "F7-T3" or "F7-AVG", as a weighted sum of stored signals.
 * docs/recordings.md gives the rules, which the browser follows too. */
#pragma once

#include "recording/edf_reader.h"
#include "signal/electrodes.h"

enum { DERIVATION_MAX_TERMS = TEN_TWENTY_COUNT + 1 };

/* Its signals differ and have one rate, so terms[0].signal serves for rate and sample times. */
struct derivation {
    size_t count; /* At least 1. */
    struct derivation_term {
        size_t signal;
        double weight;
    } terms[DERIVATION_MAX_TERMS];
};

/* Fails with EEG_INVALID ("unknown_channel"), saying what the recording lacks. */
enum eeg_status derivation_resolve(const struct edf_info *info, const char *name,
                                   struct derivation *derivation, struct eeg_error *err);

/* The stored form: "4" is signal 4, "4-7" a difference, and "4-0,1,4" signal 4 less the mean of
 * signals 0, 1 and 4; "-4" is signal 4 inverted. Takes what the two functions around it give. */
struct derivation_text {
    char text[128];
};
struct derivation_text derivation_to_text(const struct derivation *derivation);

/* Fails with EEG_INVALID ("bad_derivation") unless `text` is such a form and fits the recording. */
enum eeg_status derivation_from_text(const struct edf_info *info, const char *text,
                                     struct derivation *derivation, struct eeg_error *err);

/* Whether `name` stands for this trace. Averages that leave out other bad channels count as one. */
bool derivation_is_named(const struct edf_info *info, const struct derivation *derivation,
                         const char *name);

/* A name for it. Where the labels allow none that resolves to it, one that describes it. */
struct derivation_text derivation_name(const struct edf_info *info,
                                       const struct derivation *derivation);

/* The samples at start <= t < start + duration, as edf_reader_read gives them. */
enum eeg_status derivation_read(const struct edf_reader *reader,
                                const struct derivation *derivation, int64_t start_us,
                                int64_t duration_us, struct arena *arena, struct edf_trace *trace,
                                struct eeg_error *err);

/* The same, band-passed to the analysis band (1-70 Hz). Seconds of the recording on both sides go
 * through the filter too, so a sample's value does not depend on the span asked for. */
enum eeg_status derivation_read_filtered(const struct edf_reader *reader,
                                         const struct derivation *derivation, int64_t start_us,
                                         int64_t duration_us, struct arena *arena,
                                         struct edf_trace *trace, struct eeg_error *err);

/* edf_reader_read, band-passed in that same way. */
enum eeg_status signals_read_filtered(const struct edf_reader *reader, const size_t *signals,
                                      size_t count, int64_t start_us, int64_t duration_us,
                                      struct arena *arena, struct edf_trace *traces,
                                      struct eeg_error *err);
