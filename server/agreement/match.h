/* match.h: agreement on where events are: precision, recall and F between pairs of scorers. */
#pragma once

#include "agreement/field.h"
#include "agreement/figure.h"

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
    double chance_a, chance_b;   /* The same on average, when either scorer's are shifted. */
    /* Against a panel: a's marks that match only a tie. They are not in marks_a. */
    size_t unresolved;
    double chance_unresolved;
};

void match_counts_add(struct match_counts *sum, const struct match_counts *counts);

/* Some of a field's marks, such as one scorer's. */
struct mark_set {
    size_t *marks; /* Indices. */
    size_t count;
    struct sorted_set *sorted; /* NULL until it is first matched by time; then it is fixed. */
};

/* Compare two sets that share no mark, as one recording. For MATCH_EDGE the field's candidates must
 * all be settled. Fails only without memory. */
enum eeg_status match_sets(struct mark_field *field, enum match_kind kind, struct mark_set *a,
                           struct mark_set *b, struct match_counts *counts);

/* Add one recording to `totals`, which has scorer_count * scorer_count entries, zeroed before the
 * first recording: totals[a * scorer_count + b] is for scorers[a] and scorers[b], in both orders.
 * done[a] says whether scorers[a] has finished this recording; other marks count for nothing.
 * Fails like cluster_marks(). */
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
