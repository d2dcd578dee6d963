/* All that is slow happens before the write begins, so that readers' saves wait only for the rows
 * to go in. What the write depends on is checked within it. */
#include "exchange/imports.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "exchange/import_work.h"
#include "study/blinding.h"

static const char *name_of(const struct recording *recording)
{
    return recording->name ? recording->name : "(no name)";
}

/* Which recordings the request says were read, beyond each scorer's own. */
static enum eeg_status find_read(struct import_work *work, bool **read)
{
    const struct import_request *request = work->request;
    const struct recording_list *list = &work->recordings;
    CALL_ALLOCATE(work->call, *read, list->count);
    for (size_t i = 0; i < request->read_ids.count; i++) {
        int64_t id = request->read_ids.ids[i];
        const struct recording *found =
            bsearch(&id, list->items, list->count, sizeof *found, compare_ids);
        if (found)
            (*read)[found - list->items] = true;
        else
            faults_add(work->faults, FAULT_ERROR, 0, 0, "The trial has no recording %" PRId64 ".",
                       id);
    }
    for (size_t r = 0; r < list->count && !request->read_ids.count; r++) {
        (*read)[r] = request->reading == READ_ALL;
        for (size_t s = 0; s < work->result->scorer_count; s++)
            (*read)[r] |= work->scorers[s].coverage[r] == IN_FILES;
    }
    return EEG_OK;
}

static enum eeg_status settle_readings(struct import_work *work)
{
    const struct import_request *request = work->request;
    bool *read, only_own = request->reading == READ_OWN && !request->read_ids.count;
    EEG_TRY(find_read(work, &read));
    for (size_t s = 0; s < work->result->scorer_count; s++) {
        struct scorer_summary *scorer = &work->result->scorers[s];
        unsigned char *coverage = work->scorers[s].coverage;
        size_t unread = 0;
        for (size_t r = 0; r < work->recordings.count; r++) {
            if (coverage[r] && !read[r])
                faults_add(work->faults, FAULT_ERROR, 0, 0,
                           "'%s' has a file or rows for '%.200s', which is not among the "
                           "recordings read.",
                           scorer->name, name_of(&work->recordings.items[r]));
            if (!coverage[r] && read[r] && !only_own) coverage[r] = SAID_TO_BE_READ;
            unread += !coverage[r] && read[r];
            scorer->recordings += coverage[r] != NOT_READ;
        }
        if (unread)
            faults_add(work->faults, FAULT_WARNING, 0, 0,
                       "'%s' has no row for %zu of these recordings, which so count as unread. If "
                       "they were read and nothing was found, say so.",
                       scorer->name, unread);
    }
    if (work->result->scorer_count == 0 && work->faults->errors == 0)
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "There is nothing to import: no file has both a recording and a scorer.");
    return EEG_OK;
}

/* `found->kind` is NULL where the name is free. */
static enum eeg_status look_for(struct call *call, const char *name, struct import *found)
{
    enum eeg_status status = store_find_scorer(&call->txn, name, found);
    if (status == EEG_NOT_FOUND) *found = (struct import){.name = name};
    return status == EEG_NOT_FOUND ? EEG_OK : status;
}

static const char *kind_of(const struct import_request *request)
{
    return request->machine ? "machine" : "imported";
}

/* An imported scorer keeps its name from trial to trial, and never gets a person's. */
static enum eeg_status settle_name(struct import_work *work, size_t index)
{
    struct call *call = work->call;
    struct scorer_summary *scorers = work->result->scorers, *scorer = &scorers[index];
    struct import found;
    EEG_TRY(look_for(call, scorer->name, &found));
    if (found.kind && !kind_is_imported(found.kind)) {
        const char *suffixed = arena_format(&call->arena, "%s" IMPORTED_SUFFIX, scorer->name);
        if (!suffixed) return EEG_FAIL_MEMORY(&call->err);
        faults_add(work->faults, FAULT_WARNING, 0, 0,
                   "'%s' is the name of someone who scores here, so these marks go to '%s'.",
                   scorer->name, suffixed);
        EEG_TRY(look_for(call, suffixed, &found));
    }
    scorer->id = found.scorer_id;
    scorer->name = found.name;
    if (found.kind && strcmp(found.kind, kind_of(work->request)) != 0)
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "'%s' was imported before as a %s. Choose the same, or another name.",
                   found.name, work->request->machine ? "reader" : "detector");
    for (size_t earlier = 0; earlier < index; earlier++)
        if (strcasecmp(scorers[earlier].name, scorer->name) == 0)
            faults_add(work->faults, FAULT_ERROR, 0, 0,
                       "'%.100s' and '%.100s' would both be named '%s'. Rename one.",
                       scorers[earlier].given_name, scorer->given_name, scorer->name);
    return EEG_OK;
}

