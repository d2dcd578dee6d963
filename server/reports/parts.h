/* parts.h: what the reports on classes are made of. Nothing here checks the caller or writes.
 * Functions named put_ add members to `*json` as json_put does; the caller releases it. */
#pragma once

#include "reports/classes.h"

/* Whole reports, from votes that are loaded already. */
typedef enum eeg_status votes_report(struct call *call, const struct trial_votes *votes,
                                     const struct report_request *request, json_t **json);
votes_report kappa_of_votes, items_of_votes, consensus_of_votes, panel_size_of_votes;

/* reach_results, load_votes, then `build`. */
enum eeg_status report_on_votes(struct call *call, int64_t trial_id, const char *action,
                                votes_report *build, const struct report_request *request,
                                json_t **json);

/* What they all have: panel, flow, cautions and provenance. Takes `settings`. */
enum eeg_status put_context(struct call *call, const char *report, const struct trial_votes *votes,
                            struct resampling resampling, json_t *settings, json_t **json);

/* Sentences to show beside the figures. */
json_t *cautions_to_json(const struct trial *trial, bool independent, json_t *provenance);

/* Gives `status`, or EEG_NO_MEMORY where `*json` is NULL. Releases `*json` on either failure. */
enum eeg_status finish_json(struct call *call, enum eeg_status status, json_t **json);

enum eeg_status put_repeats(struct call *call, const struct trial_votes *votes,
                            struct resampling resampling, json_t **json);

enum eeg_status put_against(struct call *call, const struct trial_votes *votes, int64_t other_id,
                            struct resampling resampling, json_t **json);

/* Gives a new reference to {"by", "strata", "comparisons"}. */
enum eeg_status split_of_votes(struct call *call, const struct trial_votes *votes,
                               enum kappa_split split, struct resampling resampling, json_t **json);

/* The method and k, as a report's settings. */
json_t *rule_to_json(struct consensus_rule rule);
