/* opencl_device.h: finds an OpenCL device and builds kernels/ica.cl for it.
 * A driver may take over signals, crash or hang, so only a worker process calls this. */
#pragma once

#include <CL/cl.h>
#include <stdbool.h>

#include "base/error.h"

enum {
    OPENCL_CHUNK = 1024, /* Samples that one work-group sums. */
    OPENCL_ROW_SUMS = 4, /* The members of struct ica_row, in order. */
};

/* For one thread at a time. */
struct opencl_device {
    cl_context context;
    cl_command_queue queue;
    cl_program program;
    size_t tile; /* Every work-group has tile * tile items. */
    bool is_gpu;
    char name[128];
};

/* Opens the first GPU that builds the kernels; failing that, unless `gpu_only`, any such device.
 * Returns EEG_UNAVAILABLE with the reason, and then there is nothing to close. */
enum eeg_status opencl_device_open(bool gpu_only, struct opencl_device *device,
                                   struct eeg_error *err);

void opencl_device_close(struct opencl_device *device);

/* EEG_OK for CL_SUCCESS, else EEG_UNAVAILABLE with "The OpenCL driver could not `action`". */
enum eeg_status opencl_check(cl_int code, const char *action, struct eeg_error *err);
