/* import_sweeps.c: the first step of an import whose marks are the events of finished sweeps. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "exchange/import_work.h"
#include "study/sweeps.h"

/* `sweeps` has a place for each of the trial's recordings, here and below. */
static enum eeg_status find_given(struct import_work *work, struct job *sweeps)
{
    const struct recording_list *list = &work->recordings;
    const struct id_list *ids = &work->request->job_ids;
    for (size_t i = 0; i < ids->count; i++) {
        struct job job;
        EEG_TRY(store_get_job(&work->call->txn, ids->ids[i], &job));
        EEG_TRY(check_sweep_done(work->call, &job));
        const struct recording *found =
            bsearch(&job.recording_id, list->items, list->count, sizeof *found, compare_ids);
        struct job *place = found ? &sweeps[found - list->items] : NULL;
        if (!place)
            faults_add(work->faults, FAULT_ERROR, 0, 0,
                       "Job %" PRId64 " swept a recording that is not in this trial.", job.id);
        else if (place->id && place->id != job.id)
            faults_add(work->faults, FAULT_ERROR, 0, 0,
                       "Jobs %" PRId64 " and %" PRId64 " swept the same recording. Choose one.",
                       place->id, job.id);
        else
            *place = job;
    }
    return EEG_OK;
}

static enum eeg_status find_newest(struct import_work *work, struct job *sweeps)
{
    struct txn *txn = &work->call->txn;
    size_t count = work->recordings.count, unswept = 0;
    for (size_t r = 0; r < count; r++) {
        int64_t id;
        EEG_TRY(store_newest_done_job(txn, sweep_job_kind.name, work->recordings.items[r].id, &id));
        if (id) EEG_TRY(store_get_job(txn, id, &sweeps[r]));
        unswept += !id;
    }
    if (unswept == count)
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "None of this trial's recordings has a finished sweep.");
    else if (unswept)
        faults_add(work->faults, FAULT_WARNING, 0, 0,
                   "There is no finished sweep of %zu of the %zu recordings, which so count as "
                   "unread.",
                   unswept, count);
    return EEG_OK;
}

enum eeg_status import_read_sweeps(struct import_work *work)
{
    const struct import_request *request = work->request;
    struct call *call = work->call;
    struct job *sweeps;
    const char *first_input = NULL;
    bool mixed = false;
    size_t total = 0;
    if (request->reading != READ_OWN || request->read_ids.count)
        return CALL_FAIL(call, EEG_INVALID, "bad_field",
                         "Sweeps have read just the recordings that they swept. Leave out 'read' "
                         "and 'read_ids'.");
    CALL_ALLOCATE(call, sweeps, work->recordings.count);
    CALL_ALLOCATE(call, work->files, work->recordings.count);
    EEG_TRY(request->job_ids.count ? find_given(work, sweeps) : find_newest(work, sweeps));
    for (size_t r = 0; r < work->recordings.count; r++) {
        struct read_file *file;
        if (!sweeps[r].id) continue;
        EEG_TRY(import_add_stored_file(work, &work->recordings.items[r], &file));
        if (sweeps[r].stale)
            faults_add(work->faults, FAULT_ERROR, 0, 0,
                       "Its channels were corrected after its sweep began. Sweep it again.");
        EEG_TRY(sweep_marks_of(call, &sweeps[r], request->min_score, &file->content));
        EEG_TRY(import_check_total(call, total += file->content.count));
        if (!first_input) first_input = sweeps[r].input;
        mixed |= !text_same(first_input, sweeps[r].input);
    }
    work->faults->file = NULL;
    if (mixed)
        faults_add(work->faults, FAULT_WARNING, 0, 0,
                   "These sweeps do not all have the same settings.");
    return EEG_OK;
}
