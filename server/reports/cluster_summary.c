#include "reports/cluster_summary.h"

#include "agreement/cluster_checks.h"
#include "base/clock.h"
#include "base/text.h"
#include "formats/json.h"
#include "reports/f_score.h"
#include "reports/provenance.h"
#include "store/trials.h"

#define WHOLE(value) ((json_int_t)(value))

/* Excluded clusters count for nothing here. */
struct scorer_tally {
    const struct trial_scorer *scorer;
    size_t marks, centres, dropped_marks;
    size_t *sizes; /* Their clusters of 1, 2, ... scorers. */
    const struct mark_cluster *last_counted;
};

struct tallies {
    struct scorer_tally *scorers;
    size_t count;
    size_t *scorer_of; /* For each mark, an index into `scorers`. */
    size_t *sizes, largest;
};

static json_t *id_to_json(const void *ids, size_t index)
{
    return json_integer(((const int64_t *)ids)[index]);
}

static json_t *choice_to_json(const struct id_list *chosen)
{
    return chosen->count ? json_rows(chosen->ids, chosen->count, id_to_json) : json_null();
}

json_t *cluster_settings_to_json(const struct clustering *clustering)
{
    const struct edge_rule *rule = &clustering->rule;
    return json_pack("{s:s, s:f, s:f, s:s, s:I, s:o, s:o}", "method",
                     cluster_method_names[rule->method], "delta", rule->delta, "omega", rule->omega,
                     "polarity", polarity_names[rule->polarity], "min_scorers",
                     WHOLE(clustering->min_scorers), "scorer_ids",
                     choice_to_json(&clustering->scorer_ids), "dataset_ids",
                     choice_to_json(&clustering->dataset_ids));
}

json_t *cluster_totals_to_json(const struct clustering *clustering)
{
    size_t dropped =
        clustering->cluster_count - clustering->kept_count - clustering->excluded_count;
    return json_pack("{s:I, s:I, s:I, s:I, s:I, s:I, s:I}", "marks", WHOLE(clustering->mark_count),
                     "marks_left_out", WHOLE(clustering->marks_left_out), "clusters",
                     WHOLE(clustering->cluster_count), "kept", WHOLE(clustering->kept_count),
                     "dropped", WHOLE(dropped), "excluded", WHOLE(clustering->excluded_count),
                     "separated_by_sign", WHOLE(clustering->separated_by_sign));
}

static json_t *edit_to_json(const void *edits, size_t index)
{
    const struct logged_edit *edit = (const struct logged_edit *)edits + index;
    return json_pack("{s:o, s:s, s:o, s:s?, s:s, s:s}", "version",
                     edit->made_in ? json_integer(edit->made_in) : json_null(), "action",
                     cluster_action_names[edit->action], "marks", json_loads(edit->marks, 0, NULL),
                     "reason", edit->reason, "user", edit->user, "made_at",
                     clock_timestamp(edit->made_at).text);
}

json_t *cluster_history_to_json(const struct clustering *clustering)
{
    return json_rows(clustering->edits, clustering->edit_count, edit_to_json);
}

static enum eeg_status begin_tallies(struct call *call, const struct clustering *clustering,
                                     struct tallies *tallies)
{
    struct scorer_list all;
    int64_t saved = clustering->id ? clustering->id : clustering->parent_id;
    EEG_TRY(store_scorers_with_clustered(&call->txn, clustering->trial_id, saved, &all));
    for (size_t c = 0; c < clustering->cluster_count; c++) {
        const struct mark_cluster *cluster = &clustering->clusters[c];
        if (!cluster->excluded && cluster->scorers > tallies->largest)
            tallies->largest = cluster->scorers;
    }
    CALL_ALLOCATE(call, tallies->sizes, tallies->largest);
    CALL_ALLOCATE(call, tallies->scorers,
                  all.count + 1); /* The last takes marks of nobody listed. */
    CALL_ALLOCATE(call, tallies->scorer_of, clustering->mark_count);
    for (size_t s = 0; s < all.count; s++)
        if (!text_same(all.items[s].kind, "machine") &&
            clustering_takes_scorer(clustering, all.items[s].id))
            tallies->scorers[tallies->count++].scorer = &all.items[s];
    for (size_t s = 0; s <= tallies->count; s++)
        CALL_ALLOCATE(call, tallies->scorers[s].sizes, tallies->largest);
    for (size_t m = 0; m < clustering->mark_count; m++) {
        size_t s = 0;
        while (s < tallies->count &&
               tallies->scorers[s].scorer->id != clustering->marks[m].scorer_id)
            s++;
        tallies->scorer_of[m] = s;
        tallies->scorers[s].marks++;
    }
    return EEG_OK;
}

