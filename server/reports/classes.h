/* classes.h: the reports on what class each item was given. docs/reports.md says what they count.
 * Each gives its JSON as a new reference, and NULL on failure. */
#pragma once

#include <jansson.h>

#include "study/consensus.h"

/* clang-format off */
enum kappa_split {
    SPLIT_NONE = -1,
    SPLIT_CLASS,
    SPLIT_MONTAGE, SPLIT_CHANNEL, SPLIT_DATASET,                    /* Of the items. */
    SPLIT_GROUP, SPLIT_AFFILIATION, SPLIT_CERTIFICATION, SPLIT_YEARS, /* Of the readers. */
    SPLIT_COUNT,
};
/* clang-format on */
extern const char *const kappa_split_names[SPLIT_COUNT];

/* Each report takes what it needs of these. */
struct report_request {
    struct vote_query votes;
    struct resampling resampling;
    enum kappa_split split;
    int64_t against; /* Another trial, or 0. */
    struct consensus_rule rule;
    int64_t limit; /* Of the items listed; negative for all. A consensus lists all or none. */
};

/* These apply blinding and log the look. Then all that they read is of one snapshot. */
typedef enum eeg_status trial_report(struct call *call, int64_t trial_id,
                                     const struct report_request *request, json_t **json);
trial_report report_kappa, report_items, report_consensus, report_panel_size, report_study;
