#include "ica/opencl_backend.h"

#include <stdlib.h>
#include <string.h>

struct session {
    struct opencl_device *device;
    const struct ica_data *windows;
    void *plan; /* As it goes to the device, with room for a query about every window. */
    float *results;
    uint32_t rows[]; /* Where each window lies on the device. */
};

static void unload(void *context)
{
    struct session *session = context;
    session->device->loaded = false;
    free(session->plan);
    free(session->results);
    free(session);
}

/* Pad the rows into `padded`, which holds zeros, and note where each window went. */
static void lay_out(struct session *session, size_t count, float *padded)
{
    struct opencl_extent extent = {0};
    for (size_t w = 0; w < count; w++) {
        const struct ica_data *window = &session->windows[w];
        struct opencl_query query =
            opencl_place_query(&session->device->sizes, window->count, window->samples, &extent);
        session->rows[w] = query.rows;
        for (size_t i = 0; i < window->count; i++)
            memcpy(padded + query.rows + i * query.stride, window->rows + i * window->samples,
                   window->samples * sizeof(float));
    }
}

static enum eeg_status upload(struct session *session, size_t count, struct eeg_error *err)
{
    struct opencl_device *device = session->device;
    struct opencl_extent extent = {.words[OPENCL_PLAN] = opencl_plan_words(count)};
    for (size_t w = 0; w < count; w++)
        opencl_place_query(&device->sizes, session->windows[w].count, session->windows[w].samples,
                           &extent);
    EEG_TRY(opencl_check(opencl_device_reserve(device, extent.words), "find memory", err));
    session->plan = calloc(extent.words[OPENCL_PLAN], sizeof(float));
    session->results = calloc(extent.words[OPENCL_RESULTS], sizeof(float));
    if (!session->plan || !session->results) return EEG_FAIL_MEMORY(err);
    float *padded = calloc(extent.words[OPENCL_WHITENED], sizeof(float));
    if (!padded) return EEG_FAIL_MEMORY(err);
    lay_out(session, count, padded);
    cl_int code =
        clEnqueueWriteBuffer(device->queue, device->buffers[OPENCL_WHITENED], CL_TRUE, 0,
                             extent.words[OPENCL_WHITENED] * sizeof(float), padded, 0, NULL, NULL);
    free(padded);
    return opencl_check(code, "take the samples", err);
}

static enum eeg_status load(void *context, const struct ica_data *windows, size_t count, void **out,
                            struct eeg_error *err)
{
    struct opencl_device *device = context;
    if (device->loaded)
        return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed", "The OpenCL device is in use.");
    if (count == 0 || opencl_windows_that_fit(&device->sizes, windows, count) < count)
        return EEG_FAIL(err, EEG_TOO_LARGE, "device_too_small",
                        "The OpenCL device has room for only %zu values at a time.",
                        device->sizes.buffer_words);
    struct session *session = calloc(1, sizeof *session + count * sizeof *session->rows);
    if (!session) return EEG_FAIL_MEMORY(err);
    session->device = device;
    session->windows = windows;
    device->loaded = true;
    enum eeg_status status = upload(session, count, err);
    if (status == EEG_OK)
        *out = session;
    else
        unload(session);
    return status;
}

static struct opencl_query *planned_queries(const struct session *session)
{
    return (struct opencl_query *)((struct opencl_plan *)session->plan + 1);
}

static struct opencl_extent make_plan(struct session *session,
                                      const struct ica_objective *objective,
                                      const struct ica_query *queries, size_t count)
{
    const struct opencl_sizes *sizes = &session->device->sizes;
    struct opencl_plan *plan = session->plan;
    plan->query_count = (uint32_t)count;
    plan->tile = (uint32_t)sizes->tile;
    plan->sharpness = (float)(1 / (4 * objective->sigma * objective->sigma));
    if (objective->estimator == ICA_ALL_PAIRS)
        plan->radius = (uint32_t)ica_smoothing_taps(objective->sigma, plan->taps);
    struct opencl_extent extent = {.words[OPENCL_PLAN] = opencl_plan_words(count)};
    for (size_t q = 0; q < count; q++) {
        const struct ica_data *window = &session->windows[queries[q].window];
        struct opencl_query *planned = &planned_queries(session)[q];
        *planned = opencl_place_query(sizes, window->count, window->samples, &extent);
        planned->rows = session->rows[queries[q].window];
        memcpy((float *)plan + planned->rotation, queries[q].rotation,
               window->count * window->count * sizeof(float));
    }
    return extent;
}