static void tally_cluster(struct tallies *tallies, const struct mark_cluster *cluster)
{
    size_t members = cluster->member_count;
    tallies->sizes[cluster->scorers - 1]++;
    tallies->scorers[tallies->scorer_of[cluster->centre]].centres++;
    for (size_t i = 0; i < members + cluster->shared_count; i++) {
        size_t mark = i < members ? cluster->members[i].mark : cluster->shared[i - members].mark;
        struct scorer_tally *tally = &tallies->scorers[tallies->scorer_of[mark]];
        tally->dropped_marks += i < members && !cluster->kept;
        tally->sizes[cluster->scorers - 1] += tally->last_counted != cluster;
        tally->last_counted = cluster;
    }
}

static json_t *size_to_json(const void *sizes, size_t index)
{
    return json_pack("{s:I, s:I}", "scorers", WHOLE(index + 1), "clusters",
                     WHOLE(((const size_t *)sizes)[index]));
}

static json_t *scorer_to_json(const void *context, size_t index)
{
    const struct tallies *tallies = context;
    const struct scorer_tally *tally = &tallies->scorers[index];
    size_t clusters = 0, places = 0;
    for (size_t i = 0; i < tallies->largest; i++) {
        clusters += tally->sizes[i];
        places += (i + 1) * tally->sizes[i];
    }
    return json_pack("{s:I, s:s, s:I, s:I, s:o, s:I, s:I, s:o}", "scorer_id",
                     WHOLE(tally->scorer->id), "scorer", tally->scorer->name, "marks",
                     WHOLE(tally->marks), "clusters", WHOLE(clusters), "mean_cluster_size",
                     clusters ? json_real((double)places / (double)clusters) : json_null(),
                     "centres", WHOLE(tally->centres), "dropped_marks", WHOLE(tally->dropped_marks),
                     "sizes", json_rows(tally->sizes, tallies->largest, size_to_json));
}

static json_t *case_to_json(const struct clustering *clustering, enum cluster_check check,
                            const struct check_case *found)
{
    const struct annotation *marks = clustering->marks;
    const struct annotation *centre = &marks[clustering->clusters[found->clusters[0]].centre];
    json_t *centres = json_array();
    for (size_t i = 0; i < found->count; i++)
        centres = json_push(
            centres, json_string(marks[clustering->clusters[found->clusters[i]].centre].uuid));
    json_t *json = json_pack("{s:I, s:f, s:f, s:s?, s:s, s:o}", "recording_id",
                             WHOLE(centre->recording_id), "start", us_to_seconds(centre->start_us),
                             "duration", us_to_seconds(centre->duration_us), "channel",
                             centre->channel, "scorer", centre->scorer, "centres", centres);
    if (check != CHECK_CHAINED && check != CHECK_DISTANT) return json;
    json = json_put(json, "marks",
                    json_pack("[s, s]", marks[found->marks[0]].uuid, marks[found->marks[1]].uuid));
    return json_put(json, check == CHECK_CHAINED ? "seconds" : "degrees", json_real(found->apart));
}

static enum eeg_status find_cases(struct call *call, const struct clustering *clustering,
                                  struct check_cases found[CHECK_COUNT])
{
    struct checked_mark *marks;
    CALL_ALLOCATE(call, marks, clustering->mark_count);
    for (size_t i = 0; i < clustering->mark_count; i++) {
        const struct annotation *mark = &clustering->marks[i];
        struct wave_mark span = {.start_us = mark->start_us, .duration_us = mark->duration_us};
        /* As clustering did, or instants would overlap nothing. */
        if (!mark->signals || mark->other_channels || mark->duration_us == 0) mark_by_time(&span);
        marks[i] = (struct checked_mark){mark->recording_id, mark->scorer_id, span.start_us,
                                         span.start_us + span.duration_us,
                                         mark->other_channels ? NULL : mark->channel};
    }
    if (!cluster_checks(&call->arena, marks, clustering->clusters, clustering->cluster_count,
                        found))
        return EEG_FAIL_MEMORY(&call->err);
    return EEG_OK;
}

static json_t *checks_to_json(const struct clustering *clustering,
                              const struct check_cases found[CHECK_COUNT])
{
    json_t *checks = json_object();
    for (enum cluster_check check = 0; check < CHECK_COUNT; check++) {
        json_t *cases = json_array();
        for (size_t i = 0; i < found[check].count; i++)
            cases = json_push(cases, case_to_json(clustering, check, &found[check].items[i]));
        checks = json_put(checks, cluster_check_names[check], cases);
    }
    return checks;
}

/* Of the same marks under the same edge rule. Hand corrections do not change it. */
static enum eeg_status find_f(struct call *call, const struct clustering *clustering,
                              json_t **overall)
{
    struct f_score_copies copies = {clustering->marks, clustering->mark_count,
                                    clustering->scorer_ids, clustering->dataset_ids,
                                    clustering->created_at};
    struct f_score_request request = f_score_request_default();
    request.rule.kind = MATCH_EDGE;
    request.rule.edge = clustering->rule;
    request.match_given = true;
    request.consensus = F_CONSENSUS_OFF;
    request.copies = &copies;
    json_t *report;
    EEG_TRY(f_score_build(call, clustering->trial_id, &request, &report));
    *overall = json_incref(json_object_get(report, "overall"));
    json_decref(report);
    return EEG_OK;
}

