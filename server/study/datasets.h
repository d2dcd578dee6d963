/* datasets.h: datasets, and taking recordings into them. */
#pragma once

#include "recording/deidentify.h"
#include "store/files.h"
#include "store/recordings.h"
#include "study/call.h"

enum eeg_status study_add_dataset(struct call *call, const char *name, struct dataset *dataset);
enum eeg_status study_get_dataset(struct call *call, int64_t id, struct dataset *dataset);
enum eeg_status study_list_datasets(struct call *call, struct page page, struct dataset_list *list);
enum eeg_status study_dataset_recordings(struct call *call, int64_t id, struct page page,
                                         struct recording_list *list);

/* A file on its way in. Starts as {0}, and always ends with study_upload_end. */
struct upload {
    int64_t dataset_id;
    const char *name;
    struct incoming_file file;
    struct deidentifier *stream;
};

/* `name` is the file's, or NULL. */
enum eeg_status study_upload_begin(struct call *call, int64_t dataset_id, const char *name,
                                   struct upload *upload);

enum eeg_status study_upload_feed(struct call *call, struct upload *upload, const void *bytes,
                                  size_t length);

/* `created` is false where the same recording was stored before. */
enum eeg_status study_upload_finish(struct call *call, struct upload *upload, int64_t *recording_id,
                                    bool *created);

/* Removes what an unfinished upload wrote. */
void study_upload_end(struct upload *upload);

/* All those steps, for a file on the server's own disk. */
enum eeg_status study_import_file(struct call *call, int64_t dataset_id, const char *path,
                                  const char *name, int64_t *recording_id, bool *created);
