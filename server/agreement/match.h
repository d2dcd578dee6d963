/* match.h: agreement on where events are: precision, recall and F between pairs of scorers. */
#pragma once

#include "agreement/figure.h"
#include "agreement/similarity.h"
#include "base/error.h"

enum match_kind { MATCH_EDGE, MATCH_TIME };

/* As the API spells them, in the order of the enum. */
extern const char *const match_kind_names[2];

struct match_rule {
    enum match_kind kind;
    struct edge_rule edge; /* For MATCH_EDGE. */
    int64_t tolerance_us;  /* For MATCH_TIME, which never looks at waveforms: the widest gap. */
};

/* The overlap method's edge; a tolerance of 50 ms. */
struct match_rule match_rule_default(enum match_kind kind);

/* For scorers a and b, over the recordings that both have done. */
struct match_counts {
    size_t recordings;
    size_t marks_a, marks_b;
    size_t matched_a, matched_b; /* How many of those marks the other scorer matches. */
};

/* Add one recording to `totals`, which has scorer_count * scorer_count entries, zeroed before the
 * first recording: totals[a * scorer_count + b] is for scorers[a] and scorers[b], in both orders.
 * done[a] says whether scorers[a] has finished this recording; other marks count for nothing.
 * Fails like cluster_marks(), and then leaves `totals` as they were. */
enum eeg_status match_recording(const struct wave_mark *marks, size_t count,
                                const struct match_rule *rule, const int64_t *scorers,
                                const bool *done, size_t scorer_count, struct match_counts *totals,
                                struct eeg_error *err);

struct f_score {
    struct figure precision; /* The share of a's marks that b matches. */
    struct figure recall;    /* The share of b's marks that a matches. */
    struct figure f;         /* 0 where only one of them marked anything. */
};

struct f_score f_score_from_counts(const struct match_counts *counts);
