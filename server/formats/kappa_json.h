/* kappa_json.h: agreement figures as JSON. Each gives a new reference, or NULL without memory. */
#pragma once

#include <jansson.h>

#include "agreement/kappa.h"

/* {"value", "low": null, "high": null}, or {"value": null, "reason"}. */
json_t *figure_to_json(struct figure figure);

/* The same, with "strength" beside a value. For Cohen's and Fleiss' kappa only. */
json_t *kappa_to_json(struct figure kappa);

/* The names are UTF-8, distinct, and indexed as in the report. Scorers and pairs come out sorted
 * by name, classes in the order given. */
json_t *kappa_report_to_json(const struct kappa_report *report, const char *const *scorer_names,
                             const char *const *class_names);