static enum eeg_status find_earlier_marks(struct import_work *work, size_t index)
{
    struct scorer_summary *scorer = &work->result->scorers[index];
    bool replace = work->request->replace;
    size_t clashes = 0;
    const struct recording *first = NULL;
    for (size_t r = 0; scorer->id && r < work->recordings.count; r++) {
        const struct recording *recording = &work->recordings.items[r];
        int64_t marks;
        if (work->scorers[index].coverage[r] < (replace ? SAID_TO_BE_READ : IN_FILES)) continue;
        EEG_TRY(
            store_count_marks(&work->call->txn, work->trial.id, scorer->id, recording->id, &marks));
        scorer->replaced += marks;
        if (marks && clashes++ == 0) first = recording;
    }
    if (first && !replace)
        faults_add(work->faults, FAULT_ERROR, 0, 0,
                   "'%s' has marks already on %zu of these recordings, such as '%.200s'. Replace "
                   "them, or choose another name.",
                   scorer->name, clashes, name_of(first));
    return EEG_OK;
}

static enum eeg_status add_scorer(struct import_work *work, size_t index)
{
    struct txn *txn = &work->call->txn;
    struct scorer_summary *scorer = &work->result->scorers[index];
    int64_t trial_id = work->trial.id;
    if (!scorer->id)
        EEG_TRY(store_add_scorer(txn, scorer->name, kind_of(work->request), &scorer->id));
    EEG_TRY(store_add_import(txn, trial_id, scorer->id, work->scorers[index].format,
                             work->call->user.id));
    for (size_t r = 0; r < work->recordings.count; r++) {
        int64_t id = work->recordings.items[r].id;
        bool still_there;
        if (work->scorers[index].coverage[r] == NOT_READ) continue;
        EEG_TRY(store_trial_has_recording(txn, trial_id, id, &still_there));
        if (!still_there)
            return CALL_FAIL(work->call, EEG_CONFLICT, "trial_changed",
                             "Recording %" PRId64 " left the trial during the import.", id);
        if (scorer->replaced) EEG_TRY(store_delete_imported_marks(txn, trial_id, scorer->id, id));
        EEG_TRY(store_add_done_reading(txn, trial_id, scorer->id, id));
    }
    return EEG_OK;
}

/* The marks of one import share a random beginning and count on from it, since UUIDs in order go
 * into the index far faster than scattered ones. */
static enum eeg_status name_marks(struct call *call, struct import_result *result)
{
    enum { UUID_SIZE = 37 };
    uint16_t random[6];
    char *uuids;
    CALL_ALLOCATE(call, uuids, result->mark_count * UUID_SIZE);
    randombytes_buf(random, sizeof random);
    int64_t now = clock_now_us();
    for (size_t i = 0; i < result->mark_count; i++) {
        char *uuid = uuids + i * UUID_SIZE;
        (void)snprintf(uuid, UUID_SIZE, "%04x%04x-%04x-4%03x-8%03x-%04x%08x", random[0], random[1],
                       random[2], random[3] & 0xfffU, random[4] & 0xfffU, random[5], (unsigned)i);
        result->marks[i].uuid = uuid;
        result->marks[i].updated_at = now;
    }
    return EEG_OK;
}

