/* ica.h: independent components by Renyi's quadratic entropy (Hild, Erdogmus and Principe 2001;
 * Pressly 2010). What goes in and what comes out; decompose.h has the steps between. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum ica_estimator {
    ICA_ALL_PAIRS,  /* The default: the entropy of all pairs of samples, from a histogram. */
    ICA_NEIGHBOURS, /* As published: each sample is paired with the one before it. */
    ICA_ESTIMATOR_COUNT,
};

/* "all_pairs", "neighbours". */
extern const char *const ica_estimator_names[ICA_ESTIMATOR_COUNT];

enum {
    ICA_MAX_CHANNELS = 256,
    ICA_SAMPLES_PER_COMPONENT = 20, /* With fewer, ICA fits single samples, not sources. */
    ICA_MIN_SAMPLES = 2 * ICA_SAMPLES_PER_COMPONENT,
    ICA_MAX_VALUES = 4000000, /* Channels times samples. */
};

/* Asked before each evaluation. False ends the work with EEG_CONFLICT ("cancelled"). */
struct ica_watcher {
    bool (*goes_on)(void *context); /* NULL to go on regardless. */
    void *context;
};

struct ica_input {
    size_t channels;
    size_t samples;
    const float *microvolts; /* Channels by samples, a channel's samples together. */
    /* For each channel, the variance in uV^2 that storing it as integers added (step^2 / 12).
     * NULL for samples that were never rounded. */
    const double *rounding_noise;
    struct ica_watcher watcher;
};

/* Sentences for the user. Starts as {0}. */
struct ica_notes {
    size_t count;
    char text[6][256];
};

void ica_note(struct ica_notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Components come in falling order of the variance that they explain, and the largest weight of
 * each map is positive. Matrices are stored row by row. */
struct ica_result {
    size_t channels;
    size_t samples;
    size_t count;           /* Of components: from 1 to `channels`. */
    float *components;      /* Count by samples: unmixing times the centred input. Variance 1. */
    float *unmixing;        /* Count by channels. */
    float *mixing;          /* Channels by count; a column is a component's map, in microvolts. */
    float *variance_shares; /* Of the input's variance, 0 to 1, for each component. */
    enum ica_estimator estimator;
    bool converged;      /* False when the solver ran out of evaluations or could not descend. */
    size_t evaluations;  /* Of the objective. */
    const char *backend; /* The one that did the work: "cpu" or "opencl". */
    double compute_ms;   /* Whitening and solving, without a driver's start. */
    struct ica_notes notes;
};
