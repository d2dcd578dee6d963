#include "study/uploads.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "recording/edf_reader.h"
#include "store/recordings.h"

enum { MAX_FILE_NAME = 1024 };

struct edf_limits upload_limits(const struct config *config)
{
    return (struct edf_limits){.signals = config->signals,
                               .days = config->recording_days,
                               .events = config->annotations,
                               .bytes = config->upload_mib << 20};
}

enum eeg_status study_upload_begin(struct call *call, int64_t dataset_id, const char *name,
                                   struct upload *upload)
{
    struct dataset dataset;
    EEG_TRY(store_get_dataset(&call->txn, dataset_id, &dataset));
    if (name) EEG_TRY(check_name(call, "file's name", &name, MAX_FILE_NAME));
    upload->dataset_id = dataset_id;
    upload->name = name;
    EEG_TRY(store_begin_file(&call->txn, &upload->file));
    upload->stream =
        deidentify_begin(upload->file.fd, upload_limits(call->study->config), &call->arena);
    return upload->stream ? EEG_OK : EEG_FAIL_MEMORY(&call->err);
}

enum eeg_status study_upload_feed(struct call *call, struct upload *upload, const void *bytes,
                                  size_t length)
{
    return deidentify_feed(upload->stream, bytes, length, &call->err);
}

/* Reading the copy back also proves that it can be served. */
static enum eeg_status read_back(struct call *call, const char *path, int64_t *duration_us,
                                 struct edf_warnings *warnings)
{
    struct edf_reader *reader;
    EEG_TRY(edf_reader_open_stored(path, &reader, &call->err));
    const struct edf_info *info = edf_reader_info(reader);
    *duration_us = info->duration_us;
    size_t signals = info->signal_count;
    for (size_t i = 0; i < info->warnings.count && warnings->count < EDF_MAX_WARNINGS; i++)
        if (edf_warning_is_of_signals(info->warnings.items[i]))
            memcpy(warnings->items[warnings->count++], info->warnings.items[i], EDF_WARNING_SIZE);
    edf_reader_close(reader);
    if (signals > 0) return EEG_OK;
    return CALL_FAIL(call, EEG_INVALID, "no_signals",
                     "The file holds annotations only, and no signal to read. Add it to the "
                     "recording that it belongs to, as that recording's annotations, or import it "
                     "into a trial as marks.");
}

/* A recording is known by its de-identified bytes, so two uploads of it can disagree on the age. */
static enum eeg_status warn_of_other_age(struct call *call, const struct recording *uploaded,
                                         struct edf_warnings *warnings)
{
    struct recording stored;
    EEG_TRY(store_get_recording(&call->txn, uploaded->id, &stored));
    if (uploaded->age_months != AGE_UNKNOWN && uploaded->age_months != stored.age_months &&
        warnings->count < EDF_MAX_WARNINGS)
        (void)snprintf(
            warnings->items[warnings->count++], EDF_WARNING_SIZE,
            "The same samples were uploaded again with another age. The first is shown.");
    return EEG_OK;
}

static enum eeg_status store_upload(struct call *call, struct upload *upload, int64_t *recording_id,
                                    bool *created)
{
    struct deidentified copy;
    EEG_TRY(deidentify_finish(upload->stream, &copy, &call->err));
    struct recording recording = {.name = upload->name,
                                  .content_hash = copy.hash,
                                  .bytes = copy.size,
                                  .simulated = copy.simulated,
                                  .age_months = copy.age_months};
    EEG_TRY(read_back(call, upload->file.path, &recording.duration_us, &copy.warnings));
    EEG_TRY(store_sync_file(&call->txn, &upload->file));

    struct dataset dataset;
    EEG_TRY(txn_write(&call->txn));
    EEG_TRY(store_get_dataset(&call->txn, upload->dataset_id, &dataset)); /* It may have gone. */
    EEG_TRY(store_keep_file(&call->txn, &upload->file, copy.hash));
    EEG_TRY(store_add_recording(&call->txn, &recording, created));
    EEG_TRY(warn_of_other_age(call, &recording, &copy.warnings));
    EEG_TRY(store_add_file_notes(&call->txn, recording.id, &copy.warnings, &copy.events));
    EEG_TRY(store_add_to_dataset(&call->txn, upload->dataset_id, &recording));
    *recording_id = recording.id;
    return txn_commit(&call->txn);
}

enum eeg_status study_upload_finish(struct call *call, struct upload *upload, int64_t *recording_id,
                                    bool *created)
{
    enum eeg_status status = store_upload(call, upload, recording_id, created);
    if (status != EEG_OK) store_take_back_file(&call->txn, &upload->file);
    return status;
}

void study_upload_end(struct upload *upload)
{
    deidentify_end(upload->stream);
    store_discard_file(&upload->file);
}

static enum eeg_status feed_file(struct call *call, struct upload *upload, FILE *file)
{
    char chunk[1 << 16];
    while (!feof(file) && !ferror(file))
        EEG_TRY(study_upload_feed(call, upload, chunk, fread(chunk, 1, sizeof chunk, file)));
    return ferror(file) ? CALL_FAIL(call, EEG_IO, "io", "Cannot read the file.") : EEG_OK;
}

enum eeg_status study_import_file(struct call *call, int64_t dataset_id, const char *path,
                                  const char *name, int64_t *recording_id, bool *created)
{
    FILE *file = fopen(path, "rbe");
    if (!file) return CALL_FAIL(call, EEG_IO, "io", "Cannot open %s: %s.", path, strerror(errno));
    struct upload upload = {0};
    enum eeg_status status = study_upload_begin(call, dataset_id, name, &upload);
    if (status == EEG_OK) status = feed_file(call, &upload, file);
    if (status == EEG_OK) status = study_upload_finish(call, &upload, recording_id, created);
    study_upload_end(&upload);
    (void)fclose(file);
    return status;
}
