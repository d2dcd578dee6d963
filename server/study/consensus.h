/* consensus.h: from a trial's votes to its verdicts. Reports, rounds and gold standards share it.
 */
#pragma once

#include "agreement/consensus.h"
#include "study/votes.h"

/* One of the trial's ballots, as agreement/ takes it. */
enum eeg_status ballot_table(struct call *call, const struct trial_votes *votes,
                             const struct ballot *ballot, struct kappa_table *table);

/* Turns a `least_votes` of 0 into over half of the panel, or of a recording's readers. */
struct consensus_rule rule_for_panel(const struct trial_votes *votes, struct consensus_rule rule);

/* The consensus on each item of `votes->ballot`, under rule_for_panel. An adjudicator's ruling
 * replaces the class, and leaves the panel's `support` as it is. */
enum eeg_status trial_consensus(struct call *call, const struct trial_votes *votes,
                                struct consensus_rule rule, struct resampling resampling,
                                struct consensus *consensus);

/* The share of the item's pairs of votes that differ; negative with fewer than two votes. */
double item_dispute(const struct ballot *ballot, size_t item);
