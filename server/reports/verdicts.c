/* The reports on each item's votes, on the consensus, and on how large a panel must be. */
#include <stdlib.h>

#include "base/clock.h"
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/parts.h"

struct verdicts {
    const struct trial_votes *votes;
    struct consensus consensus;
    double *disputes; /* By item. */
    size_t *order;
    json_t *class_numbers; /* Shared by all votes, of which there may be millions. */
};

json_t *rule_to_json(struct consensus_rule rule)
{
    return json_pack("{s:s, s:o}", "method", CONSENSUS_METHOD_NAMES[rule.method], "least_votes",
                     rule.method == CONSENSUS_AT_LEAST ? json_integer((json_int_t)rule.least_votes)
                                                       : json_null());
}

static json_t *time_to_json(const struct item_place *place, int64_t us)
{
    return place->has_span ? json_real(us_to_seconds(us)) : json_null();
}

static json_t *verdict_to_json(const void *context, size_t index)
{
    const struct verdicts *verdicts = context;
    const struct voted_item *item = &verdicts->votes->ballot.items[index];
    const struct item_place *place = &item->place;
    json_t *json = json_pack(
        "{s:I, s:I, s:o, s:o, s:s?, s:s?, s:b, s:I}", "id", (json_int_t)place->id, "recording_id",
        (json_int_t)place->recording_id, "start", time_to_json(place, place->start_us), "duration",
        time_to_json(place, place->duration_us), "channel", place->channel, "montage",
        place->montage, "adjudicated", item->ruling != NO_CLASS, "round", (json_int_t)item->round);
    return consensus_item_into_json(json, &verdicts->consensus, index,
                                    verdicts->votes->class_names);
}

static json_t *matrix_row_to_json(const void *context, size_t rank)
{
    const struct verdicts *verdicts = context;
    const struct ballot *ballot = &verdicts->votes->ballot;
    size_t index = verdicts->order[rank];
    size_t next = ballot->items[index].first_vote, end = next + ballot->items[index].vote_count;
    json_t *row = json_array();
    for (size_t s = 0; s < verdicts->votes->scorer_count; s++) {
        json_t *cell = json_null();
        if (next < end && ballot->votes[next].scorer == s)
            cell = json_array_get(verdicts->class_numbers, ballot->votes[next++].class_index);
        row = json_push(row, json_incref(cell));
    }
    double dispute = verdicts->disputes[index];
    json_t *json = json_put(verdict_to_json(verdicts, index), "votes", row);
    return json_put(json, "dispute", dispute < 0 ? json_null() : json_real(dispute));
}

/* Of equals, the one with more votes, then the earlier. */
static int most_disputed_first(const void *left, const void *right, void *context)
{
    const struct verdicts *verdicts = context;
    const struct voted_item *items = verdicts->votes->ballot.items;
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    if (verdicts->disputes[a] != verdicts->disputes[b])
        return verdicts->disputes[a] > verdicts->disputes[b] ? -1 : 1;
    if (items[a].vote_count != items[b].vote_count)
        return items[a].vote_count > items[b].vote_count ? -1 : 1;
    return (a > b) - (a < b);
}

static json_t *index_to_json(const void *context, size_t index)
{
    (void)context;
    return json_integer((json_int_t)index);
}

static json_t *colour_to_json(const void *classes, size_t index)
{
    return json_string(((const struct trial_class *)classes)[index].colour);
}

