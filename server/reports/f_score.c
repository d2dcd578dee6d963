#include "reports/f_score.h"

#include <stdlib.h>
#include <strings.h>

#include "base/clock.h"
#include "base/text.h"
#include "formats/json.h"
#include "formats/kappa_json.h"
#include "reports/f_tally.h"
#include "reports/not_blind.h"
#include "reports/provenance.h"
#include "study/blinding.h"
#include "study/training.h"

const char *const f_split_names[6] = {"none", "class", "montage", "channel", "dataset", "group"};

enum { DEFAULT_SHIFTS = 10 };

static const size_t NO_GROUP = SIZE_MAX;

struct f_score_request f_score_request_default(void)
{
    return (struct f_score_request){
        .rule = match_rule_default(MATCH_EDGE),
        .shifts = DEFAULT_SHIFTS,
        .resampling = {BOOTSTRAP_DEFAULT_SEED, BOOTSTRAP_DEFAULT_RESAMPLES}};
}

/* The functions below give NULL without memory, or after a failure that they keep in `status`. */
struct writer {
    struct call *call;
    const struct f_tally *tally;
    enum eeg_status status;
    const char **group_names; /* In order of name. */
    size_t group_count;
    size_t *group_of;       /* By scorer. Machines have NO_GROUP. */
    struct match_rows pool; /* Room for the rows of any one table. */
};

