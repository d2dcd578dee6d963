/* report_csv.h: any report as one long table, with a row for each number or text of its JSON.
 * All reports have the same columns, which docs/reports.md describes. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

/* A NULL report marks the buffer as failed. */
void report_to_csv(json_t *report, struct buffer *out);
