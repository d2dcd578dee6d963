#include "ica/opencl_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/text.h"

/* Every kernel takes the plan, then local memory if it has `scratch`, then these buffers. */
static const struct {
    const char *name;
    bool scratch;
    cl_uint buffer_count;
    enum opencl_buffer buffers[3];
} signatures[OPENCL_KERNEL_COUNT] = {
    {"rotate_rows", true, 2, {OPENCL_WHITENED, OPENCL_ROTATED}},
    {"score_all_pairs", true, 3, {OPENCL_ROTATED, OPENCL_SCORES, OPENCL_RESULTS}},
    {"score_neighbours", true, 3, {OPENCL_ROTATED, OPENCL_SCORES, OPENCL_RESULTS}},
    {"correlate", true, 3, {OPENCL_SCORES, OPENCL_ROTATED, OPENCL_PARTIALS}},
    {"add_up_chunks", false, 2, {OPENCL_PARTIALS, OPENCL_RESULTS}},
};

enum eeg_status opencl_check(cl_int code, const char *action, struct eeg_error *err)
{
    if (code == CL_SUCCESS) return EEG_OK;
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed",
                    "The OpenCL driver could not %s (error %d).", action, code);
}

/* The start of the compiler's log is all that a user can report of a driver that we never saw. */
static enum eeg_status explain_build(cl_device_id id, cl_program program, struct eeg_error *err)
{
    size_t size = 0;
    char *log = NULL;
    if (clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size) == CL_SUCCESS)
        log = calloc(size + 1, 1);
    if (log) (void)clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    char line[200];
    const char *text = log ? log + strspn(log, "\n") : "";
    (void)snprintf(line, sizeof line, "%.*s", (int)strcspn(text, "\n"), text);
    free(log);
    text_make_printable(line);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed",
                    "The OpenCL driver could not build the kernels: %s",
                    line[0] ? line : "it gave no reason.");
}

static enum eeg_status build(cl_device_id id, struct opencl_device *device, struct eeg_error *err)
{
    const char *source = embedded_find("kernels/ica.cl")->bytes;
    char options[256];
    (void)snprintf(options, sizeof options,
                   "-cl-std=CL1.2 -DSTRIP=%d -DROW_SUMS=%d -DBINS=%d -DBINS_PER_UNIT=%d "
                   "-DGRID_END=%d -DSAMPLE_WEIGHT=%d -DRADIUS=%d",
                   OPENCL_STRIP, OPENCL_ROW_SUMS, ICA_BINS, ICA_BINS_PER_UNIT, ICA_GRID_END,
                   ICA_SAMPLE_WEIGHT, ICA_SMOOTHING_RADIUS);
    cl_int code;
    device->program = clCreateProgramWithSource(device->context, 1, &source, NULL, &code);
    if (code == CL_SUCCESS) code = clBuildProgram(device->program, 1, &id, options, NULL, NULL);
    if (code == CL_BUILD_PROGRAM_FAILURE) return explain_build(id, device->program, err);
    for (size_t k = 0; k < OPENCL_KERNEL_COUNT && code == CL_SUCCESS; k++)
        device->kernels[k] = clCreateKernel(device->program, signatures[k].name, &code);
    return opencl_check(code, "build the kernels", err);
}

/* Narrow `limits` to what `kernel` allows. Some limits are known only once it is built. */
static cl_int heed_kernel(cl_kernel kernel, const struct opencl_info *info,
                          struct opencl_limits *limits)
{
    size_t most = 0, multiple = 0;
    cl_ulong used = 0;
    cl_int code = clGetKernelWorkGroupInfo(kernel, info->id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most,
                                           &most, NULL);
    if (code == CL_SUCCESS)
        code =
            clGetKernelWorkGroupInfo(kernel, info->id, CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE,
                                     sizeof multiple, &multiple, NULL);
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(kernel, info->id, CL_KERNEL_LOCAL_MEM_SIZE, sizeof used,
                                        &used, NULL);
    uint64_t spare = used < info->limits.local_bytes ? info->limits.local_bytes - used : 0;
    if (most < limits->max_group) limits->max_group = most;
    if (multiple > limits->preferred_multiple) limits->preferred_multiple = multiple;
    if (spare < limits->local_bytes) limits->local_bytes = spare;
    return code;
}

