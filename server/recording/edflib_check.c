#include "recording/edflib_check.h"

#include <edflib.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* EDFlib keeps its handles in one unlocked table. */
static pthread_mutex_t edflib_lock = PTHREAD_MUTEX_INITIALIZER;

static enum eeg_status explain(int reason, struct eeg_error *err)
{
    switch (reason) {
    case EDFLIB_MALLOC_ERROR:
        return EEG_FAIL_MEMORY(err);
    case EDFLIB_NO_SUCH_FILE_OR_DIRECTORY:
        return EEG_FAIL(err, EEG_IO, "io", "EDFlib cannot open the file.");
    case EDFLIB_FILE_IS_DISCONTINUOUS:
        return EEG_FAIL(err, EEG_INVALID, "not_conforming", "EDFlib reads no discontinuous file.");
    default:
        return EEG_FAIL(err, EEG_INVALID, "not_conforming",
                        "EDFlib finds that the file departs from the format (its error %d).",
                        reason);
    }
}

enum eeg_status edflib_check(const char *path, struct eeg_error *err)
{
    struct edf_hdr_struct *header = calloc(1, sizeof *header); /* Up to a megabyte. */
    if (!header) return EEG_FAIL_MEMORY(err);
    enum eeg_status status = EEG_OK;
    pthread_mutex_lock(&edflib_lock);
    if (edfopen_file_readonly(path, header, EDFLIB_READ_ALL_ANNOTATIONS) == 0)
        edfclose_file(header->handle);
    else
        status = explain(header->filetype, err);
    pthread_mutex_unlock(&edflib_lock);
    free(header);
    return status;
}

enum eeg_status edflib_check_open_file(int fd, struct eeg_error *err)
{
    char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return edflib_check(path, err);
}
