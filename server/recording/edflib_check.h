/* edflib_check.h: a second opinion on a file from EDFlib, the strictest reader there is. */
#pragma once

#include "base/error.h"

/* EEG_OK when EDFlib opens the file and reads all its annotations; else EEG_INVALID
 * ("not_conforming") or EEG_IO. EDFlib opens no discontinuous file. Safe from any thread. */
enum eeg_status edflib_check(const char *path, struct eeg_error *err);

/* The same for a file that need have no name. */
enum eeg_status edflib_check_open_file(int fd, struct eeg_error *err);

/* Past these, EDFlib refuses a sound file or cuts its text. */
enum {
    EDFLIB_MOST_SIGNALS = 640, /* Annotation signals included. Later releases take more. */
    EDFLIB_MOST_RECORD_BYTES = 10 << 20,
    EDFLIB_MOST_TEXT_BYTES = 512,
};