enum eeg_status items_of_votes(struct call *call, const struct trial_votes *votes,
                               const struct report_request *request, json_t **json)
{
    struct verdicts verdicts = {.votes = votes};
    struct resampling none = {.seed = request->resampling.seed};
    size_t count = votes->ballot.item_count, classes = votes->classes.count, disputed = 0;
    *json = NULL;
    EEG_TRY(trial_consensus(call, votes, request->rule, none, &verdicts.consensus));
    CALL_ALLOCATE(call, verdicts.disputes, count);
    CALL_ALLOCATE(call, verdicts.order, count);
    for (size_t i = 0; i < count; i++) {
        verdicts.order[i] = i;
        verdicts.disputes[i] = item_dispute(&votes->ballot, i);
        disputed += verdicts.disputes[i] > 0;
    }
    qsort_r(verdicts.order, count, sizeof *verdicts.order, most_disputed_first, &verdicts);
    size_t listed =
        request->limit >= 0 && (size_t)request->limit < count ? (size_t)request->limit : count;

    verdicts.class_numbers = json_rows(NULL, classes, index_to_json);
    *json = rule_to_json(verdicts.consensus.rule);
    *json = json_put(*json, "classes", json_texts(votes->class_names, classes));
    *json = json_put(*json, "colours", json_rows(votes->classes.items, classes, colour_to_json));
    *json = json_put(*json, "scorers", json_texts(votes->scorer_names, votes->scorer_count));
    *json = json_put(*json, "total", json_integer((json_int_t)count));
    *json = json_put(*json, "disputed", json_integer((json_int_t)disputed));
    *json = json_put(*json, "items", json_rows(&verdicts, listed, matrix_row_to_json));
    json_decref(verdicts.class_numbers);
    json_t *settings = json_put(rule_to_json(verdicts.consensus.rule), "limit",
                                request->limit < 0 ? json_null() : json_integer(request->limit));
    return finish_json(call, put_context(call, "items", votes, none, settings, json), json);
}

enum eeg_status consensus_of_votes(struct call *call, const struct trial_votes *votes,
                                   const struct report_request *request, json_t **json)
{
    struct verdicts verdicts = {.votes = votes};
    struct kappa_table blind;
    struct consensus_member *members;
    struct resampling resampling = request->resampling;
    *json = NULL;
    EEG_TRY(trial_consensus(call, votes, request->rule, resampling, &verdicts.consensus));
    /* Later votes and rulings were given in sight of the member's own. */
    EEG_TRY(ballot_table(call, votes, &votes->first_round, &blind));
    EEG_TRY(consensus_members(&call->arena, &blind, verdicts.consensus.rule, resampling, &members,
                              &call->err));
    json_int_t adjudicated = 0;
    for (size_t i = 0; i < votes->ballot.item_count; i++)
        adjudicated += votes->ballot.items[i].ruling != NO_CLASS;
    *json =
        consensus_to_json(&verdicts.consensus, members, votes->scorer_names, votes->class_names);
    *json = json_put(*json, "adjudicated", json_integer(adjudicated));
    if (request->limit < 0)
        *json = json_put(*json, "items",
                         json_rows(&verdicts, votes->ballot.item_count, verdict_to_json));
    json_t *settings = rule_to_json(verdicts.consensus.rule);
    return finish_json(call, put_context(call, "consensus", votes, resampling, settings, json),
                       json);
}

enum eeg_status panel_size_of_votes(struct call *call, const struct trial_votes *votes,
                                    const struct report_request *request, json_t **json)
{
    struct kappa_table table;
    struct panel_curve curve;
    struct resampling resampling = request->resampling;
    *json = NULL;
    EEG_TRY(ballot_table(call, votes, &votes->ballot, &table));
    EEG_TRY(panel_curve_from_table(&call->arena, &table, resampling, &curve, &call->err));
    *json = panel_curve_to_json(&curve);
    return finish_json(
        call, put_context(call, "panel-size", votes, resampling, json_object(), json), json);
}

enum eeg_status report_items(struct call *call, int64_t trial_id,
                             const struct report_request *request, json_t **json)
{
    return report_on_votes(call, trial_id, "view_items", items_of_votes, request, json);
}

enum eeg_status report_consensus(struct call *call, int64_t trial_id,
                                 const struct report_request *request, json_t **json)
{
    return report_on_votes(call, trial_id, "view_consensus", consensus_of_votes, request, json);
}

enum eeg_status report_panel_size(struct call *call, int64_t trial_id,
                                  const struct report_request *request, json_t **json)
{
    return report_on_votes(call, trial_id, "view_panel_size", panel_size_of_votes, request, json);
}
