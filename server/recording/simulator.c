#include "recording/simulator.h"

#include <inttypes.h>

#include "recording/edf_types.h"
#include "recording/edf_writer.h"
#include "recording/simulator_events.h"

enum {
    ECG = HEAD_ELECTRODES,
    SIGNALS = ECG + 1,
    LONGEST_S = 7 * 24 * 3600,
    LOWEST_RATE = 100,
    HIGHEST_RATE = 4096,
    MOST_SPIKES_PER_MINUTE = 30,
};

struct simulation {
    struct background background;
    struct event_player player;
    size_t rate;
    int64_t second;
};

const char *planted_kind_class(enum planted_kind kind)
{
    if (kind == PLANTED_SPIKE_WAVE) return "epileptiform";
    return kind == PLANTED_SHARP_TRANSIENT ? "normal" : "artifact";
}

static void simulate_second(void *context, float *samples)
{
    struct simulation *simulation = context;
    size_t rate = simulation->rate;
    for (size_t i = 0; i < rate; i++) {
        struct scalp_field eeg;
        double ecg;
        background_next(&simulation->background, &eeg, &ecg);
        events_add(&simulation->player, (double)simulation->second + (double)i / (double)rate,
                   &eeg);
        for (size_t e = 0; e < HEAD_ELECTRODES; e++)
            samples[e * rate + i] = (float)eeg.at[e];
        samples[ECG * rate + i] = (float)ecg;
    }
    simulation->second++;
}

static enum eeg_status check_options(const struct simulation_options *options,
                                     struct eeg_error *err)
{
    if (options->duration_s < 1 || options->duration_s > LONGEST_S)
        return EEG_FAIL(err, EEG_INVALID, "bad_duration",
                        "The duration must be from 1 to %d seconds, not %" PRId64 ".", LONGEST_S,
                        options->duration_s);
    if (options->rate < LOWEST_RATE || options->rate > HIGHEST_RATE)
        return EEG_FAIL(err, EEG_INVALID, "bad_rate",
                        "The rate must be from %d to %d Hz, not %" PRId64 ".", LOWEST_RATE,
                        HIGHEST_RATE, options->rate);
    if (!(options->spikes_per_minute >= 0 && options->spikes_per_minute <= MOST_SPIKES_PER_MINUTE))
        return EEG_FAIL(err, EEG_INVALID, "bad_spike_rate",
                        "There can be 0 to %d spikes a minute, not %g.", MOST_SPIKES_PER_MINUTE,
                        options->spikes_per_minute);
    return EEG_OK;
}

enum eeg_status simulate_recording(struct arena *arena, const char *path,
                                   const struct simulation_options *options,
                                   struct planted_events *out, struct eeg_error *err)
{
    EEG_TRY(check_options(options, err));
    struct simulation *simulation = ARENA_NEW(arena, struct simulation, 1);
    if (!simulation) return EEG_FAIL_MEMORY(err);
    simulation->rate = (size_t)options->rate;
    /* A stream each, so that the number of spikes leaves the background as it is. */
    struct rng seeds = {options->seed};
    background_start(&simulation->background, rng_next(&seeds), (double)options->rate);
    if (!events_plan(arena, options, rng_next(&seeds), &simulation->player))
        return EEG_FAIL_MEMORY(err);
    *out = simulation->player.plan;

    struct edf_output_signal signals[SIGNALS];
    for (size_t i = 0; i < SIGNALS; i++) {
        const char *label =
            i == ECG ? "ECG" : arena_format(arena, "EEG %s-REF", head_electrode_name(i));
        if (!label) return EEG_FAIL_MEMORY(err);
        signals[i] = (struct edf_output_signal){label, "uV", 3200, simulation->rate};
    }
    struct edf_output output = {EDF_SIMULATOR_EQUIPMENT, signals, SIGNALS, options->duration_s};
    return edf_write(path, &output, simulate_second, simulation, err);
}
