#include "ica/sweep.h"

#include <math.h>

#include "base/text.h"
#include "ica/sweep_schedule.h"

const char *const sweep_preset_names[SWEEP_PRESET_COUNT] = {
    [SWEEP_PUBLISHED] = "published",
    [SWEEP_QUICK] = "quick",
    [SWEEP_SLIDING] = "sliding",
};

/* The min_score was set on simulated spikes; see docs/sweep.md. A little overlap lets a peak that
 * lies on one window's edge be seen in the next. */
const struct sweep_settings sweep_presets[SWEEP_PRESET_COUNT] = {
    [SWEEP_PUBLISHED] = {0.5, 12, 0.2, 0.5, 6.25},
    [SWEEP_QUICK] = {1.5, 6, 3, 0.05, 6.25},
    [SWEEP_SLIDING] = {10, 10, 0.2, 0.5, 6.25},
};

size_t sweep_length_count(const struct sweep_settings *settings)
{
    double steps = log(settings->max_window / settings->min_window) / log1p(settings->growth);
    return (size_t)(steps + 1e-9) + 1;
}

double sweep_length(const struct sweep_settings *settings, size_t p)
{
    return settings->min_window * pow(1 + settings->growth, (double)p);
}

enum eeg_status sweep_settings_check(const struct sweep_settings *settings, struct eeg_error *err)
{
    const struct {
        const char *name;
        double value, low, high;
    } limits[] = {
        {"min_window", settings->min_window, 0.25, SWEEP_MAX_WINDOW},
        {"max_window", settings->max_window, settings->min_window, SWEEP_MAX_WINDOW},
        {"growth", settings->growth, 0.01, 10},
        {"overlap", settings->overlap, 0, 0.9},
        {"min_score", settings->min_score, 0, 1000},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (!(limits[i].value >= limits[i].low && limits[i].value <= limits[i].high))
            return EEG_FAIL(err, EEG_INVALID, "bad_sweep", "%s must be from %g to %g, not %g.",
                            limits[i].name, limits[i].low, limits[i].high, limits[i].value);
    if (sweep_length_count(settings) > SWEEP_MAX_LENGTHS)
        return EEG_FAIL(err, EEG_INVALID, "bad_sweep",
                        "These settings make %zu lengths of window, and %d are allowed. Raise "
                        "growth, or bring min_window and max_window closer.",
                        sweep_length_count(settings), SWEEP_MAX_LENGTHS);
    return EEG_OK;
}
