/* sweep_job.h: the sweep as a kind of job.
 *
 * A part's result is {"events", "windows", "backend", "rate", "channels": [{"index", "label"}]},
 * and an event's detail is {"map": [], "waveform": {"start", "rate", "samples": []}}. */
#pragma once

#include "ica/sweep.h"
#include "jobs/job_kind.h"

extern const struct job_kind sweep_job_kind;

struct sweep_order {
    struct sweep_settings settings;
    enum ica_backend_choice backend;
};

/* These give a new reference, or NULL without memory. The first is a job's input, which also names
 * the preset that has just those settings, if one has. */
json_t *sweep_order_to_json(const struct sweep_order *order);
json_t *sweep_settings_to_json(const struct sweep_settings *settings);

/* Of the job with this `input`, as stored. Fails as sweep_plan_make does. */
enum eeg_status sweep_job_count_parts(const struct edf_reader *reader, const char *input,
                                      int64_t *count, struct eeg_error *err);
