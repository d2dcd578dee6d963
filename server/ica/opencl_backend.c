#include "ica/opencl_backend.h"

#include <stdlib.h>
#include <string.h>

#include "ica/histogram.h"

enum memory_id {
    WHITENED,
    ROTATION,
    ROTATED,
    SCORES,
    TAPS,
    HISTOGRAMS,
    SLOPES,
    PARTIALS,
    TOTALS,
    MEMORY_COUNT,
};

enum kernel_id {
    ROTATE_ROWS,
    FILL_HISTOGRAMS,
    SMOOTH_HISTOGRAMS,
    SCORE_ALL_PAIRS,
    SCORE_NEIGHBOURS,
    CORRELATE,
    SUM_CHUNKS,
    KERNEL_COUNT,
};

/* Every kernel takes the count and the samples, and then these memories. */
static const struct {
    const char *name;
    cl_uint memory_count;
    enum memory_id memories[4];
} signatures[KERNEL_COUNT] = {
    [ROTATE_ROWS] = {"rotate_rows", 3, {ROTATION, WHITENED, ROTATED}},
    [FILL_HISTOGRAMS] = {"fill_histograms", 3, {ROTATED, HISTOGRAMS, PARTIALS}},
    [SMOOTH_HISTOGRAMS] = {"smooth_histograms", 4, {TAPS, HISTOGRAMS, SLOPES, PARTIALS}},
    [SCORE_ALL_PAIRS] = {"score_all_pairs", 3, {ROTATED, SLOPES, SCORES}},
    [SCORE_NEIGHBOURS] = {"score_neighbours", 3, {ROTATED, SCORES, PARTIALS}},
    [CORRELATE] = {"correlate", 3, {SCORES, ROTATED, PARTIALS}},
    [SUM_CHUNKS] = {"sum_chunks", 2, {PARTIALS, TOTALS}},
};
enum { FIRST_MEMORY_ARGUMENT = 2, SHARPNESS_ARGUMENT = 5 };

struct session {
    const struct opencl_device *device;
    size_t count;
    size_t samples;
    size_t block_size; /* Floats in one chunk's block of partial sums, and in `totals`. */
    cl_int code;       /* Of the first call that failed. Later steps then do nothing. */
    cl_mem memories[MEMORY_COUNT];
    cl_kernel kernels[KERNEL_COUNT];
    float taps[ICA_SMOOTHING_TAPS];
    float totals[];
};

static size_t divide_up(size_t amount, size_t part)
{
    return (amount + part - 1) / part;
}

static void create_memories(struct session *session)
{
    size_t n = session->count, chunks = divide_up(session->samples, OPENCL_CHUNK);
    const size_t words[MEMORY_COUNT] = {
        [WHITENED] = n * session->samples, [ROTATION] = n * n,
        [ROTATED] = n * session->samples,  [SCORES] = n * session->samples,
        [TAPS] = ICA_SMOOTHING_TAPS,       [HISTOGRAMS] = chunks * n * ICA_BINS,
        [SLOPES] = n * ICA_BINS,           [PARTIALS] = chunks * session->block_size,
        [TOTALS] = session->block_size,
    };
    for (size_t m = 0; m < MEMORY_COUNT && session->code == CL_SUCCESS; m++)
        session->memories[m] = clCreateBuffer(session->device->context, CL_MEM_READ_WRITE,
                                              words[m] * sizeof(cl_float), NULL, &session->code);
}

static void set_argument(struct session *session, enum kernel_id kernel, cl_uint place, size_t size,
                         const void *value)
{
    if (session->code == CL_SUCCESS)
        session->code = clSetKernelArg(session->kernels[kernel], place, size, value);
}

static void create_kernels(struct session *session)
{
    cl_uint count = (cl_uint)session->count, samples = (cl_uint)session->samples;
    for (enum kernel_id k = 0; k < KERNEL_COUNT && session->code == CL_SUCCESS; k++) {
        session->kernels[k] =
            clCreateKernel(session->device->program, signatures[k].name, &session->code);
        set_argument(session, k, 0, sizeof count, &count);
        set_argument(session, k, 1, sizeof samples, &samples);
        for (cl_uint m = 0; m < signatures[k].memory_count; m++)
            set_argument(session, k, FIRST_MEMORY_ARGUMENT + m, sizeof(cl_mem),
                         &session->memories[signatures[k].memories[m]]);
    }
}

/* `values` must stay as they are until the queue has drained. */
static void upload(struct session *session, enum memory_id memory, const float *values,
                   size_t count)
{
    if (session->code == CL_SUCCESS)
        session->code =
            clEnqueueWriteBuffer(session->device->queue, session->memories[memory], CL_FALSE, 0,
                                 count * sizeof(float), values, 0, NULL, NULL);
}

