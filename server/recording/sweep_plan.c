#include "recording/sweep_plan.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "recording/derivation.h"
#include "recording/ica_window.h"

/* Windows over a part's ends are decomposed twice, which in a minute adds about 7%. */
#define PART_SECONDS 60.0
#define ENOUGH_HZ 250.0 /* For a band that ends at 70 Hz. */

/* The double banana shows a field if its largest channel has this share of the field's range. */
#define MIN_BANANA_SHARE 0.25

static enum eeg_status add_stretch(const struct edf_reader *reader, int64_t start_us,
                                   int64_t end_us, struct arena *arena, struct sweep_plan *plan,
                                   struct eeg_error *err)
{
    struct edf_trace stretch =
        edf_reader_locate(reader, plan->indices[0], start_us, end_us - start_us);
    int64_t total = (int64_t)(stretch.count / plan->averaged);
    struct sweep_schedule schedule;
    sweep_schedule_make(&plan->settings, plan->rate, total, &schedule);
    if (schedule.count == 0) return EEG_OK;
    int64_t parts = llround(fmax((double)total / plan->rate / PART_SECONDS, 1));
    for (int64_t p = 0; p < parts; p++) {
        plan->parts = arena_grow(arena, plan->parts, plan->part_count, sizeof *plan->parts);
        if (!plan->parts) return EEG_FAIL_MEMORY(err);
        plan->parts[plan->part_count++] =
            (struct sweep_part){stretch.first, total, total * p / parts, total * (p + 1) / parts};
    }
    return EEG_OK;
}

static enum eeg_status explain_no_windows(const struct sweep_plan *plan, struct eeg_error *err)
{
    double seconds = 0;
    for (size_t p = 0; p < sweep_length_count(&plan->settings); p++) {
        seconds = sweep_length(&plan->settings, p);
        if (llround(seconds * plan->rate) >= ICA_MIN_SAMPLES)
            return EEG_FAIL(
                err, EEG_INVALID, "window_too_long",
                "The shortest window lasts %g s, and no stretch of this recording is so long.",
                seconds);
    }
    return EEG_FAIL(err, EEG_INVALID, "window_too_short",
                    "A window needs at least %d samples, which at %g Hz is %g s. The longest of "
                    "these settings lasts %g s.",
                    ICA_MIN_SAMPLES, plan->rate, ICA_MIN_SAMPLES / plan->rate, seconds);
}

enum eeg_status sweep_plan_make(const struct edf_reader *reader,
                                const struct sweep_settings *settings, struct arena *arena,
                                struct sweep_plan *plan, struct eeg_error *err)
{
    EEG_TRY(sweep_settings_check(settings, err));
    struct ica_window window;
    EEG_TRY(ica_window_choose(reader, arena, &window, err));
    const struct edf_info *info = edf_reader_info(reader);
    size_t averaged = (size_t)fmax(window.rate / ENOUGH_HZ, 1);
    *plan = (struct sweep_plan){
        .settings = *settings,
        .channels = window.input.channels,
        .labels = window.labels,
        .indices = window.indices,
        .rounding_noise = window.input.rounding_noise,
        .referential = true,
        .averaged = averaged,
        .rate = window.rate / (double)averaged,
    };
    for (size_t c = 0; c < plan->channels; c++)
        plan->referential &= info->signals[plan->indices[c]].meaning.referential;

    int64_t start_us = 0;
    for (size_t g = 0; g < info->gap_count; g++) {
        EEG_TRY(add_stretch(reader, start_us, info->gaps[g].start_us, arena, plan, err));
        start_us = info->gaps[g].start_us + info->gaps[g].duration_us;
    }
    EEG_TRY(add_stretch(reader, start_us, info->duration_us, arena, plan, err));
    return plan->part_count > 0 ? EEG_OK : explain_no_windows(plan, err);
}

/* NaN where the plan lacks the electrode. */
static double value_at(const struct edf_info *info, const struct sweep_plan *plan, const float *map,
                       const char *electrode)
{
    for (size_t c = 0; c < plan->channels; c++) {
        const char *own = info->signals[plan->indices[c]].meaning.electrode;
        if (own && strcmp(own, electrode) == 0) return map[c];
    }
    return NAN;
}

/* Whether there is a channel to put in `name`. */
static bool name_best_pair(const struct edf_info *info, const struct sweep_plan *plan,
                           const float *map, struct derivation_text *name)
{
    float lowest = map[0], highest = map[0];
    for (size_t c = 0; c < plan->channels; c++) {
        lowest = fminf(lowest, map[c]);
        highest = fmaxf(highest, map[c]);
    }
    double largest = MIN_BANANA_SHARE * (highest - lowest);
    for (size_t i = 0; i < DOUBLE_BANANA_COUNT; i++) {
        const char *const *link = electrodes_double_banana[i];
        double size = fabs(value_at(info, plan, map, link[0]) - value_at(info, plan, map, link[1]));
        struct derivation_text pair;
        struct derivation derivation;
        struct eeg_error unknown;
        (void)snprintf(pair.text, sizeof pair.text, "%s-%s", link[0], link[1]);
        if (!(size > largest) ||
            derivation_resolve(info, pair.text, &derivation, &unknown) != EEG_OK)
            continue;
        largest = size;
        *name = pair;
    }
    return name->text[0] != '\0';
}

const char *sweep_best_channel(const struct edf_reader *reader, const struct sweep_plan *plan,
                               const float *map, struct arena *arena)
{
    const struct edf_info *info = edf_reader_info(reader);
    struct derivation_text pair = {0};
    if (plan->referential && name_best_pair(info, plan, map, &pair))
        return arena_text(arena, pair.text, strlen(pair.text));
    /* A label that occurs twice names only the first of its signals. */
    size_t best = 0;
    float largest = -1;
    for (size_t c = 0; c < plan->channels; c++) {
        struct derivation alone = {.count = 1, .terms = {{plan->indices[c], 1}}};
        if (fabsf(map[c]) <= largest || !derivation_is_named(info, &alone, plan->labels[c]))
            continue;
        largest = fabsf(map[c]);
        best = c;
    }
    return plan->labels[best];
}
