#include "exchange/folder_import.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/text_file.h"
#include "exchange/file_events.h"
#include "exchange/folder_details.h"
#include "recording/edf_reader.h"
#include "store/details.h"
#include "study/datasets.h"
#include "study/removal.h"
#include "study/uploads.h"

enum { CHUNK_BYTES = 1 << 20 };

enum eeg_status study_dataset_named(struct call *call, const char *name, struct dataset *dataset,
                                    bool *created)
{
    struct dataset_list list;
    EEG_TRY(check_name(call, "dataset's name", &name, MAX_NAME_LENGTH));
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_list_datasets(&call->txn, WHOLE_LIST, &list));
    size_t at = 0;
    while (at < list.count && strcmp(list.items[at].name, name) != 0)
        at++;
    *created = at == list.count;
    if (*created)
        EEG_TRY(study_add_dataset(call, name, dataset));
    else
        *dataset = list.items[at];
    return txn_commit(&call->txn);
}

enum eeg_status study_drop_if_empty(struct call *call, int64_t dataset_id)
{
    struct dataset dataset;
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    return dataset.recordings == 0 ? study_delete_dataset(call, dataset_id) : EEG_OK;
}

static enum eeg_status cannot_read(struct call *call)
{
    return CALL_FAIL(call, EEG_IO, "io", "It cannot be read: %s.", strerror(errno));
}

static enum eeg_status feed(struct call *call, struct file_import *import, int fd,
                            struct upload *upload)
{
    char *chunk;
    CALL_ALLOCATE(call, chunk, CHUNK_BYTES);
    EEG_TRY(study_upload_begin(call, import->dataset_id, import->file->name, upload));
    txn_end(&call->txn); /* A snapshot held for a long copy would keep the server from erasing. */
    for (int64_t done = 0;;) {
        if (!import->keep_going(import->context, done))
            return CALL_FAIL(call, EEG_UNAVAILABLE, "interrupted", "It was interrupted.");
        ssize_t got = read(fd, chunk, CHUNK_BYTES);
        if (got < 0) return cannot_read(call);
        if (got == 0) break;
        EEG_TRY(study_upload_feed(call, upload, chunk, (size_t)got));
        done += got;
    }
    return study_upload_finish(call, upload, &import->recording_id, &import->created);
}

static enum eeg_status take_recording(struct call *call, struct file_import *import)
{
    struct upload upload = {0};
    int fd = open(import->file->path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) return cannot_read(call);
    enum eeg_status status = feed(call, import, fd, &upload);
    study_upload_end(&upload);
    close(fd);
    return status;
}

/* Two BIDS datasets can have one name, and so give two people one code. */
static enum eeg_status warn_of_namesake(struct call *call, struct file_import *import)
{
    const char *other;
    bool twice;
    EEG_TRY(store_patient_elsewhere(&call->txn, import->patient, import->dataset_id, &other));
    EEG_TRY(
        store_patient_has_name_twice(&call->txn, import->dataset_id, import->recording_id, &twice));
    if (other)
        faults_add(&import->faults, FAULT_WARNING, 0, 0,
                   "The dataset '%s' has this patient too, and they count as one person.", other);
    else if (twice)
        faults_add(&import->faults, FAULT_WARNING, 0, 0,
                   "This patient already has other samples under this file name. If they are "
                   "another person's, change the patient on the dataset's page.");
    return EEG_OK;
}

static enum eeg_status take_details(struct call *call, struct file_import *import)
{
    struct details details;
    struct recording stored;
    EEG_TRY(bids_details(call, import->lasting, import->file, &import->faults, &details));
    import->faults.file = NULL;
    import->patient = details.patient;
    if (!import->recording_id) return EEG_OK;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_recording(&call->txn, import->recording_id, &stored));
    if (stored.patient && !text_same(stored.patient, details.patient)) {
        faults_add(&import->faults, FAULT_WARNING, 0, 0,
                   "These samples are stored as patient '%s', whose details stay.", stored.patient);
        import->patient = stored.patient;
        return txn_commit(&call->txn);
    }
    size_t kept = 0;
    for (size_t i = 0; i < details.labels.count; i++)
        if (!label_value(&stored.labels, details.labels.items[i].name))
            details.labels.items[kept++] = details.labels.items[i];
    details.labels.count = kept;
    details.set_state = details.set_state && !stored.state;
    details.set_age = details.set_age && (import->created || stored.age_months < 0);
    EEG_TRY(study_set_details(call, import->recording_id, &details));
    if (import->created) EEG_TRY(warn_of_namesake(call, import));
    return txn_commit(&call->txn);
}

