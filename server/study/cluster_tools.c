#include "study/cluster_tools.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "study/blinding.h"
#include "study/waveforms.h"

struct editing {
    struct clustering *version;
    struct cluster_editor editor;
    struct wave_mark *waves; /* Beside the marks. A recording's are read when first needed. */
    bool *is_read;
};

static enum eeg_status find_mark(struct call *call, const struct annotation *marks, size_t count,
                                 const char *uuid, size_t *index)
{
    for (*index = 0; *index < count; ++*index)
        if (strcasecmp(marks[*index].uuid, uuid) == 0) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "unknown_mark", "There is no mark %.36s here.", uuid);
}

static enum eeg_status read_waves_around(struct call *call, struct editing *editing, size_t mark)
{
    struct annotation *marks = editing->version->marks;
    int64_t recording_id = marks[mark].recording_id;
    if (editing->is_read[mark]) return EEG_OK;
    size_t first = mark, end = mark;
    while (first > 0 && marks[first - 1].recording_id == recording_id)
        first--;
    while (end < editing->version->mark_count && marks[end].recording_id == recording_id)
        end++;
    struct recording recording;
    struct wave_mark *waves;
    EEG_TRY(store_get_recording(&call->txn, recording_id, &recording));
    EEG_TRY(make_wave_marks(call, &call->arena, &recording,
                            &(struct annotation_list){marks + first, end - first}, true, &waves));
    for (size_t i = first; i < end; i++) {
        editing->waves[i] = waves[i - first];
        editing->is_read[i] = true;
    }
    return EEG_OK;
}

static enum eeg_status log_edit(struct call *call, struct clustering *version,
                                const struct cluster_edit *edit, const char *reason)
{
    struct buffer list = {0};
    for (size_t i = 0; i < edit->count; i++)
        buffer_format(&list, "%s\"%s\"", i ? "," : "", version->marks[edit->marks[i]].uuid);
    const char *marks =
        list.failed ? NULL : arena_format(&call->arena, "[%.*s]", (int)list.length, list.bytes);
    buffer_free(&list);
    if (!marks) return EEG_FAIL_MEMORY(&call->err);
    version->edits[version->edit_count++] = (struct logged_edit){
        .action = edit->action,
        .marks = marks,
        .reason = reason && reason[strspn(reason, " \t\r\n")] ? reason : NULL,
        .user_id = call->user.id,
        .user = call->user.name,
        .made_at = version->edited_at,
    };
    return EEG_OK;
}

static enum eeg_status apply(struct call *call, struct editing *editing,
                             const struct edit_request *request)
{
    struct clustering *version = editing->version;
    size_t *marks;
    EEG_TRY(check_length(call, "A reason", request->reason, MOST_REASON_LENGTH));
    CALL_ALLOCATE(call, marks, request->marks.count);
    for (size_t i = 0; i < request->marks.count; i++) {
        EEG_TRY(find_mark(call, version->marks, version->mark_count, request->marks.texts[i],
                          &marks[i]));
        if (version->marks[marks[i]].recording_id != version->marks[marks[0]].recording_id)
            return CALL_FAIL(call, EEG_INVALID, "bad_edit",
                             "Its marks are on different recordings.");
    }
    struct cluster_edit edit = {request->action, marks, request->marks.count};
    if (edit.count && (edit.action == CLUSTER_MERGE || edit.action == CLUSTER_SPLIT))
        EEG_TRY(read_waves_around(call, editing, marks[0]));
    EEG_TRY(cluster_apply(&editing->editor, &edit, &call->err));
    return log_edit(call, version, &edit, request->reason);
}

