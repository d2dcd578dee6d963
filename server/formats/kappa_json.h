/* kappa_json.h: agreement figures as JSON. Each gives a new reference, or NULL without memory. */
#pragma once

#include <jansson.h>

#include "agreement/consensus.h"
#include "agreement/groups.h"
#include "agreement/panel_size.h"

/* {"value", "low", "high"}, with "interval_reason" where an interval was sought in vain; or
 * {"value": null, "reason"}. */
json_t *figure_to_json(struct figure figure);

/* The same, with "strength" beside a value. For Cohen's and Fleiss' kappa only. */
json_t *kappa_to_json(struct figure kappa);

/* The names are UTF-8, distinct, and indexed as in the report. Scorers and pairs come out sorted
 * by name, classes in the order given. */
json_t *kappa_report_to_json(const struct kappa_report *report, const char *const *scorer_names,
                             const char *const *class_names);

/* Adds "items", "units", "cohen", "raw_agreement", and where the pair has them "weighted" and
 * "confusion", to `object`, whose reference it takes. */
json_t *kappa_pair_into_json(json_t *object, const struct kappa_pair *pair);

/* {CLASS: {"cohen", "raw_agreement", "sensitivity", "specificity"}} */
json_t *class_accuracy_to_json(const struct class_accuracy *classes, const char *const *class_names,
                               size_t class_count);

/* All but the list of items, which the caller names: see consensus_item_into_json(). */
json_t *consensus_to_json(const struct consensus *consensus, const struct consensus_member *members,
                          const char *const *scorer_names, const char *const *class_names);

/* Adds "class" (null if unresolved) and "support" to `object`, whose reference it takes. */
json_t *consensus_item_into_json(json_t *object, const struct consensus *consensus, size_t item,
                                 const char *const *class_names);

json_t *panel_curve_to_json(const struct panel_curve *curve);

json_t *group_comparison_to_json(const struct group_comparison *comparison, const char *first_name,
                                 const char *second_name);