static enum eeg_status take_marks(struct call *call, struct file_import *import,
                                  const struct marks_file *marks)
{
    const struct config *config = call->study->config;
    struct faults *faults = &import->faults;
    faults->file = strrchr(marks->path, '/') + 1;
    if (marks->other_start)
        return CALL_FAIL(call, EEG_INVALID, "bad_marks",
                         "Its header starts at another time than the recording's, so its "
                         "annotations could be misplaced. Add it on the recording's page if not.");
    struct buffer bytes = {0}, sidecar = {0};
    struct faults own = {.arena = &call->arena}; /* An earlier file's errors must not stop it. */
    struct added_events outcome = {0};
    struct mark_file file = {0};
    size_t limit = (size_t)config->table_mib << 20;
    enum eeg_status status = text_file_read(marks->path, limit, &bytes, &call->err);
    if (status == EEG_OK && marks->sidecar)
        status = text_file_read(marks->sidecar, limit, &sidecar, &call->err);
    struct mark_source source = {.name = faults->file,
                                 .bytes = bytes.bytes ? bytes.bytes : "",
                                 .length = bytes.length,
                                 .sidecar = sidecar.bytes,
                                 .sidecar_length = sidecar.length,
                                 .config = config};
    if (status == EEG_OK && import->recording_id)
        status = study_add_events(call, import->recording_id, &source, false, &own, &outcome);
    else if (status == EEG_OK)
        status = marks_read(&call->arena, &source, &own, &file, &call->err);
    buffer_free(&bytes);
    buffer_free(&sidecar);
    for (const struct fault *fault = own.items; fault && fault < own.items + own.count; fault++)
        faults_add(faults, fault->severity, fault->row, fault->column, "%s", fault->message);
    if (status != EEG_OK) return own.errors > 0 ? EEG_OK : status;
    import->events += import->recording_id ? outcome.added : own.errors ? 0 : (int64_t)file.count;
    return EEG_OK;
}

/* The recording is in by now, so what fails afterwards is only a fault. */
static void tolerate(struct call *call, struct file_import *import, enum eeg_status status)
{
    txn_end(&call->txn);
    if (status != EEG_OK) faults_add(&import->faults, FAULT_ERROR, 0, 0, "%s", call->err.message);
    import->faults.file = NULL;
}

static enum eeg_status check_header(struct call *call, struct file_import *import)
{
    struct edf_reader *reader;
    struct edf_warnings *warnings;
    CALL_ALLOCATE(call, warnings, 1);
    CALL_ALLOCATE(call, import->warnings.texts, EDF_MAX_WARNINGS);
    EEG_TRY(edf_reader_open_within(import->file->path, upload_limits(call->study->config), &reader,
                                   &call->err));
    *warnings = edf_reader_info(reader)->warnings;
    edf_reader_close(reader);
    for (size_t i = 0; i < warnings->count; i++)
        import->warnings.texts[import->warnings.count++] = warnings->items[i];
    return EEG_OK;
}

enum eeg_status study_import_found(struct call *call, struct file_import *import)
{
    const struct found_file *file = import->file;
    import->faults = (struct faults){.arena = &call->arena};
    if (file->refusal) return CALL_FAIL(call, EEG_INVALID, "not_edf", "%s", file->refusal);
    EEG_TRY(import->dataset_id ? take_recording(call, import) : check_header(call, import));
    int64_t id = import->recording_id;
    if (id) tolerate(call, import, store_recording_warnings(&call->txn, id, &import->warnings));
    if (file->bids) tolerate(call, import, take_details(call, import));
    if (file->channels && id)
        tolerate(call, import,
                 bids_mark_bad(call, file, id, &import->faults, &import->bad_channels));
    for (size_t i = 0; i < file->mark_count; i++)
        tolerate(call, import, take_marks(call, import, &file->marks[i]));
    return import->faults.failed ? EEG_FAIL_MEMORY(&call->err) : EEG_OK;
}