static enum eeg_status prepare(const struct opencl_info *info, struct opencl_device *device,
                               struct eeg_error *err)
{
    cl_int code;
    device->context = clCreateContext(NULL, 1, &info->id, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        device->queue = clCreateCommandQueue(device->context, info->id, 0, &code);
    EEG_TRY(opencl_check(code, "open the device", err));
    EEG_TRY(build(info->id, device, err));
    struct opencl_limits limits = info->limits;
    for (size_t k = 0; k < OPENCL_KERNEL_COUNT; k++)
        EEG_TRY(
            opencl_check(heed_kernel(device->kernels[k], info, &limits), "describe a kernel", err));
    if (opencl_sizes_for(&limits, &device->sizes)) return EEG_OK;
    return EEG_FAIL(err, EEG_UNAVAILABLE, "device_too_small",
                    "The OpenCL device has too little local memory for the kernels.");
}

enum eeg_status opencl_device_open(const struct opencl_info *info, struct opencl_device *device,
                                   struct eeg_error *err)
{
    *device = (struct opencl_device){0};
    enum eeg_status status = prepare(info, device, err);
    if (status != EEG_OK) opencl_device_close(device);
    return status;
}

void opencl_device_close(struct opencl_device *device)
{
    for (size_t k = 0; k < OPENCL_KERNEL_COUNT; k++)
        if (device->kernels[k]) clReleaseKernel(device->kernels[k]);
    for (size_t b = 0; b < OPENCL_BUFFER_COUNT; b++)
        if (device->buffers[b]) clReleaseMemObject(device->buffers[b]);
    if (device->program) clReleaseProgram(device->program);
    if (device->queue) clReleaseCommandQueue(device->queue);
    if (device->context) clReleaseContext(device->context);
    *device = (struct opencl_device){0};
}

static cl_int set_arguments(const struct opencl_device *device, enum opencl_kernel k)
{
    cl_kernel kernel = device->kernels[k];
    cl_uint place = 0;
    cl_int code = clSetKernelArg(kernel, place++, sizeof(cl_mem), &device->buffers[OPENCL_PLAN]);
    if (code == CL_SUCCESS && signatures[k].scratch)
        code = clSetKernelArg(kernel, place++, device->sizes.scratch_bytes, NULL);
    for (cl_uint b = 0; b < signatures[k].buffer_count && code == CL_SUCCESS; b++)
        code = clSetKernelArg(kernel, place++, sizeof(cl_mem),
                              &device->buffers[signatures[k].buffers[b]]);
    return code;
}

cl_int opencl_device_reserve(struct opencl_device *device, const size_t words[OPENCL_BUFFER_COUNT])
{
    cl_int code = CL_SUCCESS;
    for (size_t b = 0; b < OPENCL_BUFFER_COUNT && code == CL_SUCCESS; b++) {
        if (words[b] <= device->words[b]) continue;
        if (device->buffers[b]) clReleaseMemObject(device->buffers[b]);
        /* With room to spare, since a sweep's batches are all a little different. */
        size_t room = words[b] + words[b] / 2;
        if (room > device->sizes.buffer_words) room = device->sizes.buffer_words;
        bool from_host = b == OPENCL_PLAN || b == OPENCL_WHITENED;
        device->buffers[b] =
            clCreateBuffer(device->context, from_host ? CL_MEM_READ_ONLY : CL_MEM_READ_WRITE,
                           room * sizeof(cl_float), NULL, &code);
        device->words[b] = code == CL_SUCCESS ? room : 0;
    }
    for (enum opencl_kernel k = 0; k < OPENCL_KERNEL_COUNT && code == CL_SUCCESS; k++)
        code = set_arguments(device, k);
    return code;
}

cl_int opencl_device_launch(const struct opencl_device *device, enum opencl_kernel kernel,
                            size_t groups)
{
    size_t items = device->sizes.tile * device->sizes.tile, total = groups * items;
    return clEnqueueNDRangeKernel(device->queue, device->kernels[kernel], 1, NULL, &total, &items,
                                  0, NULL, NULL);
}