enum eeg_status cluster_summary_to_json(struct call *call, const struct clustering *clustering,
                                        bool with_f, json_t **json)
{
    struct tallies tallies = {0};
    struct check_cases found[CHECK_COUNT];
    json_t *f = NULL;
    EEG_TRY(begin_tallies(call, clustering, &tallies));
    for (size_t c = 0; c < clustering->cluster_count; c++)
        if (!clustering->clusters[c].excluded) tally_cluster(&tallies, &clustering->clusters[c]);
    EEG_TRY(find_cases(call, clustering, found));
    if (with_f) EEG_TRY(find_f(call, clustering, &f));
    *json = json_pack("{s:o, s:o, s:o, s:o}", "totals", cluster_totals_to_json(clustering), "sizes",
                      json_rows(tallies.sizes, tallies.largest, size_to_json), "scorers",
                      json_rows(&tallies, tallies.count, scorer_to_json), "checks",
                      checks_to_json(clustering, found));
    if (with_f) *json = json_put(*json, "f_score", f);
    return *json ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static json_t *exclusions_to_json(const struct clustering *clustering)
{
    size_t dropped =
        clustering->cluster_count - clustering->kept_count - clustering->excluded_count;
    json_t *list = exclusion_add(json_array(), "not_chosen", clustering->marks_left_out, "marks",
                                 "Of scorers or datasets that were not chosen.");
    list = exclusion_add(list, "not_kept", dropped, "clusters", "Marked by too few scorers.");
    return exclusion_add(list, "excluded", clustering->excluded_count, "clusters",
                         "Excluded by hand. The history gives the reasons.");
}

/* Narrow the trial's recordings to those of the chosen datasets. */
static enum eeg_status chosen_units(struct call *call, const struct clustering *clustering,
                                    struct trial_units *units)
{
    EEG_TRY(load_units(call, clustering->trial_id, units));
    const struct id_list *datasets = &clustering->dataset_ids;
    if (datasets->count == 0) return EEG_OK;
    bool *seen;
    CALL_ALLOCATE(call, seen, units->count);
    struct trial_units chosen = {.recordings = units->recordings, .unit_of = units->unit_of};
    for (size_t r = 0; r < units->recording_count; r++) {
        bool holds = false;
        for (size_t d = 0; d < datasets->count && !holds; d++)
            EEG_TRY(
                store_dataset_holds(&call->txn, datasets->ids[d], units->recordings[r].id, &holds));
        if (!holds) continue;
        size_t unit = units->unit_of[r];
        chosen.count += !seen[unit];
        chosen.patient_count += !seen[unit] && units->recordings[r].patient_id;
        seen[unit] = true;
        chosen.unit_of[chosen.recording_count] = unit;
        chosen.recordings[chosen.recording_count++] = units->recordings[r];
    }
    *units = chosen;
    return EEG_OK;
}

static enum eeg_status add_provenance(struct call *call, const struct clustering *clustering,
                                      json_t *report)
{
    struct trial trial;
    struct trial_units units;
    const char **names;
    bool simulated;
    const json_t *scorers = json_object_get(report, "scorers");
    EEG_TRY(store_get_trial(&call->txn, clustering->trial_id, &trial));
    EEG_TRY(store_trial_is_simulated(&call->txn, trial.id, &simulated));
    EEG_TRY(chosen_units(call, clustering, &units));
    CALL_ALLOCATE(call, names, json_array_size(scorers));
    for (size_t i = 0; i < json_array_size(scorers); i++)
        names[i] = json_string_value(json_object_get(json_array_get(scorers, i), "scorer"));
    struct f_score_request f = f_score_request_default();
    struct provenance provenance = {
        .report = "cluster-summary",
        .trial = &trial,
        .units = &units,
        .scorers = names,
        .scorer_count = json_array_size(scorers),
        .clustering = clustering,
        .resampling = f.resampling,
        .settings = json_put(json_put(cluster_settings_to_json(clustering), "distant_degrees",
                                      json_integer(DISTANT_DEGREES)),
                             "shifts", json_integer(f.shifts)),
        .exclusions = exclusions_to_json(clustering)};
    json_t *json;
    EEG_TRY(provenance_to_json(call, &provenance, &json));
    json_t *rest =
        json_pack("{s:I, s:b, s:o, s:o}", "clustering_id", WHOLE(clustering->id), "simulated",
                  simulated, "history", cluster_history_to_json(clustering), "provenance", json);
    return json_object_update_new(report, rest) == 0 ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

enum eeg_status cluster_report(struct call *call, const struct clustering *clustering,
                               json_t **json)
{
    EEG_TRY(cluster_summary_to_json(call, clustering, true, json));
    enum eeg_status status = add_provenance(call, clustering, *json);
    if (status != EEG_OK) json_decref(*json);
    return status;
}
