/* recording_json.h: a recording's description as JSON. Each gives NULL when memory runs out. */
#pragma once

#include <jansson.h>

#include "recording/edf_reader.h"

/* {"duration", "format", "simulated", "channels", "gaps", "warnings"}: see docs/recordings.md. */
json_t *recording_to_json(const struct edf_reader *reader);

/* An array of sentences. */
json_t *recording_warnings_to_json(const struct edf_warnings *warnings);

/* {"start", "duration", "text"} */
json_t *recording_event_to_json(const struct edf_event *event);
