#include "api/clusterings.h"

#include "api/common.h"
#include "api/handlers.h"
#include "base/clock.h"
#include "reports/cluster_summary.h"
#include "study/cluster_tools.h"
#include "study/clusterings.h"

static json_t *summary_to_json(const void *clusterings, size_t index)
{
    const struct clustering *clustering = (const struct clustering *)clusterings + index;
    json_t *json = json_pack(
        "{s:o, s:I, s:o, s:o, s:s, s:I, s:s?, s:b, s:o}", "id", id_to_json(clustering->id),
        "trial_id", JSON_INT(clustering->trial_id), "parent_id", id_to_json(clustering->parent_id),
        "newer_id", id_to_json(clustering->newer_id), "created_at",
        clock_timestamp(clustering->created_at).text, "edits", JSON_INT(clustering->edit_count),
        "edited_at", clustering->edit_count ? clock_timestamp(clustering->edited_at).text : NULL,
        "stale", clustering->stale, "summary", cluster_totals_to_json(clustering));
    if (json_object_update_new(json, cluster_settings_to_json(clustering)) == 0) return json;
    json_decref(json);
    return NULL;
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
    return json_pack("{s:I, s:s, s:o, s:o, s:I, s:b, s:b}", "recording_id",
                     JSON_INT(centre->recording_id), "centre", centre->uuid, "members",
                     uuids_to_json(marks, cluster->members, cluster->member_count), "shared",
                     uuids_to_json(marks, cluster->shared, cluster->shared_count), "scorers",
                     JSON_INT(cluster->scorers), "kept", cluster->kept, "excluded",
                     cluster->excluded);
}

struct placed_mark {
    const struct annotation *mark;
    const struct cluster_place *place; /* NULL unless it is a member of a cluster. */
};

static json_t *placed_mark_to_json(const void *marks, size_t index)
{
    const struct placed_mark *placed = (const struct placed_mark *)marks + index;
    return json_put(mark_to_json(placed->mark), "centrality",
                    placed->place ? json_real(placed->place->centrality) : json_null());
}

static enum eeg_status place_marks(struct call *call, const struct clustering *clustering,
                                   struct placed_mark **out)
{
    struct placed_mark *marks;
    CALL_ALLOCATE(call, marks, clustering->mark_count);
    for (size_t m = 0; m < clustering->mark_count; m++)
        marks[m].mark = &clustering->marks[m];
    for (size_t c = 0; c < clustering->cluster_count; c++) {
        const struct mark_cluster *cluster = &clustering->clusters[c];
        for (size_t m = 0; m < cluster->member_count; m++)
            marks[cluster->members[m].mark].place = &cluster->members[m];
    }
    *out = marks;
    return EEG_OK;
}

static json_t *classifying_to_json(const void *trials, size_t index)
{
    const struct classifying_trial *trial = (const struct classifying_trial *)trials + index;
    return json_pack("{s:I, s:s, s:s, s:I}", "id", JSON_INT(trial->id), "name", trial->name,
                     "state", trial->state, "clustering_id", JSON_INT(trial->clustering_id));
}

enum eeg_status reply_clustering(struct request *req, bool is_new,
                                 const struct clustering *clustering, bool with_f)
{
    struct classifying_trials trials;
    struct placed_mark *marks;
    json_t *overview;
    EEG_TRY(place_marks(&req->call, clustering, &marks));
    EEG_TRY(study_classifying_trials(&req->call, clustering, &trials));
    EEG_TRY(cluster_summary_to_json(&req->call, clustering, with_f, &overview));
    json_t *json = json_put(summary_to_json(clustering, 0), "overview", overview);
    json = json_put(json, "history", cluster_history_to_json(clustering));
    json =
        json_put(json, "classified_by", json_rows(trials.items, trials.count, classifying_to_json));
    EEG_TRY(reply_json(req, is_new ? 201 : 200, json));
    struct buffer *body = &req->reply.body;
    json_add_rows_to_buffer("clusters", clustering, clustering->cluster_count, cluster_to_json,
                            body);
    json_add_rows_to_buffer("marks", marks, clustering->mark_count, placed_mark_to_json, body);
    return body->failed ? EEG_FAIL_MEMORY(&req->call.err) : EEG_OK;
}

/* An empty list would read as "all", which is not what unticking everything means. */
static enum eeg_status read_choice(struct request *req, const char *name, struct id_list *chosen)
{
    EEG_TRY(read_body(req, FIELDS({name, .ids = chosen})));
    if (chosen->count || !json_is_array(json_object_get(req->json, name))) return EEG_OK;
    return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'%s' is empty. Leave it out to take all.",
                        name);
}

enum eeg_status post_clustering(struct request *req)
{
    int method = CLUSTER_OVERLAP;
    int64_t min_scorers = DEFAULT_MIN_SCORERS, recording_id = 0;
    bool save = true, with_f = false;
    EEG_TRY(read_body(req, FIELDS({"method", CHOICE(&method, cluster_method_names)},
                                  {"min_scorers", .whole = &min_scorers}, {"save", .flag = &save},
                                  {"recording_id", .whole = &recording_id},
                                  {"f_score", .flag = &with_f})));
    if (min_scorers < 1)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field", "'min_scorers' must be 1 or more.");
    if (save && (recording_id || with_f))
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'recording_id' and 'f_score' are for previews. Set 'save' to false.");
    if (recording_id && with_f)
        return REQUEST_FAIL(req, EEG_INVALID, "bad_field",
                            "'f_score' is of all recordings. Leave out 'recording_id'.");
    struct clustering clustering = {.trial_id = req->ids[0],
                                    .rule = edge_rule_default((enum cluster_method)method),
                                    .min_scorers = (size_t)min_scorers};
    EEG_TRY(read_edge_rule(req, read_body, &clustering.rule));
    EEG_TRY(read_choice(req, "scorer_ids", &clustering.scorer_ids));
    EEG_TRY(read_choice(req, "dataset_ids", &clustering.dataset_ids));
    EEG_TRY(recording_id ? study_cluster_recording(&req->call, recording_id, &clustering)
                         : study_cluster(&req->call, save, &clustering));
    return reply_clustering(req, save, &clustering, with_f);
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
    return reply_clustering(req, false, &clustering, false);
}