static cl_int run_plan(struct session *session, enum ica_estimator estimator,
                       const struct opencl_extent *extent)
{
    const struct opencl_device *device = session->device;
    const enum opencl_kernel kernels[OPENCL_STEPS] = {
        [OPENCL_ROTATE] = OPENCL_ROTATE_ROWS,
        [OPENCL_SCORE] =
            estimator == ICA_ALL_PAIRS ? OPENCL_SCORE_ALL_PAIRS : OPENCL_SCORE_NEIGHBOURS,
        [OPENCL_CORRELATE] = OPENCL_CORRELATE_TILES,
        [OPENCL_ADD_UP] = OPENCL_ADD_UP_CHUNKS,
    };
    cl_int code = clEnqueueWriteBuffer(device->queue, device->buffers[OPENCL_PLAN], CL_FALSE, 0,
                                       extent->words[OPENCL_PLAN] * sizeof(float), session->plan, 0,
                                       NULL, NULL);
    for (size_t step = 0; step < OPENCL_STEPS && code == CL_SUCCESS; step++)
        code = opencl_device_launch(device, kernels[step], extent->groups[step]);
    if (code == CL_SUCCESS)
        code = clEnqueueReadBuffer(device->queue, device->buffers[OPENCL_RESULTS], CL_TRUE, 0,
                                   extent->words[OPENCL_RESULTS] * sizeof(float), session->results,
                                   0, NULL, NULL);
    /* The driver may still be reading the plan. */
    if (code != CL_SUCCESS) clFinish(device->queue);
    return code;
}

static enum eeg_status evaluate(void *context, const struct ica_objective *objective,
                                const struct ica_query *queries, size_t count,
                                struct eeg_error *err)
{
    struct session *session = context;
    if (count == 0) return EEG_OK;
    struct opencl_extent extent = make_plan(session, objective, queries, count);
    EEG_TRY(opencl_check(run_plan(session, objective->estimator, &extent), "run the kernels", err));

    double left_out = objective->estimator == ICA_NEIGHBOURS ? 1 : 0; /* See score_neighbours. */
    for (size_t q = 0; q < count; q++) {
        size_t n = planned_queries(session)[q].count;
        const float *sums = session->results + planned_queries(session)[q].results;
        for (size_t i = 0; i < n; i++, sums += OPENCL_ROW_SUMS)
            queries[q].out->rows[i] =
                (struct ica_row){left_out + sums[0], sums[1], sums[2], sums[3]};
        memcpy(queries[q].out->slopes, sums, n * n * sizeof(float));
    }
    return EEG_OK;
}

struct ica_backend ica_opencl_backend(struct opencl_device *device)
{
    return (struct ica_backend){
        .name = "opencl",
        .device = device,
        .at_once = device->sizes.at_once,
        .load = load,
        .evaluate = evaluate,
        .unload = unload,
    };
}

enum eeg_status ica_opencl_solve(struct opencl_device *device, const struct ica_batch *batch,
                                 struct eeg_error *err)
{
    struct ica_backend backend = ica_opencl_backend(device);
    struct ica_batch part = *batch;
    for (size_t first = 0; first < batch->count; first += part.count) {
        part.windows = batch->windows + first;
        part.solutions = batch->solutions + first;
        part.count = opencl_windows_that_fit(&device->sizes, part.windows, batch->count - first);
        if (part.count == 0) part.count = 1; /* For `load` to refuse. */
        EEG_TRY(ica_solve(&backend, &part, err));
    }
    return EEG_OK;
}
