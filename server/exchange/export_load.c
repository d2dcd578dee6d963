#include <stdlib.h>
#include <string.h>

#include "exchange/export_job.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_scorers(const void *a, const void *b)
{
    return COMPARE(((const struct trial_scorer *)a)->id, ((const struct trial_scorer *)b)->id);
}

static int compare_marks(const void *first, const void *second)
{
    const struct export_mark *a = first, *b = second;
    if (a->recording != b->recording) return COMPARE(a->recording, b->recording);
    if (a->file.start_us != b->file.start_us) return COMPARE(a->file.start_us, b->file.start_us);
    return COMPARE(a->order, b->order);
}

/* False for a scorer or a recording that was not asked for. */
static bool find_places(const struct export_job *job, int64_t recording_id, int64_t scorer_id,
                        size_t *recording, size_t *scorer)
{
    const struct recording *row = recording_with_id(&job->recordings, recording_id);
    if (!row || job->scorers.count == 0) return false;
    const struct trial_scorer *found =
        bsearch(&(struct trial_scorer){.id = scorer_id}, job->scorers.items, job->scorers.count,
                sizeof *found, compare_scorers);
    if (!found) return false;
    *recording = (size_t)(row - job->recordings.items);
    *scorer = (size_t)(found - job->scorers.items);
    return true;
}

static enum eeg_status load_selection(struct export_job *job)
{
    struct call *call = job->call;
    const struct export_request *request = &job->request;
    EEG_TRY(store_trial_scorers(&call->txn, job->trial.id, request->scorer_id, &job->scorers));
    if (request->scorer_id && job->scorers.count == 0)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "The trial has no scorer %" PRId64 ".",
                         request->scorer_id);
    if (job->scorers.count > 1)
        qsort(job->scorers.items, job->scorers.count, sizeof *job->scorers.items, compare_scorers);

    EEG_TRY(load_keyed_recordings(call, job->trial.id, &job->recordings));
    if (job->recordings.count == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "nothing_to_export", "The trial has no recordings.");
    if (!request->recording_id) return EEG_OK;
    const struct recording *only = recording_with_id(&job->recordings, request->recording_id);
    if (!only)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found",
                         "The trial has no recording %" PRId64 ".", request->recording_id);
    job->recordings.keys[0] = key_of(&job->recordings, only);
    job->recordings.items[0] = *only;
    job->recordings.count = 1;
    return EEG_OK;
}

static enum eeg_status load_readings(struct export_job *job)
{
    struct coverage_list list;
    EEG_TRY(store_trial_coverage(&job->call->txn, &job->trial, &list));
    CALL_ALLOCATE(job->call, job->readings, job->recordings.count * job->scorers.count);
    for (size_t i = 0, recording, scorer; i < list.count; i++) {
        const struct coverage *row = &list.items[i];
        if (find_places(job, row->recording_id, row->scorer_id, &recording, &scorer))
            reading_of(job, recording, scorer)->coverage = *row;
    }
    return EEG_OK;
}

