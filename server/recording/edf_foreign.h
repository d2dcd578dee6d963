/* edf_foreign.h: says what a file is that is neither EDF nor BDF. For this folder only. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Fails with "not_edf". `bytes` are the file's first; none of them is quoted. */
enum eeg_status edf_refuse_foreign(const unsigned char *bytes, size_t length,
                                   struct eeg_error *err);
