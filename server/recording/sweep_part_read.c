/* Reads the samples of one part of a sweep. */
#include <math.h>

#include "base/clock.h"
#include "ica/sweep_finds.h"
#include "recording/derivation.h"
#include "recording/sweep_plan.h"

#define SHIFT_SECONDS 1.0      /* How far a part's end may move. */
#define QUIET_SECONDS 0.25     /* To each side of it. */
enum { CHANNELS_AT_ONCE = 8 }; /* Bounds the memory that a fast recording takes. */

/* The time of a stored sample, or of a place between two. */
static int64_t stored_time_us(const struct sweep_plan *plan, double sample)
{
    return seconds_to_us(sample / (plan->rate * (double)plan->averaged));
}

int64_t sweep_part_time_us(const struct sweep_plan *plan, const struct sweep_part *part,
                           int64_t sample)
{
    double averaged = (double)plan->averaged;
    return stored_time_us(plan,
                          (double)part->origin + (double)sample * averaged + (averaged - 1) / 2);
}

static enum eeg_status read_channels(const struct edf_reader *reader, const struct sweep_plan *plan,
                                     int64_t first_stored, size_t samples, float *out,
                                     struct eeg_error *err)
{
    /* Half a sample early, so that rounding cannot lose one. */
    int64_t start_us = stored_time_us(plan, (double)first_stored - 0.5);
    int64_t duration_us = stored_time_us(plan, (double)(samples * plan->averaged));
    enum eeg_status status = EEG_OK;
    for (size_t c = 0; c < plan->channels && status == EEG_OK; c += CHANNELS_AT_ONCE) {
        size_t count =
            plan->channels - c < CHANNELS_AT_ONCE ? plan->channels - c : CHANNELS_AT_ONCE;
        struct arena scratch = {0};
        struct edf_trace traces[CHANNELS_AT_ONCE];
        status = signals_read_filtered(reader, plan->indices + c, count, start_us, duration_us,
                                       &scratch, traces, err);
        for (size_t k = 0; k < count && status == EEG_OK; k++)
            for (size_t t = 0; t < traces[k].count && t < samples * plan->averaged; t++)
                out[(c + k) * samples + t / plan->averaged] +=
                    traces[k].samples[t] / (float)plan->averaged;
        arena_free(&scratch);
    }
    return status;
}

/* The parts on both sides of `sample` have the same values here, and so choose alike. They are
 * filtered from other starts, though, so a later moment must be clearly quieter to win. */
static int64_t quiet_moment(const struct sweep_excerpt *excerpt, int64_t sample)
{
    const struct ica_input *input = &excerpt->input;
    int64_t half = llround(fmax(QUIET_SECONDS * excerpt->rate, 1)), best = sample;
    int64_t steps = (int64_t)(SHIFT_SECONDS * excerpt->rate) / half;
    double least = INFINITY;
    for (int64_t at = sample - steps * half; at <= sample + steps * half; at += half) {
        double power = 0;
        for (size_t c = 0; c < input->channels; c++) {
            const float *values = input->microvolts + c * input->samples + (at - excerpt->first);
            for (int64_t t = -half; t < half; t++)
                power += (double)values[t] * values[t];
        }
        if (!(power < 0.99 * least)) continue;
        least = power;
        best = at;
    }
    return best;
}

enum eeg_status sweep_part_read(const struct edf_reader *reader, const struct sweep_plan *plan,
                                const struct sweep_part *part, struct arena *arena,
                                struct sweep_excerpt *excerpt, struct eeg_error *err)
{
    double beyond = fmax(plan->settings.max_window, SWEEP_COURSE_SECONDS);
    int64_t reach = llround((SHIFT_SECONDS + SWEEP_MARGIN_SECONDS + beyond) * plan->rate) + 3;
    int64_t first = part->from > reach ? part->from - reach : 0;
    int64_t end = part->to + reach < part->total ? part->to + reach : part->total;
    size_t samples = (size_t)(end - first);
    float *microvolts = ARENA_NEW(arena, float, (plan->channels * samples));
    if (!microvolts) return EEG_FAIL_MEMORY(err);
    EEG_TRY(read_channels(reader, plan, part->origin + first * (int64_t)plan->averaged, samples,
                          microvolts, err));
    *excerpt = (struct sweep_excerpt){
        .input = {.channels = plan->channels,
                  .samples = samples,
                  .microvolts = microvolts,
                  .rounding_noise = plan->rounding_noise},
        .first = first,
        .rate = plan->rate,
    };
    excerpt->from = part->from > 0 ? quiet_moment(excerpt, part->from) : 0;
    excerpt->to = part->to < part->total ? quiet_moment(excerpt, part->to) : part->total;
    return EEG_OK;
}