/* Run `across` by `down` work-groups. */
static void launch(struct session *session, enum kernel_id kernel, size_t across, size_t down)
{
    size_t group = session->device->tile * session->device->tile;
    const size_t global[] = {across * group, down}, local[] = {group, 1};
    if (session->code == CL_SUCCESS)
        session->code = clEnqueueNDRangeKernel(session->device->queue, session->kernels[kernel], 2,
                                               NULL, global, local, 0, NULL, NULL);
}

static void unload(void *context)
{
    struct session *session = context;
    clFinish(session->device->queue);
    for (size_t k = 0; k < KERNEL_COUNT; k++)
        if (session->kernels[k]) clReleaseKernel(session->kernels[k]);
    for (size_t m = 0; m < MEMORY_COUNT; m++)
        if (session->memories[m]) clReleaseMemObject(session->memories[m]);
    free(session);
}

static enum eeg_status load(void *device, const struct ica_data *data, size_t count, void **out,
                            struct eeg_error *err)
{
    (void)count;
    size_t block_size = data->count * (data->count + OPENCL_ROW_SUMS);
    struct session *session = calloc(1, sizeof *session + block_size * sizeof(float));
    if (!session) return EEG_FAIL_MEMORY(err);
    session->device = device;
    session->count = data->count;
    session->samples = data->samples;
    session->block_size = block_size;
    create_memories(session);
    create_kernels(session);
    upload(session, WHITENED, data->rows, data->count * data->samples);
    enum eeg_status status = opencl_check(session->code, "take the samples", err);
    if (status == EEG_OK)
        *out = session;
    else
        unload(session);
    return status;
}

static void enqueue_evaluation(struct session *session, const struct ica_objective *objective,
                               const float *rotation)
{
    size_t n = session->count, tile = session->device->tile, tiles = divide_up(n, tile);
    size_t chunks = divide_up(session->samples, OPENCL_CHUNK);
    size_t groups_in_row = divide_up(session->samples, tile * tile);
    upload(session, ROTATION, rotation, n * n);
    launch(session, ROTATE_ROWS, groups_in_row, n);
    if (objective->estimator == ICA_ALL_PAIRS) {
        ica_smoothing_taps(objective->sigma, session->taps);
        upload(session, TAPS, session->taps, ICA_SMOOTHING_TAPS);
        launch(session, FILL_HISTOGRAMS, chunks, n);
        launch(session, SMOOTH_HISTOGRAMS, 1, n);
        launch(session, SCORE_ALL_PAIRS, groups_in_row, n);
    } else {
        cl_float sharpness = (cl_float)(1 / (4 * objective->sigma * objective->sigma));
        set_argument(session, SCORE_NEIGHBOURS, SHARPNESS_ARGUMENT, sizeof sharpness, &sharpness);
        launch(session, SCORE_NEIGHBOURS, chunks, n);
    }
    launch(session, CORRELATE, chunks, tiles * tiles);
    launch(session, SUM_CHUNKS, divide_up(session->block_size, tile * tile), 1);
}

static enum eeg_status evaluate(void *context, const struct ica_objective *objective,
                                const struct ica_query *query, size_t count, struct eeg_error *err)
{
    (void)count;
    struct ica_evaluation *out = query->out;
    struct session *session = context;
    enqueue_evaluation(session, objective, query->rotation);
    if (session->code == CL_SUCCESS)
        session->code = clEnqueueReadBuffer(session->device->queue, session->memories[TOTALS],
                                            CL_TRUE, 0, session->block_size * sizeof(float),
                                            session->totals, 0, NULL, NULL);
    if (session->code != CL_SUCCESS) clFinish(session->device->queue);
    EEG_TRY(opencl_check(session->code, "run the kernels", err));

    size_t n = session->count;
    double left_out = objective->estimator == ICA_NEIGHBOURS ? 1 : 0; /* See score_neighbours. */
    memcpy(out->slopes, session->totals, n * n * sizeof(float));
    for (size_t i = 0; i < n; i++) {
        const float *sums = session->totals + n * n + i * OPENCL_ROW_SUMS;
        out->rows[i] = (struct ica_row){left_out + sums[0], sums[1], sums[2], sums[3]};
    }
    return EEG_OK;
}

struct ica_backend ica_opencl_backend(struct opencl_device *device)
{
    return (struct ica_backend){
        .name = "opencl",
        .device = device,
        .at_once = 1,
        .load = load,
        .evaluate = evaluate,
        .unload = unload,
    };
}
