#include "formats/kappa_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/json.h"

struct naming {
    const char *const *scorers, *const *classes;
    size_t scorer_count, class_count;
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

static json_t *put_count(json_t *object, const char *key, size_t count)
{
    return json_put(object, key, json_integer((json_int_t)count));
}

static json_t *put_figure(json_t *object, const char *key, struct figure figure)
{
    return json_put(object, key, figure_to_json(figure));
}

static json_t *weighted_to_json(const struct figure *figures)
{
    json_t *json = put_figure(json_object(), "linear", figures[WEIGHTS_LINEAR]);
    return put_figure(json, "quadratic", figures[WEIGHTS_QUADRATIC]);
}

static json_t *confusion_to_json(const size_t *cells, size_t classes, bool turned)
{
    json_t *rows = json_array();
    for (size_t a = 0; a < classes; a++) {
        json_t *row = json_array();
        for (size_t b = 0; b < classes; b++) {
            size_t count = cells[turned ? b * classes + a : a * classes + b];
            row = json_push(row, json_integer((json_int_t)count));
        }
        rows = json_push(rows, row);
    }
    return rows;
}

static json_t *put_pair(json_t *json, const struct kappa_pair *pair, bool turned)
{
    json = put_count(json, "items", pair->items);
    json = put_count(json, "units", pair->units);
    json = json_put(json, "cohen", kappa_to_json(pair->cohen));
    json = put_figure(json, "raw_agreement", pair->raw_agreement);
    if (pair->ordered) json = json_put(json, "weighted", weighted_to_json(pair->weighted));
    if (!pair->confusion) return json;
    return json_put(json, "confusion",
                    confusion_to_json(pair->confusion, pair->class_count, turned));
}

json_t *kappa_pair_into_json(json_t *object, const struct kappa_pair *pair)
{
    return put_pair(object, pair, false);
}

static json_t *pairs_to_json(const struct naming *naming, const struct kappa_pair *pairs)
{
    json_t *list = json_array();
    for (size_t i = 0; i < naming->scorer_count; i++) {
        for (size_t j = i + 1; j < naming->scorer_count; j++) {
            size_t a = naming->order[i], b = naming->order[j];
            json_t *json =
                json_pack("{s:s, s:s}", "a", naming->scorers[a], "b", naming->scorers[b]);
            list = json_push(list, put_pair(json, &pairs[kappa_pair_index(a, b)], a > b));
        }
    }
    return list;
}

static json_t *scorers_to_json(const struct naming *naming, const size_t *class_counts)
{
    json_t *list = json_array();
    for (size_t i = 0; i < naming->scorer_count; i++) {
        size_t scorer = naming->order[i];
        json_t *counts = json_object();
        for (size_t k = 0; k < naming->class_count; k++)
            counts = put_count(counts, naming->classes[k],
                               class_counts[scorer * naming->class_count + k]);
        json_t *json = json_pack("{s:s}", "name", naming->scorers[scorer]);
        list = json_push(list, json_put(json, "class_counts", counts));
    }
    return list;
}

static json_t *class_to_json(const struct naming *naming, const struct kappa_class *figures)
{
    json_t *json = json_put(json_object(), "fleiss", kappa_to_json(figures->fleiss));
    json = put_figure(json, "ac1", figures->ac1);
    json = put_figure(json, "raw_agreement", figures->raw_agreement);
    json = put_figure(json, "prevalence", figures->prevalence);
    json = put_figure(json, "positive_agreement", figures->positive_agreement);
    json = put_figure(json, "negative_agreement", figures->negative_agreement);
    return json_put(json, "pairs", pairs_to_json(naming, figures->pairs));
}

static int by_name(const void *left, const void *right, void *context)
{
    const struct naming *naming = context;
    return strcmp(naming->scorers[*(const size_t *)left], naming->scorers[*(const size_t *)right]);
}

/* The caller frees `order`. */
static bool sort_scorers(struct naming *naming)
{
    naming->order = calloc(naming->scorer_count + 1, sizeof(size_t));
    if (!naming->order) return false;
    for (size_t i = 0; i < naming->scorer_count; i++)
        naming->order[i] = i;
    qsort_r(naming->order, naming->scorer_count, sizeof(size_t), by_name, naming);
    return true;
}

json_t *kappa_report_to_json(const struct kappa_report *report, const char *const *scorer_names,
                             const char *const *class_names)
{
    size_t classes = report->class_count;
    struct naming naming = {scorer_names, class_names, report->scorer_count, classes, NULL};
    if (!sort_scorers(&naming)) return NULL;
    json_t *by_class = json_object();
    for (size_t k = 0; k < classes; k++)
        by_class = json_put(by_class, class_names[k], class_to_json(&naming, &report->classes[k]));
    json_t *json = put_count(json_object(), "items", report->items);
    json = put_count(json, "units", report->units);
    json = json_put(json, "ordered", json_boolean(report->ordered));
    json = json_put(json, "fleiss", kappa_to_json(report->fleiss));
    json = put_figure(json, "ac1", report->ac1);
    json = put_figure(json, "alpha", report->alpha);
    json = put_figure(json, "raw_agreement", report->raw_agreement);
    if (report->ordered) {
        json = json_put(json, "weighted", weighted_to_json(report->weighted));
        json = json_put(json, "ac2", weighted_to_json(report->ac2));
        json = put_figure(json, "ordinal_alpha", report->ordinal_alpha);
    }
    json = json_put(json, "classes", json_texts(class_names, classes));
    json = json_put(json, "confusion", confusion_to_json(report->confusion, classes, false));
    json = json_put(json, "scorers", scorers_to_json(&naming, report->class_counts));
    json = json_put(json, "pairs", pairs_to_json(&naming, report->pairs));
    free(naming.order);
    return json_put(json, "by_class", by_class);
}

json_t *class_accuracy_to_json(const struct class_accuracy *classes, const char *const *class_names,
                               size_t class_count)
{
    json_t *by_class = json_object();
    for (size_t k = 0; k < class_count; k++) {
        json_t *json = json_put(json_object(), "cohen", kappa_to_json(classes[k].cohen));
        json = put_figure(json, "raw_agreement", classes[k].raw_agreement);
        json = put_figure(json, "sensitivity", classes[k].sensitivity);
        json = put_figure(json, "specificity", classes[k].specificity);
        by_class = json_put(by_class, class_names[k], json);
    }
    return by_class;
}

static json_t *chance_to_json(const void *chances, size_t index)
{
    double chance = ((const double *)chances)[index];
    return isnan(chance) ? json_null() : json_real(chance);
}

static json_t *reader_to_json(const struct naming *naming, const struct reader_model *model,
                              size_t scorer)
{
    size_t classes = naming->class_count;
    json_t *by_class = json_object(), *confusion = json_array();
    for (size_t k = 0; k < classes; k++) {
        size_t at = scorer * classes + k;
        json_t *json = put_figure(json_object(), "sensitivity", model->sensitivity[at]);
        json = put_figure(json, "specificity", model->specificity[at]);
        by_class = json_put(by_class, naming->classes[k], json);
        confusion = json_push(confusion,
                              json_rows(model->confusion + at * classes, classes, chance_to_json));
    }
    json_t *json = json_pack("{s:s}", "scorer", naming->scorers[scorer]);
    return json_put(json_put(json, "by_class", by_class), "confusion", confusion);
}

static json_t *model_to_json(const struct naming *naming, const struct reader_model *model)
{
    json_t *prevalence = json_object(), *readers = json_array();
    for (size_t k = 0; k < naming->class_count; k++)
        prevalence = put_figure(prevalence, naming->classes[k], model->prevalence[k]);
    for (size_t i = 0; i < naming->scorer_count; i++)
        readers = json_push(readers, reader_to_json(naming, model, naming->order[i]));
    json_t *json = json_pack("{s:I, s:b, s:s?}", "iterations", (json_int_t)model->iterations,
                             "converged", model->converged, "caution", model->caution);
    return json_put(json_put(json, "prevalence", prevalence), "readers", readers);
}

static json_t *members_to_json(const struct naming *naming, const struct consensus_member *members)
{
    json_t *list = json_array();
    for (size_t i = 0; i < naming->scorer_count; i++) {
        const struct consensus_member *member = &members[naming->order[i]];
        json_t *json = json_pack("{s:s}", "scorer", naming->scorers[naming->order[i]]);
        json = put_count(json, "unresolved", member->unresolved);
        json = put_pair(json, &member->agreement, false);
        json =
            json_put(json, "by_class",
                     class_accuracy_to_json(member->classes, naming->classes, naming->class_count));
        list = json_push(list, json);
    }
    return list;
}

json_t *consensus_to_json(const struct consensus *consensus, const struct consensus_member *members,
                          const char *const *scorer_names, const char *const *class_names)
{
    size_t classes = consensus->class_count;
    struct naming naming = {scorer_names, class_names, consensus->scorer_count, classes, NULL};
    if (!sort_scorers(&naming)) return NULL;
    json_t *counts = json_object();
    for (size_t k = 0; k < classes; k++) {
        size_t count = 0;
        for (size_t i = 0; i < consensus->item_count; i++)
            count += consensus->classes[i] == k;
        counts = put_count(counts, class_names[k], count);
    }
    struct consensus_rule rule = consensus->rule;
    json_t *json =
        json_pack("{s:s, s:n}", "method", CONSENSUS_METHOD_NAMES[rule.method], "least_votes");
    if (rule.method == CONSENSUS_AT_LEAST) json = put_count(json, "least_votes", rule.least_votes);
    json = json_put(json, "classes", json_texts(class_names, classes));
    json = put_count(json, "resolved", consensus->resolved);
    json = put_count(json, "unresolved", consensus->unresolved);
    json = json_put(json, "class_counts", counts);
    json = json_put(json, "members", members_to_json(&naming, members));
    if (consensus->model) json = json_put(json, "model", model_to_json(&naming, consensus->model));
    free(naming.order);
    return json;
}

json_t *consensus_item_into_json(json_t *object, const struct consensus *consensus, size_t item,
                                 const char *const *class_names)
{
    size_t k = consensus->classes[item], classes = consensus->class_count;
    object = json_put(object, "class",
                      k == CONSENSUS_UNRESOLVED ? json_null() : json_string(class_names[k]));
    return json_put(object, "support",
                    json_rows(consensus->support + item * classes, classes, chance_to_json));
}

static json_t *size_to_json(const void *sizes, size_t index)
{
    const struct panel_size *size = (const struct panel_size *)sizes + index;
    json_t *json = put_count(json_object(), "readers", size->readers);
    json = json_put(json, "kappa", kappa_to_json(size->kappa));
    json = put_figure(json, "raw_agreement", size->raw_agreement);
    json = put_figure(json, "unresolved", size->unresolved);
    return put_figure(json, "matches_panel", size->matches_panel);
}

json_t *panel_curve_to_json(const struct panel_curve *curve)
{
    json_t *json =
        put_count(put_count(json_object(), "items", curve->items), "units", curve->units);
    return json_put(json, "sizes", json_rows(curve->sizes, curve->size_count, size_to_json));
}

json_t *group_comparison_to_json(const struct group_comparison *comparison, const char *first_name,
                                 const char *second_name)
{
    json_t *json = json_pack("{s:s, s:s}", "a", first_name, "b", second_name);
    json = put_count(json, "readers_a", comparison->readers[0]);
    json = put_count(json, "readers_b", comparison->readers[1]);
    json = json_put(json, "within_a", kappa_to_json(comparison->within[0]));
    json = json_put(json, "within_b", kappa_to_json(comparison->within[1]));
    json = json_put(json, "between", kappa_to_json(comparison->between));
    return put_figure(json, "difference", comparison->difference);
}