/* How many rows come before this cell. */
static size_t rows_before(struct match_rows rows, size_t table, size_t a, size_t b)
{
    size_t low = 0, high = rows.count;
    while (low < high) {
        const struct match_row *row = &rows.items[(low + high) / 2];
        bool before = row->table != table ? row->table < table
                      : row->a != a       ? row->a < a
                                          : row->b < b;
        if (before)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low;
}

static struct match_rows rows_of(const struct writer *writer, size_t table, size_t a, size_t b)
{
    struct match_rows all = writer->tally->rows;
    size_t first = rows_before(all, table, a, b), end = rows_before(all, table, a, b + 1);
    return (struct match_rows){end > first ? all.items + first : NULL, end - first};
}

static struct f_figures figures_of(struct writer *writer, size_t table, size_t a, size_t b)
{
    struct f_figures figures = {0};
    if (writer->status == EEG_OK)
        writer->status = f_of_pair(rows_of(writer, table, a, b), writer->tally->request->resampling,
                                   &figures, &writer->call->err);
    return figures;
}

static json_t *chance_to_json(const struct writer *writer, struct figure f, double chance)
{
    return f.reason || writer->tally->request->shifts == 0 ? json_null() : json_real(chance);
}

static json_t *put_figures(const struct writer *writer, json_t *json,
                           const struct f_figures *figures)
{
    json = json_put(json, "precision", figure_to_json(figures->score.precision));
    json = json_put(json, "recall", figure_to_json(figures->score.recall));
    json = json_put(json, "f", figure_to_json(figures->score.f));
    return json_put(json, "chance", chance_to_json(writer, figures->score.f, figures->chance));
}

/* Reword the reasons, which are a pair's: with nothing in common, or no marks of a, b or both. */
static void give_reasons(struct f_figures *figures, const char *const reasons[4])
{
    struct figure *each[] = {&figures->score.precision, &figures->score.recall, &figures->score.f};
    for (size_t i = 0; i < COUNT_OF(each); i++)
        if (each[i]->reason) each[i]->reason = reasons[figures->total.recordings ? i + 1 : 0];
}

static json_t *pair_to_json(struct writer *writer, size_t table, size_t a, size_t b)
{
    const struct f_tally *tally = writer->tally;
    struct f_figures figures = figures_of(writer, table, a, b);
    size_t recordings = tally->request->split == F_BY_DATASET && table != F_PAIRS
                            ? figures.total.recordings
                            : rows_of(writer, F_PAIRS, a, b).count;
    json_t *json =
        json_pack("{s:s, s:s, s:s, s:I, s:I, s:I}", "a", tally->sides[a].name, "b",
                  tally->sides[b].name, "match", match_kind_names[f_kind_of_pair(tally, a, b)],
                  "recordings", (json_int_t)recordings, "marks_a",
                  (json_int_t)figures.total.marks_a, "marks_b", (json_int_t)figures.total.marks_b);
    return put_figures(writer, json, &figures);
}

static bool are_in(const struct writer *writer, size_t group, size_t a, size_t b)
{
    return group == NO_GROUP || (writer->group_of[a] == group && writer->group_of[b] == group);
}

/* Those of one group, or with NO_GROUP all. */
static json_t *pairs_to_json(struct writer *writer, size_t table, size_t group)
{
    json_t *list = json_array();
    for (size_t a = 0; a < writer->tally->scorer_count; a++)
        for (size_t b = a + 1; b < writer->tally->scorer_count; b++)
            if (are_in(writer, group, a, b) &&
                (table == F_PAIRS || rows_of(writer, table, a, b).count > 0))
                list = json_push(list, pair_to_json(writer, table, a, b));
    return list;
}

/* Fill the pool with the table's rows for pairs of readers. Counts, by kind, those with marks. */
static void pool_readers(struct writer *writer, size_t table, size_t group, size_t pairs[2])
{
    const struct f_tally *tally = writer->tally;
    writer->pool.count = 0;
    for (size_t a = 0; a < tally->scorer_count; a++) {
        for (size_t b = a + 1; b < tally->scorer_count; b++) {
            if (tally->sides[a].machine || tally->sides[b].machine || !are_in(writer, group, a, b))
                continue;
            struct match_rows rows = rows_of(writer, table, a, b);
            size_t marks = 0;
            for (size_t i = 0; i < rows.count; i++) {
                marks += rows.items[i].counts.marks_a + rows.items[i].counts.marks_b;
                writer->pool.items[writer->pool.count++] = rows.items[i];
            }
            pairs[f_kind_of_pair(tally, a, b)] += marks > 0;
        }
    }
}

static json_t *overall_to_json(struct writer *writer, size_t table, size_t group)
{
    const struct f_tally *tally = writer->tally;
    size_t pairs[2] = {0};
    struct f_pooled pooled = {0};
    pool_readers(writer, table, group, pairs);
    if (writer->status == EEG_OK)
        writer->status = f_of_pool(writer->pool, tally->units.count, tally->request->resampling,
                                   &pooled, &writer->call->err);
    const char *kind = match_kind_names[pairs[MATCH_TIME] ? MATCH_TIME : tally->request->rule.kind];
    return json_pack(
        "{s:s, s:I, s:o, s:o}", "match", pairs[MATCH_TIME] && pairs[MATCH_EDGE] ? "mixed" : kind,
        "pairs", (json_int_t)pairs[MATCH_EDGE] + (json_int_t)pairs[MATCH_TIME], "f",
        figure_to_json(pooled.f), "chance", chance_to_json(writer, pooled.f, pooled.chance));
}

static json_t *consensus_rows_to_json(struct writer *writer)
{
    static const char *const reasons[] = {
        "A consensus of the others needs a recording that three readers have finished.",
        "The scorer has no mark that counts.", "The others agree on no event.",
        "The scorer has no mark that counts, and the others agree on no event."};
    const struct f_tally *tally = writer->tally;
    json_t *list = json_array();
    for (size_t i = 0; tally->with_consensus && i < tally->scorer_count; i++) {
        struct f_figures figures = figures_of(writer, F_CONSENSUS, i, i);
        const struct match_counts *total = &figures.total;
        give_reasons(&figures, reasons);
        json_t *json =
            json_pack("{s:s, s:s, s:I, s:I, s:I, s:I}", "scorer", tally->sides[i].name, "match",
                      match_kind_names[f_kind_against_panel(tally, i)], "recordings",
                      (json_int_t)total->recordings, "marks", (json_int_t)total->marks_a, "events",
                      (json_int_t)total->marks_b, "unresolved", (json_int_t)total->unresolved);
        list = json_push(list, put_figures(writer, json, &figures));
    }
    return list;
}

static json_t *selves_to_json(struct writer *writer)
{
    static const char *const reasons[] = {
        "The scorer has finished no recording in both trials.",
        "The scorer marked nothing in this trial on the recordings compared.",
        "The scorer marked nothing in the other trial on the recordings compared.",
        "The scorer marked nothing in either trial on the recordings compared."};
    const struct f_tally *tally = writer->tally;
    json_t *list = json_array();
    for (size_t i = 0; i < tally->scorer_count; i++) {
        size_t then = tally->scorer_count + i;
        if (!tally->sides[then].present) continue;
        struct f_figures figures = figures_of(writer, F_SELVES, i, i);
        const struct match_counts *total = &figures.total;
        give_reasons(&figures, reasons);
        json_t *json =
            json_pack("{s:s, s:s, s:I, s:I, s:I}", "scorer", tally->sides[i].name, "match",
                      match_kind_names[f_kind_of_pair(tally, i, then)], "recordings",
                      (json_int_t)total->recordings, "marks", (json_int_t)total->marks_a,
                      "earlier_marks", (json_int_t)total->marks_b);
        list = json_push(list, put_figures(writer, json, &figures));
    }
    return json_pack("{s:I, s:o}", "trial_id", (json_int_t)tally->request->against, "scorers",
                     list);
}

static json_t *stratum_to_json(struct writer *writer, struct f_stratum stratum, size_t table,
                               size_t group)
{
    json_t *json =
        json_pack("{s:s?, s:I}", "name", stratum.name, "marks", (json_int_t)stratum.marks);
    json = json_put(json, "overall", overall_to_json(writer, table, group));
    return json_put(json, "pairs", pairs_to_json(writer, table, group));
}

static json_t *comparisons_to_json(struct writer *writer)
{
    const struct f_tally *tally = writer->tally;
    struct f_groups groups = {writer->group_of, tally->scorer_count, tally->units.count, 0, 0};
    json_t *list = json_array();
    pool_readers(writer, F_PAIRS, NO_GROUP, (size_t[2]){0});
    for (; groups.first < writer->group_count; groups.first++) {
        for (groups.second = groups.first + 1; groups.second < writer->group_count;
             groups.second++) {
            struct f_group_comparison found = {0};
            if (writer->status == EEG_OK)
                writer->status = f_compare_groups(writer->pool, &groups, tally->request->resampling,
                                                  &found, &writer->call->err);
            list = json_push(
                list, json_pack("{s:s, s:s, s:o, s:o, s:o}", "a", writer->group_names[groups.first],
                                "b", writer->group_names[groups.second], "between",
                                figure_to_json(found.between.f), "between_chance",
                                chance_to_json(writer, found.between.f, found.between.chance),
                                "difference", figure_to_json(found.difference)));
        }
    }
    return list;
}

/* Those without a name come last. */
static int by_stratum_name(const void *left, const void *right, void *strata)
{
    const char *a = ((const struct f_stratum *)strata)[*(const size_t *)left].name;
    const char *b = ((const struct f_stratum *)strata)[*(const size_t *)right].name;
    return a && b ? strcasecmp(a, b) : !a - !b;
}

static json_t *split_to_json(struct writer *writer)
{
    const struct f_tally *tally = writer->tally;
    bool by_group = tally->request->split == F_BY_GROUP;
    size_t *order = ARENA_NEW(&writer->call->arena, size_t, tally->stratum_count);
    if (!order) return NULL;
    for (size_t i = 0; i < tally->stratum_count; i++)
        order[i] = i;
    qsort_r(order, tally->stratum_count, sizeof *order, by_stratum_name, tally->strata);
    json_t *strata = json_array();
    for (size_t i = 0; i < tally->stratum_count; i++)
        strata = json_push(strata, stratum_to_json(writer, tally->strata[order[i]],
                                                   F_STRATA + order[i], NO_GROUP));
    for (size_t group = 0; by_group && group < writer->group_count; group++) {
        struct f_stratum stratum = {.name = writer->group_names[group]};
        for (size_t i = 0; i < tally->scorer_count; i++)
            if (writer->group_of[i] == group) stratum.marks += tally->sides[i].marks;
        strata = json_push(strata, stratum_to_json(writer, stratum, F_PAIRS, group));
    }
    return json_pack("{s:s, s:o, s:o}", "by", f_split_names[tally->request->split], "strata",
                     strata, "comparisons", by_group ? comparisons_to_json(writer) : json_array());
}

static json_t *scorer_to_json(const void *context, size_t index)
{
    const struct writer *writer = context;
    const struct f_side *side = &writer->tally->sides[index];
    size_t group = writer->group_of[index];
    return json_pack("{s:s, s:s, s:s?, s:I, s:I, s:I, s:I}", "name", side->name, "kind", side->kind,
                     "group", group == NO_GROUP ? NULL : writer->group_names[group], "recordings",
                     (json_int_t)side->recordings, "marks", (json_int_t)side->marks, "timed_marks",
                     (json_int_t)side->timed_marks, "unfinished_marks",
                     (json_int_t)side->unfinished_marks);
}

static json_t *settings_to_json(const struct f_tally *tally, bool all)
{
    const struct match_rule *rule = &tally->request->rule;
    bool by_time = all || rule->kind == MATCH_TIME;
    for (size_t i = 0; i < tally->side_count; i++)
        by_time |= tally->sides[i].by_time;
    json_t *json =
        !all && rule->kind == MATCH_TIME
            ? json_object()
            : json_pack("{s:f, s:f, s:s}", "delta", rule->edge.delta, "omega", rule->edge.omega,
                        "polarity", polarity_names[rule->edge.polarity]);
    return by_time ? json_put(json, "tolerance", json_real(us_to_seconds(rule->tolerance_us)))
                   : json;
}

static json_t *exclusions_to_json(const struct writer *writer)
{
    const struct f_tally *tally = writer->tally;
    size_t unfinished = 0, earlier = 0, ungrouped = 0;
    for (size_t i = 0; i < tally->side_count; i++)
        *(i < tally->scorer_count ? &unfinished : &earlier) += tally->sides[i].unfinished_marks;
    for (size_t i = 0; tally->request->split == F_BY_GROUP && i < tally->scorer_count; i++)
        ungrouped += writer->group_of[i] == NO_GROUP;
    json_t *list = exclusion_add(json_array(), "unfinished", unfinished, "marks",
                                 "On a recording that the scorer has not finished.");
    list = exclusion_add(list, "unpaired", tally->unpaired_recordings, "recordings",
                         "Finished by fewer than two scorers.");
    list = exclusion_add(list, "unfinished_in_either", earlier, "marks",
                         "Of the other trial, on a recording not finished in both.");
    list = exclusion_add(list, "other_scorers", tally->other_scorers, "scorers",
                         "Not chosen for this report.");
    return exclusion_add(list, "ungrouped", ungrouped, "scorers",
                         "Left out of the split: in no group, or a detector.");
}

static enum eeg_status describe(const struct writer *writer, json_t **json)
{
    const struct f_tally *tally = writer->tally;
    const struct f_score_request *request = tally->request;
    const char **names;
    CALL_ALLOCATE(writer->call, names, tally->scorer_count);
    for (size_t i = 0; i < tally->scorer_count; i++)
        names[i] = tally->sides[i].name;
    json_t *settings = settings_to_json(tally, true);
    bool is_one_kind = request->match_given || request->rule.kind == MATCH_TIME;
    settings =
        json_put(settings, "match",
                 is_one_kind ? json_string(match_kind_names[request->rule.kind]) : json_null());
    settings = json_put(settings, "shifts", json_integer(request->shifts));
    settings = json_put(settings, "consensus", json_boolean(tally->with_consensus));
    settings = json_put(settings, "split",
                        request->split ? json_string(f_split_names[request->split]) : json_null());
    settings = json_put(settings, "against",
                        request->against ? json_integer(request->against) : json_null());
    struct provenance provenance = {.report = "f-score",
                                    .trial = &tally->trial,
                                    .units = &tally->units,
                                    .scorers = names,
                                    .scorer_count = tally->scorer_count,
                                    .resampling = request->resampling,
                                    .settings = settings,
                                    .exclusions = exclusions_to_json(writer)};
    return provenance_to_json(writer->call, &provenance, json);
}

static int by_text(const void *left, const void *right)
{
    return strcasecmp(*(const char *const *)left, *(const char *const *)right);
}

static enum eeg_status find_groups(struct writer *writer)
{
    const struct f_tally *tally = writer->tally;
    struct profile_list profiles;
    const char **own, **names;
    size_t count = 0;
    EEG_TRY(store_scorer_profiles(&writer->call->txn, &profiles));
    CALL_ALLOCATE(writer->call, own, tally->scorer_count);
    CALL_ALLOCATE(writer->call, names, tally->scorer_count);
    CALL_ALLOCATE(writer->call, writer->group_of, tally->scorer_count);
    for (size_t i = 0; i < tally->scorer_count; i++) {
        const struct profile *profile = bsearch(&tally->sides[i].scorer_id, profiles.items,
                                                profiles.count, sizeof *profile, compare_ids);
        if (profile && profile->group && !tally->sides[i].machine)
            names[count++] = own[i] = profile->group;
    }
    qsort(names, count, sizeof *names, by_text);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || strcasecmp(names[i], names[i - 1]) != 0)
            names[writer->group_count++] = names[i];
    for (size_t i = 0; i < tally->scorer_count; i++) {
        const char **found =
            own[i] ? bsearch(&own[i], names, writer->group_count, sizeof *names, by_text) : NULL;
        writer->group_of[i] = found ? (size_t)(found - names) : NO_GROUP;
    }
    writer->group_names = names;
    return EEG_OK;
}

