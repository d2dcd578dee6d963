#include "ica/opencl_device.h"

#include <stdio.h>

#include "base/embedded.h"
#include "base/text.h"
#include "ica/histogram.h"

enum {
    MAX_PLATFORMS = 16,
    MAX_DEVICES = 16,
    MAX_KERNELS = 16,
    /* Groups of 64 fill a GPU's wavefront, and need 5 kB of the 32 kB of local memory that
     * OpenCL 1.2 promises. */
    LARGEST_TILE = 8,
};

enum eeg_status opencl_check(cl_int code, const char *action, struct eeg_error *err)
{
    if (code == CL_SUCCESS) return EEG_OK;
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed",
                    "The OpenCL driver could not %s (error %d).", action, code);
}

static enum eeg_status build_program(cl_device_id id, struct opencl_device *device,
                                     struct eeg_error *err)
{
    const char *source = embedded_find("kernels/ica.cl")->bytes;
    char options[256];
    (void)snprintf(options, sizeof options,
                   "-cl-std=CL1.2 -DTILE=%zu -DCHUNK=%d -DROW_SUMS=%d -DBINS=%d -DBINS_PER_UNIT=%d "
                   "-DGRID_END=%d -DSAMPLE_WEIGHT=%d -DRADIUS=%d",
                   device->tile, OPENCL_CHUNK, OPENCL_ROW_SUMS, ICA_BINS, ICA_BINS_PER_UNIT,
                   ICA_GRID_END, ICA_SAMPLE_WEIGHT, ICA_SMOOTHING_RADIUS);
    cl_int code;
    device->program = clCreateProgramWithSource(device->context, 1, &source, NULL, &code);
    if (code == CL_SUCCESS) code = clBuildProgram(device->program, 1, &id, options, NULL, NULL);
    return opencl_check(code, "build the kernels", err);
}

/* A kernel's own limit, known only once it is built, may lie below the device's. */
static bool kernels_fit(cl_device_id id, const struct opencl_device *device)
{
    cl_kernel kernels[MAX_KERNELS];
    cl_uint count = 0;
    if (clCreateKernelsInProgram(device->program, MAX_KERNELS, kernels, &count) != CL_SUCCESS)
        return false;
    bool fit = true;
    for (cl_uint k = 0; k < count; k++) {
        size_t most = 0;
        clGetKernelWorkGroupInfo(kernels[k], id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most,
                                 NULL);
        fit &= most >= device->tile * device->tile;
        clReleaseKernel(kernels[k]);
    }
    return fit;
}

static enum eeg_status prepare(cl_device_id id, struct opencl_device *device, struct eeg_error *err)
{
    cl_device_type type = 0;
    size_t most = 0;
    cl_int code = clGetDeviceInfo(id, CL_DEVICE_TYPE, sizeof type, &type, NULL);
    if (code == CL_SUCCESS)
        code = clGetDeviceInfo(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof most, &most, NULL);
    if (code == CL_SUCCESS) device->context = clCreateContext(NULL, 1, &id, NULL, NULL, &code);
    if (code == CL_SUCCESS) device->queue = clCreateCommandQueue(device->context, id, 0, &code);
    EEG_TRY(opencl_check(code, "open the device", err));
    device->is_gpu = (type & CL_DEVICE_TYPE_GPU) != 0;
    if (clGetDeviceInfo(id, CL_DEVICE_NAME, sizeof device->name, device->name, NULL) != CL_SUCCESS)
        (void)snprintf(device->name, sizeof device->name, "unnamed");
    text_make_printable(device->name);

    for (device->tile = LARGEST_TILE; device->tile > 0; device->tile /= 2) {
        if (device->tile * device->tile > most) continue;
        EEG_TRY(build_program(id, device, err));
        if (kernels_fit(id, device)) return EEG_OK;
        clReleaseProgram(device->program);
        device->program = NULL;
    }
    return opencl_check(CL_INVALID_WORK_GROUP_SIZE, "fit the kernels to the device", err);
}

/* Leaves `err` alone where there is no device of `type` to try. */
static bool open_first(cl_device_type type, struct opencl_device *device, struct eeg_error *err)
{
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS) return false;
    for (cl_uint p = 0; p < platform_count && p < MAX_PLATFORMS; p++) {
        cl_device_id ids[MAX_DEVICES];
        cl_uint count = 0;
        if (clGetDeviceIDs(platforms[p], type, MAX_DEVICES, ids, &count) != CL_SUCCESS) continue;
        for (cl_uint d = 0; d < count && d < MAX_DEVICES; d++) {
            if (prepare(ids[d], device, err) == EEG_OK) return true;
            opencl_device_close(device);
        }
    }
    return false;
}

enum eeg_status opencl_device_open(bool gpu_only, struct opencl_device *device,
                                   struct eeg_error *err)
{
    *device = (struct opencl_device){0};
    eeg_error_set(err, EEG_UNAVAILABLE, "no_device", "There is no OpenCL %s.",
                  gpu_only ? "GPU" : "device");
    bool opened =
        open_first(CL_DEVICE_TYPE_GPU, device, err) ||
        (!gpu_only && open_first(CL_DEVICE_TYPE_CPU | CL_DEVICE_TYPE_ACCELERATOR, device, err));
    return opened ? EEG_OK : EEG_UNAVAILABLE;
}

void opencl_device_close(struct opencl_device *device)
{
    if (device->program) clReleaseProgram(device->program);
    if (device->queue) clReleaseCommandQueue(device->queue);
    if (device->context) clReleaseContext(device->context);
    *device = (struct opencl_device){0};
}