/* Make the loaded clustering the start of a new version, with room for `count` edits. */
static enum eeg_status begin_version(struct call *call, struct editing *editing, size_t count)
{
    struct clustering *version = editing->version;
    struct mark_cluster *clusters;
    struct logged_edit *edits;
    CALL_ALLOCATE(call, editing->waves, version->mark_count);
    CALL_ALLOCATE(call, editing->is_read, version->mark_count);
    CALL_ALLOCATE(call, clusters, version->cluster_count + count);
    CALL_ALLOCATE(call, edits, version->edit_count + count);
    for (size_t i = 0; i < version->cluster_count; i++)
        clusters[i] = version->clusters[i];
    for (size_t i = 0; i < version->edit_count; i++)
        edits[i] = version->edits[i];
    editing->editor =
        (struct cluster_editor){&call->arena,         editing->waves, &version->rule,
                                version->min_scorers, clusters,       version->cluster_count};
    version->clusters = clusters;
    version->edits = edits;
    version->parent_id = version->id;
    version->id = version->newer_id = 0;
    version->edited_at = clock_now_us();
    return EEG_OK;
}

static int by_centre(const void *left, const void *right)
{
    const struct mark_cluster *a = left, *b = right;
    return (a->centre > b->centre) - (a->centre < b->centre);
}

static void end_version(struct editing *editing)
{
    struct clustering *version = editing->version;
    version->cluster_count = editing->editor.count;
    qsort(version->clusters, version->cluster_count, sizeof *version->clusters, by_centre);
    version->kept_count = version->excluded_count = 0;
    for (size_t i = 0; i < version->cluster_count; i++) {
        version->kept_count += version->clusters[i].kept;
        version->excluded_count += version->clusters[i].excluded;
    }
}

enum eeg_status study_edit_clustering(struct call *call, int64_t id,
                                      const struct edit_request *edits, size_t count, bool save,
                                      struct clustering *version)
{
    struct trial trial;
    struct editing editing = {.version = version};
    EEG_TRY(store_get_clustering(&call->txn, id, version));
    EEG_TRY(reach_results(call, version->trial_id, "edit_clustering", &trial));
    EEG_TRY(store_load_clusters(&call->txn, version));
    EEG_TRY(begin_version(call, &editing, count));
    for (size_t i = 0; i < count; i++) {
        enum eeg_status status = apply(call, &editing, &edits[i]);
        if (status == EEG_OK) continue;
        struct eeg_error cause = call->err;
        return CALL_FAIL(call, status, cause.code, "Edit %zu (%s): %.400s", i + 1,
                         cluster_action_names[edits[i].action], cause.message);
    }
    end_version(&editing);
    if (!save) return EEG_OK;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_add_clustering(&call->txn, version, call->user.id));
    return txn_commit(&call->txn);
}

static enum eeg_status marks_on_offer(struct call *call, const struct comparison_request *request,
                                      struct annotation_list *marks)
{
    if (!request->clustering_id)
        return recording_marks(call, request->trial_id, request->recording_id, marks);
    struct clustering clustering;
    EEG_TRY(store_get_clustering(&call->txn, request->clustering_id, &clustering));
    if (clustering.trial_id != request->trial_id)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Clustering %" PRId64 " is of another trial.", clustering.id);
    return store_clustered_marks(&call->txn, clustering.id, request->recording_id, marks);
}

enum eeg_status study_marks_to_compare(struct call *call, const struct comparison_request *request,
                                       struct annotation_list *marks, struct wave_mark **waves)
{
    struct trial trial;
    struct recording recording;
    struct annotation_list all;
    EEG_TRY(reach_results(call, request->trial_id, "compare_marks", &trial));
    EEG_TRY(marks_on_offer(call, request, &all));
    marks->count = request->marks.count;
    CALL_ALLOCATE(call, marks->items, marks->count);
    for (size_t i = 0; i < marks->count; i++) {
        size_t index;
        EEG_TRY(find_mark(call, all.items, all.count, request->marks.texts[i], &index));
        marks->items[i] = all.items[index];
    }
    EEG_TRY(store_get_recording(&call->txn, request->recording_id, &recording));
    return make_wave_marks(call, &call->arena, &recording, marks, true, waves);
}

enum eeg_status study_classifying_trials(struct call *call, const struct clustering *clustering,
                                         struct classifying_trials *trials)
{
    return store_classifying_trials(
        &call->txn, clustering->id ? clustering->id : clustering->parent_id, trials);
}
