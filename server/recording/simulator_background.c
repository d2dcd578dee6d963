#include "recording/simulator_background.h"

#include <math.h>

#include "base/text.h"

static const double SENSOR_NOISE_MICROVOLTS = 0.4;
static const double SETTLING_S = 3;

/* Variance 1. Far cheaper than a normal deviate, and any narrow filter makes it normal. */
static double white(struct rng *rng)
{
    return (rng_uniform(rng) - 0.5) * sqrt(12);
}

struct band_noise band_noise_make(double centre_hz, double width_hz, double rate)
{
    double keep = exp(-M_PI * width_hz / rate), angle = 2 * M_PI * centre_hz / rate;
    double variance = (1 + keep * keep) / pow(1 - keep * keep, 3);
    return (struct band_noise){.turn = {keep * cos(angle), keep * sin(angle)},
                               .gain = 1 / sqrt(variance)};
}

static void resonate(double state[2], const double turn[2], const double input[2])
{
    double real = state[0] * turn[0] - state[1] * turn[1] + input[0];
    state[1] = state[0] * turn[1] + state[1] * turn[0] + input[1];
    state[0] = real;
}

double band_noise_next(struct band_noise *noise, struct rng *rng)
{
    double input[2];
    for (size_t i = 0; i < 2; i++)
        input[i] = white(rng);
    resonate(noise->first, noise->turn, input);
    resonate(noise->second, noise->turn, noise->first);
    return noise->gain * noise->second[0];
}

/* Low-pass filters with spaced corners, summed so that power falls as about 1 / f^1.7. */
static void design_pink_filter(struct background *background)
{
    static const double corners_hz[PINK_POLES] = {0.8, 2.5, 7, 18};
    double *keep = background->pink_keep, *gain = background->pink_gain, variance = 0;
    for (size_t i = 0; i < PINK_POLES; i++) {
        keep[i] = exp(-2 * M_PI * corners_hz[i] / background->rate);
        gain[i] = (1 - keep[i]) * pow(corners_hz[i], -0.95);
    }
    for (size_t i = 0; i < PINK_POLES; i++)
        for (size_t j = 0; j < PINK_POLES; j++)
            variance += gain[i] * gain[j] / (1 - keep[i] * keep[j]);
    for (size_t i = 0; i < PINK_POLES; i++)
        gain[i] /= sqrt(variance);
}

/* Independent dipoles, spread evenly over one hemisphere and mirrored in the other, and scaled so
 * that no electrode stands out: a reader would take any asymmetry for a finding. */
static void place_pink_sources(struct background *background, double microvolts)
{
    const double golden_ratio = (sqrt(5) - 1) / 2;
    for (size_t i = 0; i < PINK_SOURCES; i += 2) {
        double z = 1 - 1.2 * (double)(i + 1) / PINK_SOURCES, ring = sqrt(1 - z * z);
        double angle = M_PI * fmod(golden_ratio * (double)(i + 1) / 2, 1);
        struct point under = {ring * sin(angle), ring * cos(angle), z};
        struct point moment = head_jitter(&background->rng, under, 0.5);
        background->pink_fields[i] = head_dipole(under, moment);
        under.x = -under.x;
        moment.x = -moment.x;
        background->pink_fields[i + 1] = head_dipole(under, moment);
    }
    struct scalp_field power = {0};
    for (size_t i = 0; i < PINK_SOURCES; i++)
        for (size_t e = 0; e < HEAD_ELECTRODES; e++)
            power.at[e] += pow(background->pink_fields[i].at[e], 2);
    for (size_t i = 0; i < PINK_SOURCES; i++)
        for (size_t e = 0; e < HEAD_ELECTRODES; e++)
            background->pink_fields[i].at[e] *= microvolts / sqrt(power.at[e]);
}

