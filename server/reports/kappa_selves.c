/* Each reader against themselves: on their repeats, or in another trial. First rounds only. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/parts.h"

/* Pairs of answers, whose items are those of the trial's own ballot. */
struct rereadings {
    struct second_reading *items;
    size_t count, class_count;
    bool ordered;
    bool *listed; /* By scorer; NULL for all. */
};

static enum eeg_status list_selves(struct call *call, const struct trial_votes *votes,
                                   const struct rereadings *pairs, struct resampling resampling,
                                   json_t **list)
{
    struct two_classes *own;
    CALL_ALLOCATE(call, own, pairs->count);
    for (size_t s = 0; s < votes->scorer_count; s++) {
        if (pairs->listed && !pairs->listed[s]) continue;
        struct readings readings = {own, 0, pairs->class_count, pairs->ordered};
        for (size_t i = 0; i < pairs->count; i++) {
            const struct second_reading *pair = &pairs->items[i];
            if (pair->scorer != s) continue;
            own[readings.count++] =
                (struct two_classes){(int64_t)votes->ballot.items[pair->item].unit,
                                     pair->first_class, pair->second_class};
        }
        struct kappa_pair self;
        EEG_TRY(readings_compare(&call->arena, &readings, resampling, &self, NULL, &call->err));
        json_t *named = json_pack("{s:s}", "scorer", votes->scorer_names[s]);
        *list = json_push(*list, kappa_pair_into_json(named, &self));
    }
    return EEG_OK;
}

enum eeg_status put_repeats(struct call *call, const struct trial_votes *votes,
                            struct resampling resampling, json_t **json)
{
    struct rereadings pairs = {votes->repeats, votes->repeat_count, votes->classes.count,
                               votes->trial.ordered, NULL};
    json_t *list = json_array();
    enum eeg_status status = EEG_OK;
    if (votes->trial.repeat_fraction > 0 && !trial_takes_marks(&votes->trial))
        status = list_selves(call, votes, &pairs, resampling, &list);
    *json = json_put(*json, "repeats", list);
    return status;
}

/* Channels are told apart by their signals, since one trace has several names. */
static int compare_places(const struct item_place *a, const struct item_place *b)
{
    if (a->recording_id != b->recording_id) return compare_ids(&a->recording_id, &b->recording_id);
    if (a->start_us != b->start_us) return compare_ids(&a->start_us, &b->start_us);
    if (a->duration_us != b->duration_us) return compare_ids(&a->duration_us, &b->duration_us);
    if (a->has_span != b->has_span) return a->has_span - b->has_span;
    return strcmp(a->signals ? a->signals : "", b->signals ? b->signals : "");
}

static int by_place(const void *left, const void *right, void *context)
{
    const struct voted_item *items = context;
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    int order = compare_places(&items[a].place, &items[b].place);
    return order ? order : (a > b) - (a < b);
}

static enum eeg_status order_by_place(struct call *call, const struct ballot *ballot,
                                      size_t **order)
{
    CALL_ALLOCATE(call, *order, ballot->item_count);
    for (size_t i = 0; i < ballot->item_count; i++)
        (*order)[i] = i;
    qsort_r(*order, ballot->item_count, sizeof **order, by_place, ballot->items);
    return EEG_OK;
}

struct comparison {
    const struct trial_votes *own;
    struct trial_votes other;
    const char **class_names; /* This trial's, then those that only the other has. */
    size_t *class_of;         /* For each of the other's classes, its index there. */
    size_t shared_items;
    struct rereadings pairs;
};

static enum eeg_status match_names(struct call *call, struct comparison *both)
{
    const struct trial_votes *own = both->own, *other = &both->other;
    struct rereadings *pairs = &both->pairs;
    CALL_ALLOCATE(call, both->class_names, own->classes.count + other->classes.count);
    CALL_ALLOCATE(call, both->class_of, other->classes.count);
    CALL_ALLOCATE(call, pairs->listed, own->scorer_count);
    for (; pairs->class_count < own->classes.count; pairs->class_count++)
        both->class_names[pairs->class_count] = own->class_names[pairs->class_count];
    pairs->ordered =
        own->trial.ordered && other->trial.ordered && own->classes.count == other->classes.count;
    for (size_t k = 0; k < other->classes.count; k++) {
        size_t at = 0;
        while (at < own->classes.count &&
               strcasecmp(own->class_names[at], other->class_names[k]) != 0)
            at++;
        if (at == own->classes.count) {
            at = pairs->class_count++;
            both->class_names[at] = other->class_names[k];
        }
        both->class_of[k] = at;
        pairs->ordered = pairs->ordered && at == k;
    }
    for (size_t s = 0; s < own->scorer_count; s++)
        for (size_t t = 0; t < other->scorer_count; t++)
            if (own->scorers[s].id == other->scorers[t].id) pairs->listed[s] = true;
    return EEG_OK;
}

static void pair_votes(struct comparison *both, size_t own_item, size_t other_item)
{
    const struct ballot *own = &both->own->first_round, *other = &both->other.first_round;
    for (size_t i = 0; i < own->items[own_item].vote_count; i++) {
        const struct kappa_vote *now = &own->votes[own->items[own_item].first_vote + i];
        for (size_t j = 0; j < other->items[other_item].vote_count; j++) {
            const struct kappa_vote *then = &other->votes[other->items[other_item].first_vote + j];
            if (both->own->scorers[now->scorer].id != both->other.scorers[then->scorer].id)
                continue;
            both->pairs.items[both->pairs.count++] = (struct second_reading){
                own_item, now->scorer, both->class_of[then->class_index], now->class_index};
        }
    }
    both->shared_items++;
}

static enum eeg_status match_items(struct call *call, struct comparison *both)
{
    const struct ballot *own = &both->own->first_round, *other = &both->other.first_round;
    size_t *own_order, *other_order;
    EEG_TRY(order_by_place(call, own, &own_order));
    EEG_TRY(order_by_place(call, other, &other_order));
    CALL_ALLOCATE(call, both->pairs.items, own->vote_count);
    for (size_t i = 0, j = 0; i < own->item_count && j < other->item_count;) {
        int order =
            compare_places(&own->items[own_order[i]].place, &other->items[other_order[j]].place);
        if (order == 0) pair_votes(both, own_order[i], other_order[j]);
        i += order <= 0;
        j += order >= 0;
    }
    return EEG_OK;
}

enum eeg_status put_against(struct call *call, const struct trial_votes *votes, int64_t other_id,
                            struct resampling resampling, json_t **json)
{
    struct comparison both = {.own = votes};
    struct vote_query query = {0};
    /* Against the trial that its items came from, the same clusters serve. */
    if (votes->clustering && votes->clustering->trial_id == other_id)
        query.clustering_id = votes->clustering->id;
    EEG_TRY(load_votes(call, other_id, &query, &both.other));
    EEG_TRY(match_names(call, &both));
    EEG_TRY(match_items(call, &both));
    json_t *list = json_array();
    enum eeg_status status = list_selves(call, votes, &both.pairs, resampling, &list);
    *json =
        json_put(*json, "against",
                 json_pack("{s:I, s:s, s:I, s:o, s:o}", "trial_id", (json_int_t)other_id, "trial",
                           both.other.trial.name, "items", (json_int_t)both.shared_items, "classes",
                           json_texts(both.class_names, both.pairs.class_count), "scorers", list));
    return status;
}
