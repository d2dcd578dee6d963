/* f_score.h: a trial's agreement on where events are. See docs/f-score.md. */
#pragma once

#include <jansson.h>

#include "agreement/bootstrap.h"
#include "agreement/match.h"
#include "store/annotations.h"
#include "study/call.h"

enum f_split { F_UNSPLIT, F_BY_CLASS, F_BY_MONTAGE, F_BY_CHANNEL, F_BY_DATASET, F_BY_GROUP };

/* As the API spells them, in the order of the enum. */
extern const char *const f_split_names[6];

enum f_consensus { F_CONSENSUS_IF_FEW, F_CONSENSUS_ON, F_CONSENSUS_OFF };

/* Marks to compare in place of the trial's own, such as a saved clustering's copies. */
struct f_score_copies {
    const struct annotation *marks; /* In any order. */
    size_t count;
    struct id_list scorer_ids, dataset_ids; /* Empty for all. Machines never count. */
    int64_t made_at;                        /* Recordings finished after this do not count. */
};

struct f_score_request {
    struct match_rule rule;
    bool match_given; /* Else machines and scorers with marks without a channel match by time. */
    enum f_split split;
    enum f_consensus consensus;
    struct id_list scorer_ids; /* Empty for all. */
    int64_t against;           /* Another trial, or 0. */
    int64_t shifts;
    struct resampling resampling;        /* Its seed is also that of the shifts. */
    const struct f_score_copies *copies; /* May be NULL. */
};

/* What the route does without a query. */
struct f_score_request f_score_request_default(void);

/* The report as the route gives it, as a new reference. Applies blinding and logs the look, so it
 * takes a new snapshot. */
enum eeg_status f_score_report(struct call *call, int64_t trial_id,
                               const struct f_score_request *request, json_t **report);

/* The same within the caller's snapshot. They must have passed reach_results for both trials. */
enum eeg_status f_score_build(struct call *call, int64_t trial_id,
                              const struct f_score_request *request, json_t **report);