static void place_rhythms(struct background *background)
{
    struct rng *rng = &background->rng;
    double alpha_hz = 9 + 2 * rng_uniform(rng), alpha = 12 + 6 * rng_uniform(rng);
    const struct {
        const char *sites[4];
        double centre_hz, width_hz, microvolts;
    } rhythms[RHYTHMS] = {
        /* Alpha: mostly in step over both sides, and partly each place's own. */
        {{"O1", "O2", "PO3", "PO4"}, alpha_hz, 1, alpha},
        {{"O1", "PO7"}, alpha_hz, 1.6, 0.45 * alpha},
        {{"O2", "PO8"}, alpha_hz, 1.6, 0.45 * alpha},
        {{"P3", "P7"}, alpha_hz, 2, 0.3 * alpha},
        {{"P4", "P8"}, alpha_hz, 2, 0.3 * alpha},
        {{"Pz"}, alpha_hz, 2, 0.3 * alpha},
        /* Frontal beta and midline theta. */
        {{"F3", "FC1"}, 20, 9, 2.2},
        {{"F4", "FC2"}, 20, 9, 2.2},
        {{"Fz"}, 6, 3, 3},
    };
    for (size_t i = 0; i < RHYTHMS; i++) {
        background->rhythms[i] =
            band_noise_make(rhythms[i].centre_hz, rhythms[i].width_hz, background->rate);
        for (size_t s = 0; s < COUNT_OF(rhythms[i].sites) && rhythms[i].sites[s]; s++) {
            struct point under = head_place(rhythms[i].sites[s]);
            struct scalp_field field = head_dipole(under, under);
            field_add(&background->rhythm_fields[i], &field, 1);
        }
        field_scale_to(&background->rhythm_fields[i], rhythms[i].microvolts);
    }
}

void background_start(struct background *background, uint64_t seed, double rate)
{
    *background = (struct background){.rng = {seed}, .rate = rate};
    design_pink_filter(background);
    place_pink_sources(background, 8 + 3 * rng_uniform(&background->rng));
    place_rhythms(background);
    background->mean_beat_s = background->beat_s = 60 / (60 + 22 * rng_uniform(&background->rng));
    struct scalp_field eeg;
    double ecg;
    for (size_t i = 0; i < (size_t)(SETTLING_S * rate); i++)
        background_next(background, &eeg, &ecg);
}

static double next_ecg(struct background *background)
{
    static const struct {
        double at_s, width_s, microvolts;
    } waves[] = {
        {0.09, 0.022, 90},    /* P */
        {0.225, 0.008, -90},  /* Q */
        {0.25, 0.010, 900},   /* R */
        {0.277, 0.009, -220}, /* S */
        {0.50, 0.045, 220},   /* T */
    };
    const double breath_s = 4;
    background->into_beat_s += 1 / background->rate;
    if (background->into_beat_s >= background->beat_s) {
        background->into_beat_s -= background->beat_s;
        background->breath_phase += 2 * M_PI * background->beat_s / breath_s;
        double change = 0.04 * sin(background->breath_phase) + 0.01 * white(&background->rng);
        background->beat_s = background->mean_beat_s * (1 + change);
    }
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(waves); i++) {
        double distance = (background->into_beat_s - waves[i].at_s) / waves[i].width_s;
        if (fabs(distance) < 6) sum += waves[i].microvolts * exp(-distance * distance / 2);
    }
    return sum;
}

void background_next(struct background *background, struct scalp_field *eeg, double *ecg)
{
    struct rng *rng = &background->rng;
    for (size_t e = 0; e < HEAD_ELECTRODES; e++)
        eeg->at[e] = SENSOR_NOISE_MICROVOLTS * white(rng);
    for (size_t i = 0; i < PINK_SOURCES; i++) {
        double input = white(rng), sum = 0, *state = background->pink_state[i];
        for (size_t p = 0; p < PINK_POLES; p++) {
            state[p] = background->pink_keep[p] * state[p] + background->pink_gain[p] * input;
            sum += state[p];
        }
        field_add(eeg, &background->pink_fields[i], sum);
    }
    for (size_t i = 0; i < RHYTHMS; i++)
        field_add(eeg, &background->rhythm_fields[i],
                  band_noise_next(&background->rhythms[i], rng));
    double heart = next_ecg(background);
    *ecg = heart + 4 * white(rng);
    /* The heart shows at the ears, with opposite signs. */
    eeg->at[HEAD_A1] += 0.012 * heart;
    eeg->at[HEAD_A2] -= 0.008 * heart;
}
