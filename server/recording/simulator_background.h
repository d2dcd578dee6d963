/* simulator_background.h: what goes on all the time in an awake adult's EEG, a sample at a time. */
#pragma once

#include "recording/simulator_head.h"

enum { PINK_SOURCES = 48, PINK_POLES = 4, RHYTHMS = 9 };

/* Noise of variance 1 in a band, whose amplitude waxes and wanes. */
struct band_noise {
    double turn[2]; /* The complex pole. */
    double gain;
    double first[2], second[2]; /* Two resonators, one after the other. */
};

struct band_noise band_noise_make(double centre_hz, double width_hz, double rate);
double band_noise_next(struct band_noise *noise, struct rng *rng);

struct background {
    struct rng rng;
    double rate;
    double pink_keep[PINK_POLES], pink_gain[PINK_POLES];
    double pink_state[PINK_SOURCES][PINK_POLES];
    struct scalp_field pink_fields[PINK_SOURCES];
    struct band_noise rhythms[RHYTHMS];
    struct scalp_field rhythm_fields[RHYTHMS];
    double mean_beat_s, beat_s, into_beat_s, breath_phase;
};

void background_start(struct background *background, uint64_t seed, double rate);

/* Microvolts. */
void background_next(struct background *background, struct scalp_field *eeg, double *ecg);
