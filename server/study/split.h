/* split.h: the independent components of a stretch of a stored recording. */
#pragma once

#include "recording/ica_window.h"
#include "study/call.h"

struct split_request {
    int64_t start_us, duration_us;
    bool filter;
    enum ica_estimator estimator;
    enum ica_backend_choice backend;
    struct ica_watcher watcher;
};

struct split {
    struct ica_window window;
    struct ica_result result;
    bool was_cached;
};

enum eeg_status study_split_components(struct call *call, int64_t recording_id,
                                       const struct split_request *request, struct split *split);
