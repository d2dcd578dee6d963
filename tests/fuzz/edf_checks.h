/* edf_checks.h: what must hold of any bytes that are offered as a recording. */
#pragma once

#include "recording/deidentify.h"

/* Aborts unless the reader and an upload agree on the file, the stored copy gives the same samples
 * and names no one, and a second upload changes nothing. Gives the events of an accepted file. */
struct edf_events check_recording(const unsigned char *bytes, size_t size, struct arena *arena);
