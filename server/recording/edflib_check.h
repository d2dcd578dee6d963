/* edflib_check.h: a second opinion on a file from EDFlib, the strictest reader there is. */
#pragma once

#include "base/error.h"

/* EEG_OK when EDFlib opens the file and reads all its annotations; else EEG_INVALID
 * ("not_conforming") or EEG_IO. EDFlib opens no discontinuous file. Safe from any thread. */
enum eeg_status edflib_check(const char *path, struct eeg_error *err);