static json_t *cautions_of(struct writer *writer)
{
    const struct f_tally *tally = writer->tally;
    struct panel_member *readers =
        ARENA_NEW(&writer->call->arena, struct panel_member, tally->scorer_count);
    if (!readers) return NULL;
    for (size_t i = 0; i < tally->scorer_count; i++)
        readers[i] = (struct panel_member){.id = tally->sides[i].scorer_id};
    json_t *list = json_array();
    if (writer->status == EEG_OK)
        writer->status =
            push_not_blind(writer->call, tally->trial.id, readers, tally->scorer_count, &list);
    return list;
}

static enum eeg_status write_report(struct call *call, const struct f_tally *tally, json_t **report)
{
    struct writer writer = {.call = call, .tally = tally};
    bool simulated;
    json_t *provenance;
    CALL_ALLOCATE(call, writer.pool.items, rows_before(tally->rows, F_PAIRS + 1, 0, 0));
    EEG_TRY(find_groups(&writer));
    EEG_TRY(store_trial_is_simulated(&call->txn, tally->trial.id, &simulated));
    EEG_TRY(describe(&writer, &provenance));
    json_t *json =
        json_pack("{s:s, s:o, s:b, s:o}", "match", match_kind_names[tally->request->rule.kind],
                  "settings", settings_to_json(tally, false), "simulated", simulated, "scorers",
                  json_rows(&writer, tally->scorer_count, scorer_to_json));
    json = json_put(json, "overall", overall_to_json(&writer, F_PAIRS, NO_GROUP));
    json = json_put(json, "pairs", pairs_to_json(&writer, F_PAIRS, NO_GROUP));
    json = json_put(json, "consensus", consensus_rows_to_json(&writer));
    if (tally->request->against) json = json_put(json, "against", selves_to_json(&writer));
    if (tally->request->split) json = json_put(json, "split", split_to_json(&writer));
    json = json_put(json, "cautions", cautions_of(&writer));
    json = json_put(json, "provenance", provenance);
    if (writer.status != EEG_OK) {
        json_decref(json);
        return writer.status;
    }
    *report = json;
    return json ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static enum eeg_status load_marking_trial(struct call *call, int64_t id, struct trial *trial)
{
    EEG_TRY(store_get_trial(&call->txn, id, trial));
    EEG_TRY(refuse_training(call, trial));
    if (trial_takes_marks(trial)) return EEG_OK;
    return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode",
                     "A trial of mode %s has no marks to compare; see its kappa report.",
                     trial_mode_names[trial->mode]);
}

