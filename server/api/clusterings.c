#include "study/clusterings.h"
#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"

static json_t *summary_to_json(const void *clusterings, size_t index)
{
    const struct clustering *clustering = (const struct clustering *)clusterings + index;
    const struct edge_rule *rule = &clustering->rule;
    return json_pack("{s:o, s:I, s:s, s:f, s:f, s:s, s:I, s:s, s:b, s:{s:I, s:I, s:I, s:I}}", "id",
                     id_to_json(clustering->id), "trial_id", JSON_INT(clustering->trial_id),
                     "method", cluster_method_names[rule->method], "delta", rule->delta, "omega",
                     rule->omega, "polarity", polarity_names[rule->polarity], "min_scorers",
                     JSON_INT(clustering->min_scorers), "created_at",
                     clock_timestamp(clustering->created_at).text, "stale", clustering->stale,
                     "summary", "marks", JSON_INT(clustering->mark_count), "clusters",
                     JSON_INT(clustering->cluster_count), "kept", JSON_INT(clustering->kept_count),
                     "separated_by_sign", JSON_INT(clustering->separated_by_sign));
}

static json_t *uuids_to_json(const struct annotation *marks, const struct cluster_place *places,
                             size_t count)
{
    json_t *uuids = json_array();
    for (size_t i = 0; i < count; i++)
        uuids = json_push(uuids, json_string(marks[places[i].mark].uuid));
    return uuids;
}

static json_t *cluster_to_json(const void *context, size_t index)
{
    const struct clustering *clustering = context;
    const struct mark_cluster *cluster = &clustering->clusters[index];
    const struct annotation *marks = clustering->marks, *centre = &marks[cluster->centre];
    return json_pack("{s:I, s:s, s:o, s:o, s:I, s:b}", "recording_id",
                     JSON_INT(centre->recording_id), "centre", centre->uuid, "members",
                     uuids_to_json(marks, cluster->members, cluster->member_count), "shared",
                     uuids_to_json(marks, cluster->shared, cluster->shared_count), "scorers",
                     JSON_INT(cluster->scorers), "kept", cluster->kept);
}

static json_t *copied_mark_to_json(const void *marks, size_t index)
{
    return json_put(mark_to_json((const struct annotation *)marks + index), "centrality",
                    json_null());
}

static json_t *marks_to_json(const struct clustering *clustering)
{
    json_t *marks = json_rows(clustering->marks, clustering->mark_count, copied_mark_to_json);
    for (size_t c = 0; c < clustering->cluster_count; c++) {
        const struct mark_cluster *cluster = &clustering->clusters[c];
        for (size_t m = 0; m < cluster->member_count; m++) {
            json_t *mark = json_array_get(marks, cluster->members[m].mark);
            json_t *centrality = json_real(cluster->members[m].centrality);
            if (json_object_set_new(mark, "centrality", centrality) != 0) {
                json_decref(marks);
                return NULL;
            }
        }
    }
    return marks;
}

static enum eeg_status reply_clustering(struct request *req, unsigned status,
                                        const struct clustering *clustering)
{
    json_t *json = json_put(summary_to_json(clustering, 0), "clusters",
                            json_rows(clustering, clustering->cluster_count, cluster_to_json));
    return reply_json(req, status, json_put(json, "marks", marks_to_json(clustering)));
}

enum eeg_status post_clustering(struct request *req)
{
    int method = CLUSTER_OVERLAP;
    int64_t min_scorers = DEFAULT_MIN_SCORERS;
    bool save = true;
    EEG_TRY(
        read_body(req, FIELDS({"method", CHOICE(&method, cluster_method_names)},
                              {"min_scorers", .whole = &min_scorers}, {"save", .flag = &save})));
    if (min_scorers < 1)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'min_scorers' must be 1 or more.");
    struct clustering clustering = {.trial_id = req->ids[0],
                                    .rule = edge_rule_default((enum cluster_method)method),
                                    .min_scorers = (size_t)min_scorers};
    EEG_TRY(read_edge_rule(req, read_body, &clustering.rule));
    EEG_TRY(study_cluster(&req->call, save, &clustering));
    return reply_clustering(req, save ? 201 : 200, &clustering);
}

enum eeg_status list_clusterings(struct request *req)
{
    struct page page;
    struct clustering_list list;
    EEG_TRY(read_page(req, &page));
    EEG_TRY(study_list_clusterings(&req->call, req->ids[0], page, &list));
    return reply_page(req, page, list.items, list.count, summary_to_json);
}

enum eeg_status get_clustering(struct request *req)
{
    struct clustering clustering;
    EEG_TRY(study_get_clustering(&req->call, req->ids[0], &clustering));
    return reply_clustering(req, 200, &clustering);
}
