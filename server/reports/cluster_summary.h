/* cluster_summary.h: a clustering's counts and checks. See docs/clustering.md.
 * The clustering must have its marks and clusters, and the caller must have reached its results.
 * JSON comes as a new reference, or NULL when memory runs out. */
#pragma once

#include <jansson.h>

#include "store/clusterings.h"
#include "study/call.h"

/* Totals, the histogram of sizes, each scorer's counts and the checks. `with_f` adds F beside its
 * chance level, which reads the recordings. */
enum eeg_status cluster_summary_to_json(struct call *call, const struct clustering *clustering,
                                        bool with_f, json_t **json);

/* All that for a saved clustering, with its history and provenance. */
enum eeg_status cluster_report(struct call *call, const struct clustering *clustering,
                               json_t **json);

/* These two need neither marks nor clusters. */
json_t *cluster_settings_to_json(const struct clustering *clustering);
json_t *cluster_totals_to_json(const struct clustering *clustering);

json_t *cluster_history_to_json(const struct clustering *clustering);
