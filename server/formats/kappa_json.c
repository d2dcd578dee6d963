#include "formats/kappa_json.h"

#include <stdlib.h>
#include <string.h>

#include "formats/json.h"

struct naming {
    const struct kappa_report *report;
    const char *const *scorers, *const *classes;
    size_t *order; /* Scorers, by name. */
};

json_t *figure_to_json(struct figure figure)
{
    if (figure.reason) return json_pack("{s:n, s:s}", "value", "reason", figure.reason);
    if (figure.has_interval)
        return json_pack("{s:f, s:f, s:f}", "value", figure.value, "low", figure.low, "high",
                         figure.high);
    return json_pack("{s:f, s:n, s:n, s:s*}", "value", figure.value, "low", "high",
                     "interval_reason", figure.interval_reason);
}

json_t *kappa_to_json(struct figure kappa)
{
    json_t *json = figure_to_json(kappa);
    if (kappa.reason) return json;
    return json_put(json, "strength", json_string(kappa_strength(kappa.value)));
}

static json_t *pairs_to_json(const struct naming *naming, const struct kappa_pair *pairs)
{
    json_t *list = json_array();
    for (size_t i = 0; i < naming->report->scorer_count; i++) {
        for (size_t j = i + 1; j < naming->report->scorer_count; j++) {
            size_t a = naming->order[i], b = naming->order[j];
            const struct kappa_pair *pair = &pairs[kappa_pair_index(a, b)];
            json_t *json = json_pack("{s:s, s:s, s:I}", "a", naming->scorers[a], "b",
                                     naming->scorers[b], "items", (json_int_t)pair->items);
            json = json_put(json, "cohen", kappa_to_json(pair->cohen));
            json = json_put(json, "raw_agreement", figure_to_json(pair->raw_agreement));
            list = json_push(list, json);
        }
    }
    return list;
}

static json_t *scorers_to_json(const struct naming *naming)
{
    const struct kappa_report *report = naming->report;
    json_t *list = json_array();
    for (size_t i = 0; i < report->scorer_count; i++) {
        size_t scorer = naming->order[i];
        const size_t *votes = &report->class_counts[scorer * report->class_count];
        json_t *counts = json_object();
        for (size_t k = 0; k < report->class_count; k++)
            counts = json_put(counts, naming->classes[k], json_integer((json_int_t)votes[k]));
        json_t *json = json_pack("{s:s}", "name", naming->scorers[scorer]);
        list = json_push(list, json_put(json, "class_counts", counts));
    }
    return list;
}

static json_t *class_to_json(const struct naming *naming, const struct kappa_class *figures)
{
    json_t *json = json_put(json_object(), "fleiss", kappa_to_json(figures->fleiss));
    json = json_put(json, "prevalence", figure_to_json(figures->prevalence));
    json = json_put(json, "positive_agreement", figure_to_json(figures->positive_agreement));
    json = json_put(json, "negative_agreement", figure_to_json(figures->negative_agreement));
    return json_put(json, "pairs", pairs_to_json(naming, figures->pairs));
}

static int by_name(const void *left, const void *right, void *context)
{
    const struct naming *naming = context;
    return strcmp(naming->scorers[*(const size_t *)left], naming->scorers[*(const size_t *)right]);
}

json_t *kappa_report_to_json(const struct kappa_report *report, const char *const *scorer_names,
                             const char *const *class_names)
{
    struct naming naming = {report, scorer_names, class_names,
                            calloc(report->scorer_count + 1, sizeof(size_t))};
    if (!naming.order) return NULL;
    for (size_t i = 0; i < report->scorer_count; i++)
        naming.order[i] = i;
    qsort_r(naming.order, report->scorer_count, sizeof(size_t), by_name, &naming);

    json_t *classes = json_array(), *by_class = json_object();
    for (size_t k = 0; k < report->class_count; k++) {
        classes = json_push(classes, json_string(class_names[k]));
        by_class = json_put(by_class, class_names[k], class_to_json(&naming, &report->classes[k]));
    }
    json_t *json = json_pack("{s:I}", "items", (json_int_t)report->items);
    json = json_put(json, "fleiss", kappa_to_json(report->fleiss));
    json = json_put(json, "ac1", figure_to_json(report->ac1));
    json = json_put(json, "alpha", figure_to_json(report->alpha));
    json = json_put(json, "raw_agreement", figure_to_json(report->raw_agreement));
    json = json_put(json, "classes", classes);
    json = json_put(json, "scorers", scorers_to_json(&naming));
    json = json_put(json, "pairs", pairs_to_json(&naming, report->pairs));
    free(naming.order);
    return json_put(json, "by_class", by_class);
}