static enum eeg_status check_request(struct call *call, int64_t trial_id,
                                     const struct f_score_request *request)
{
    if (request->shifts < 0 || request->shifts > FIELD_MAX_SHIFTS)
        return CALL_FAIL(call, EEG_INVALID, "bad_field", "'shifts' must be from 0 to %d.",
                         FIELD_MAX_SHIFTS);
    if (request->against == trial_id)
        return CALL_FAIL(call, EEG_INVALID, "bad_field", "'against' must be another trial.");
    return edge_rule_check(&request->rule.edge, &call->err);
}

enum eeg_status f_score_build(struct call *call, int64_t trial_id,
                              const struct f_score_request *request, json_t **report)
{
    struct f_tally tally = {.request = request};
    struct trial other;
    *report = NULL;
    EEG_TRY(check_request(call, trial_id, request));
    EEG_TRY(load_marking_trial(call, trial_id, &tally.trial));
    if (request->against) EEG_TRY(load_marking_trial(call, request->against, &other));
    enum eeg_status status = f_tally_trial(call, &tally);
    if (status == EEG_OK) status = write_report(call, &tally, report);
    free(tally.rows.items);
    return status;
}

enum eeg_status f_score_report(struct call *call, int64_t trial_id,
                               const struct f_score_request *request, json_t **report)
{
    /* A look makes a reader's answers final, so a request that is refused must not count as one. */
    const int64_t trials[] = {trial_id, request->against};
    size_t count = request->against ? 2 : 1;
    struct trial trial;
    for (size_t i = 0; i < count; i++) {
        EEG_TRY(reach_totals(call, trials[i], &trial));
        EEG_TRY(load_marking_trial(call, trials[i], &trial));
    }
    EEG_TRY(check_request(call, trial_id, request));
    for (size_t i = 0; i < count; i++)
        EEG_TRY(reach_results(call, trials[i], "view_f_score", &trial));
    return f_score_build(call, trial_id, request, report);
}
