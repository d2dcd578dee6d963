/* similarity.h: how alike two marks on one recording are. See docs/agreement.md. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A mark's own channel over its own span, band-passed by the caller. samples[i] lies
 * (first + i) / rate seconds after the recording's start. {0} is a mark without a waveform, which
 * correlates with nothing. */
struct mark_waveform {
    double rate;
    int64_t first;
    const float *samples; /* Microvolts; NaN in a gap. */
    size_t count;
};

struct wave_mark {
    int64_t id; /* Unique within a call; the lower wins a tie. */
    int64_t scorer;
    int64_t start_us;
    int64_t duration_us;
    struct mark_waveform wave;
};

/* Signed, never NaN, and the same whichever mark comes first. */
struct similarity {
    double padded;      /* C: correlation over both spans, padded with zeros. */
    double overlapping; /* C': correlation over the overlap alone. */
    double overlap;     /* The overlap's share of the shorter span. */
};

/* All 0 for marks that do not overlap in time. */
struct similarity mark_similarity(const struct wave_mark *a, const struct wave_mark *b);

enum cluster_method { CLUSTER_OVERLAP, CLUSTER_PADDED };
enum polarity { POLARITY_SIGNED, POLARITY_ABSOLUTE };

/* As the API spells them, in the order of the enums. */
extern const char *const cluster_method_names[2];
extern const char *const polarity_names[2];

/* When two marks are taken to describe one event. */
struct edge_rule {
    enum cluster_method method;
    enum polarity polarity;
    double delta; /* Least correlation (C' for overlap, C for padded), 0 to 1. */
    double omega; /* Least overlap, 0 to 1. The padded method has no use for it. */
};

/* The published thresholds of `method`, signed. */
struct edge_rule edge_rule_default(enum cluster_method method);

bool edge_rule_joins(const struct edge_rule *rule, const struct similarity *similarity);