/* `others` is a list in JSON. Either may be NULL. */
static enum eeg_status set_channels(struct call *call, const char *first, const char *others,
                                    struct file_mark *mark)
{
    if (!first) return EEG_OK;
    json_t *list = others ? json_loads(others, 0, NULL) : NULL;
    size_t count = 1 + json_array_size(list);
    const char **names = ARENA_NEW(&call->arena, const char *, count);
    bool made = names && (list || !others);
    for (size_t i = 0; made && i < count; i++) {
        const char *name = i ? json_string_value(json_array_get(list, i - 1)) : first;
        names[i] = i && name ? arena_text(&call->arena, name, strlen(name)) : name;
        made = names[i] != NULL;
    }
    json_decref(list);
    mark->channels = names;
    mark->channel_count = count;
    return made ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

static const char *unless_empty(const char *text)
{
    return text && *text ? text : NULL;
}

static enum eeg_status load_annotations(struct export_job *job)
{
    struct call *call = job->call;
    struct annotation_filter filter = {.scorer_id = job->request.scorer_id,
                                       .recording_id = job->request.recording_id,
                                       .limit = -1};
    EEG_TRY(store_list_annotations(&call->txn, job->trial.id, &filter, &job->annotations));
    CALL_ALLOCATE(call, job->marks, job->annotations.count);
    for (size_t i = 0; i < job->annotations.count; i++) {
        const struct annotation *row = &job->annotations.items[i];
        struct export_mark *mark = &job->marks[job->mark_count];
        if (!find_places(job, row->recording_id, row->scorer_id, &mark->recording, &mark->scorer))
            continue;
        mark->signals = row->signals;
        mark->file = (struct file_mark){
            .start_us = row->start_us,
            .duration_us = row->duration_us,
            .label = row->class_name ? row->class_name : unless_empty(row->label),
            .note = unless_empty(row->note),
            .has_score = row->has_score,
            .score = row->score,
            .scorer = row->scorer,
            .id = row->uuid,
            .montage = unless_empty(row->montage),
        };
        EEG_TRY(set_channels(call, row->channel, row->other_channels, &mark->file));
        job->mark_count++;
    }
    return EEG_OK;
}

/* Only a blind first answer to an item that counts becomes a mark. */
static enum eeg_status load_answers(struct export_job *job)
{
    struct call *call = job->call;
    struct showing_list all;
    EEG_TRY(store_list_answers(&call->txn, job->trial.id, false, WHOLE_LIST, &all));
    CALL_ALLOCATE(call, job->marks, all.count);
    job->answers.items = all.items;
    for (size_t i = 0; i < all.count; i++) {
        const struct showing row = all.items[i];
        struct export_mark *mark = &job->marks[job->mark_count];
        if (!find_places(job, row.recording_id, row.scorer_id, &mark->recording, &mark->scorer))
            continue;
        job->answers.items[job->answers.count++] = row;
        if (row.is_repeat || row.practice || row.round > 1 || row.withdrawn ||
            !row.answer.class_name)
            continue;
        mark->signals = row.signals;
        mark->whole = !row.has_span;
        mark->file = (struct file_mark){
            .start_us = row.start_us,
            .duration_us =
                row.has_span ? row.duration_us : job->recordings.items[mark->recording].duration_us,
            .label = row.answer.class_name,
            .note = row.answer.reason,
            .scorer = row.scorer,
            .id = arena_format(&call->arena, "item%" PRId64 "-scorer%" PRId64, row.item_id,
                               row.scorer_id),
            .montage = unless_empty(row.answer.montage),
        };
        if (!mark->file.id) return EEG_FAIL_MEMORY(&call->err);
        EEG_TRY(set_channels(call, row.channel, NULL, &mark->file));
        job->mark_count++;
    }
    return EEG_OK;
}

enum eeg_status export_index(struct export_job *job)
{
    EEG_TRY(export_label_columns(job));
    CALL_ALLOCATE(job->call, job->first_mark, job->recordings.count + 1);
    for (size_t i = 0; i < job->mark_count; i++) {
        struct export_mark *mark = &job->marks[i];
        mark->order = i;
        reading_of(job, mark->recording, mark->scorer)->marks++;
        job->first_mark[mark->recording + 1]++;
    }
    for (size_t i = 0; i < job->recordings.count; i++)
        job->first_mark[i + 1] += job->first_mark[i];
    qsort(job->marks, job->mark_count, sizeof *job->marks, compare_marks);
    return EEG_OK;
}

enum eeg_status export_load(struct export_job *job)
{
    struct txn *txn = &job->call->txn;
    EEG_TRY(load_selection(job));
    EEG_TRY(store_trial_classes(txn, job->trial.id, &job->classes));
    EEG_TRY(store_trial_is_simulated(txn, job->trial.id, &job->simulated));
    EEG_TRY(load_readings(job));
    EEG_TRY(trial_takes_marks(&job->trial) ? load_annotations(job) : load_answers(job));
    return export_index(job);
}
