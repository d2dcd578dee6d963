/* edf_signals.h: the part of a header that describes the signals. For edf_header.c only. */
#pragma once

#include "recording/edf_header.h"

/* `fields` is all of the header after its first block, which is already parsed into `header`. */
enum eeg_status edf_signals_parse(const unsigned char *fields, struct arena *arena,
                                  struct edf_header *header, struct eeg_error *err);
