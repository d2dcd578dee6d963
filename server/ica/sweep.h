/* sweep.h: the multi-window sweep (mBSSS; Pressly 2010). ICA runs on overlapping windows of many
 * lengths, peaks are sought in the components, and the copies of one event are merged. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum { SWEEP_MAX_WINDOW = 30 }; /* Seconds. */

struct sweep_settings {
    double min_window, max_window; /* Seconds. Equal for one sliding window. */
    double growth;                 /* Each length is 1 + growth times the one before. */
    double overlap;                /* The share of a window that the next one covers too. */
    double min_score;              /* Weaker events are left out. */
};

enum sweep_preset { SWEEP_PUBLISHED, SWEEP_QUICK, SWEEP_SLIDING, SWEEP_PRESET_COUNT };

/* "published" (the default), "quick", "sliding". */
extern const char *const sweep_preset_names[SWEEP_PRESET_COUNT];
extern const struct sweep_settings sweep_presets[SWEEP_PRESET_COUNT];

/* EEG_INVALID ("bad_sweep"), naming the setting and its limits. */
enum eeg_status sweep_settings_check(const struct sweep_settings *settings, struct eeg_error *err);

/* How many lengths min_window (1 + growth)^p there are, up to max_window. */
size_t sweep_length_count(const struct sweep_settings *settings);

/* Length `p` of those, in seconds. */
double sweep_length(const struct sweep_settings *settings, size_t p);
