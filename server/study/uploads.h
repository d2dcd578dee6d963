/* uploads.h: taking a file into a dataset. */
#pragma once

#include "recording/deidentify.h"
#include "store/files.h"
#include "study/call.h"

/* A file on its way in. Starts as {0}, and always ends with study_upload_end. */
struct upload {
    int64_t dataset_id;
    const char *name;
    struct incoming_file file;
    struct deidentifier *stream;
};

struct edf_limits upload_limits(const struct config *config);

/* `name` is the file's, or NULL. */
enum eeg_status study_upload_begin(struct call *call, int64_t dataset_id, const char *name,
                                   struct upload *upload);

enum eeg_status study_upload_feed(struct call *call, struct upload *upload, const void *bytes,
                                  size_t length);

/* `created` is false where the same recording was stored before. A failure rolls back. */
enum eeg_status study_upload_finish(struct call *call, struct upload *upload, int64_t *recording_id,
                                    bool *created);

/* Removes what an unfinished upload wrote. */
void study_upload_end(struct upload *upload);

/* All those steps, for a file on the server's own disk. */
enum eeg_status study_import_file(struct call *call, int64_t dataset_id, const char *path,
                                  const char *name, int64_t *recording_id, bool *created);
