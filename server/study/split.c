#include "study/split.h"

#include "base/clock.h"
#include "study/blinding.h"
#include "study/ica_cache.h"
#include "study/recordings.h"

static enum eeg_status read_window(struct call *call, int64_t recording_id,
                                   const struct split_request *request, struct ica_window *window)
{
    struct ica_span span = {
        .start_us = request->start_us,
        .duration_us = request->duration_us,
        .unfiltered = !request->filter,
        .max_duration_us = call->study->config->ica_max_seconds * US_PER_SECOND,
    };
    struct edf_reader *reader;
    EEG_TRY(reach_split_view(call, recording_id));
    EEG_TRY(reach_file(call, recording_id, &reader));
    txn_end(&call->txn); /* A snapshot held while solving would keep the WAL from being reused. */
    enum eeg_status status = ica_window_read(reader, &span, &call->arena, window, &call->err);
    edf_reader_close(reader);
    return status;
}

static enum eeg_status solve(struct call *call, const struct split_request *request,
                             struct split *split)
{
    split->window.input.watcher = request->watcher;
    return ica_runner_run(call->study->ica, &split->window.input, request->estimator,
                          request->backend, &call->arena, &split->result, &call->err);
}

enum eeg_status study_split_components(struct call *call, int64_t recording_id,
                                       const struct split_request *request, struct split *split)
{
    struct ica_cache *cache = call->study->ica_cache;
    split->was_cached = false;
    EEG_TRY(read_window(call, recording_id, request, &split->window));
    /* An answer for OpenCL also tells whether the driver works now, which the key cannot hold. */
    if (request->backend == ICA_BACKEND_OPENCL) return solve(call, request, split);

    struct ica_cache_key key =
        ica_cache_key(call->user.id, &split->window.input, request->estimator, request->backend);
    split->was_cached = ica_cache_find(cache, &key, &call->arena, &split->result);
    if (split->was_cached) return EEG_OK;
    EEG_TRY(solve(call, request, split));
    ica_cache_keep(cache, &key, &split->result);
    return EEG_OK;
}
