/* opencl_device.h: an open OpenCL device, with kernels/ica.cl built for it and the buffers that the
 * kernels work on. A driver may take over signals, crash or hang, so only a worker calls this. */
#pragma once

#include "ica/opencl_list.h"

enum opencl_kernel {
    OPENCL_ROTATE_ROWS,
    OPENCL_SCORE_ALL_PAIRS,
    OPENCL_SCORE_NEIGHBOURS,
    OPENCL_CORRELATE_TILES,
    OPENCL_ADD_UP_CHUNKS,
    OPENCL_KERNEL_COUNT,
};

/* For one thread at a time. */
struct opencl_device {
    cl_context context;
    cl_command_queue queue;
    cl_program program;
    cl_kernel kernels[OPENCL_KERNEL_COUNT];
    cl_mem buffers[OPENCL_BUFFER_COUNT];
    size_t words[OPENCL_BUFFER_COUNT]; /* That each buffer has room for. */
    struct opencl_sizes sizes;
    bool loaded; /* A session holds the buffers. */
};

/* Keeps to `info->limits`, and to any lower ones that the built kernels have. Returns
 * EEG_UNAVAILABLE with the reason, and then there is nothing to close. */
enum eeg_status opencl_device_open(const struct opencl_info *info, struct opencl_device *device,
                                   struct eeg_error *err);

void opencl_device_close(struct opencl_device *device);

/* Give each buffer room for `words`, at most sizes.buffer_words. One that has it is kept. */
cl_int opencl_device_reserve(struct opencl_device *device, const size_t words[OPENCL_BUFFER_COUNT]);

cl_int opencl_device_launch(const struct opencl_device *device, enum opencl_kernel kernel,
                            size_t groups);

/* EEG_OK for CL_SUCCESS, else EEG_UNAVAILABLE with "The OpenCL driver could not `action`". */
enum eeg_status opencl_check(cl_int code, const char *action, struct eeg_error *err);