static enum eeg_status store_all(struct import_work *work)
{
    struct call *call = work->call;
    struct import_result *result = work->result;
    for (size_t s = 0; s < result->scorer_count; s++)
        EEG_TRY(add_scorer(work, s));
    for (size_t i = 0; i < result->mark_count; i++) {
        struct annotation mark = result->marks[i];
        mark.scorer_id = result->scorers[mark.scorer_id].id;
        EEG_TRY(store_add_imported_mark(&call->txn, work->trial.id, &mark));
    }
    EEG_TRY(store_log_action(&call->txn, call->user.id, "import_marks", work->trial.id, 0));
    return txn_commit(&call->txn);
}

static enum eeg_status begin(struct import_work *work)
{
    struct call *call = work->call;
    int64_t id = work->request->trial_id;
    EEG_TRY(reach_totals(call, id, &work->trial));
    if (!trial_takes_marks(&work->trial))
        return CALL_FAIL(call, EEG_CONFLICT, "wrong_mode", "A trial of mode %s holds no marks.",
                         trial_mode_names[work->trial.mode]);
    EEG_TRY(reach_trial_details(call, id));
    EEG_TRY(store_trial_recordings(&call->txn, id, 0, WHOLE_LIST, &work->recordings));
    if (work->recordings.count == 0)
        return CALL_FAIL(call, EEG_CONFLICT, "empty_trial",
                         "The trial's datasets hold no recording to put marks on.");
    return reach_results(call, id, "read_import", &work->trial);
}

enum eeg_status study_import_marks(struct call *call, const struct import_request *request,
                                   struct import_result *result)
{
    *result = (struct import_result){.faults = {.arena = &call->arena}};
    struct faults *faults = &result->faults;
    struct import_work work = {call, request, result, .faults = faults};
    EEG_TRY(begin(&work));
    EEG_TRY(import_read_files(&work));
    EEG_TRY(import_sort_marks(&work));
    EEG_TRY(import_place_marks(&work));
    EEG_TRY(settle_readings(&work));
    EEG_TRY(name_marks(call, result));

    if (!request->preview && faults->errors == 0) EEG_TRY(txn_write(&call->txn));
    for (size_t s = 0; s < result->scorer_count; s++)
        EEG_TRY(settle_name(&work, s));
    size_t other_errors = faults->errors;
    for (size_t s = 0; s < result->scorer_count; s++)
        EEG_TRY(find_earlier_marks(&work, s));
    for (size_t i = 0; i < result->mark_count; i++)
        result->marks[i].scorer = result->scorers[result->marks[i].scorer_id].name;
    if (faults->failed) return EEG_FAIL_MEMORY(&call->err);
    if (request->preview) return EEG_OK;
    if (faults->errors == 0) return store_all(&work);
    txn_end(&call->txn);
    enum eeg_status status =
        faults_check(faults, other_errors ? "bad_marks" : "already_imported", &call->err);
    return other_errors ? status : (call->err.status = EEG_CONFLICT);
}

enum eeg_status study_list_imports(struct call *call, int64_t trial_id, struct page page,
                                   struct import_list *list)
{
    struct trial trial;
    EEG_TRY(reach_totals(call, trial_id, &trial));
    return store_list_imports(&call->txn, trial_id, 0, page, list);
}

enum eeg_status study_delete_import(struct call *call, int64_t trial_id, int64_t scorer_id)
{
    struct trial trial;
    struct import_list found = {0};
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(reach_totals(call, trial_id, &trial));
    if (scorer_id) EEG_TRY(store_list_imports(&call->txn, trial_id, scorer_id, WHOLE_LIST, &found));
    if (found.count == 0)
        return CALL_FAIL(call, EEG_NOT_FOUND, "not_found", "The trial has no such import.");
    EEG_TRY(store_delete_import(&call->txn, trial_id, scorer_id));
    EEG_TRY(store_log_action(&call->txn, call->user.id, "delete_import", trial_id, 0));
    EEG_TRY(store_plan_purge(&call->txn));
    EEG_TRY(txn_commit(&call->txn));
    return store_purge(&call->txn);
}
