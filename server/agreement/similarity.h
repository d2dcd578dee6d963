/* similarity.h: how alike two marks on one recording are. See docs/clustering.md. */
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

/* Of the samples outside gaps: how many, their mean, and their squares about it, summed. */
struct wave_summary {
    double count, mean, energy;
};

struct wave_mark {
    int64_t id; /* Unique within a call; the lower wins a tie. */
    int64_t scorer;
    int64_t start_us;
    int64_t duration_us;
    struct mark_waveform wave;
    bool timed;  /* Set by mark_by_time. */
    bool unread; /* It has a waveform, which nothing called for. It is like itself alone. */
    struct wave_summary whole; /* May be left 0. */
};

/* Also works out `whole`, which every comparison would otherwise do again. */
void mark_set_waveform(struct wave_mark *mark, struct mark_waveform wave);

enum { SHORTEST_TIMED_US = 100000 };

/* For a mark that has no one waveform: it is then compared with others by its span alone. A span
 * under 100 ms is widened to that about its middle, so that instants 50 ms apart overlap by half.
 * It may then start before the recording. */
void mark_by_time(struct wave_mark *mark);

/* Signed, never NaN, and the same whichever mark comes first. */
struct similarity {
    double padded;      /* C: correlation over both spans, padded with zeros. */
    double overlapping; /* C': correlation over the overlap alone. */
    double overlap;     /* The overlap's share of the shorter span. */
    /* Where either mark is timed, C' is 0, and so is C unless both are: then each counts as 1
     * throughout its span. */
    bool timed;
    bool lengths_differ; /* By too much for two such marks to be one event. */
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
    double omega; /* Least overlap, 0 to 1. The padded method uses it only for timed marks. */
};

/* The published thresholds of `method`, signed. */
struct edge_rule edge_rule_default(enum cluster_method method);

bool edge_rule_joins(const struct edge_rule *rule, const struct similarity *similarity);

/* The same from the marks, working out only what the rule looks at. */
bool marks_join(const struct edge_rule *rule, const struct wave_mark *a, const struct wave_mark *b);

/* Whether they would join if their waveforms were alike. Looks only at their spans. */
bool marks_may_join(const struct edge_rule *rule, const struct wave_mark *a,
                    const struct wave_mark *b);
