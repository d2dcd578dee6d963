/* opencl_list.h: the OpenCL devices of this machine, and the order in which they are tried. */
#pragma once

#include <CL/cl.h>

#include "ica/opencl_plan.h"

enum { OPENCL_MAX_DEVICES = 32 };

/* Falling preference. */
enum opencl_kind {
    OPENCL_GPU,
    OPENCL_INTEGRATED_GPU,
    OPENCL_ACCELERATOR,
    OPENCL_CPU,
    OPENCL_KINDS
};

/* "gpu", "integrated_gpu", "accelerator", "cpu". */
extern const char *const opencl_kind_names[OPENCL_KINDS];

struct opencl_info {
    cl_device_id id; /* Valid only in the process that listed it. */
    enum opencl_kind kind;
    char name[128];
    char platform[128];
    char driver[128]; /* Its version. */
    struct opencl_limits limits;
};

/* Users number the devices from 1. */
struct opencl_list {
    size_t count;
    struct opencl_info devices[OPENCL_MAX_DEVICES];
};

/* The choice that allows every device. */
#define OPENCL_ANY_DEVICE "any"

/* Loads every installed driver, so only a worker process calls this. Having none is no failure. */
void opencl_list_devices(struct opencl_list *list);

bool opencl_is_gpu(const struct opencl_info *device);

/* Fill `order` with the places in `list` of the devices to try, best first, and give their number.
 * `choice` is OPENCL_ANY_DEVICE, a device's number, or part of its name or its platform's, in any
 * case. */
size_t opencl_candidates(const struct opencl_list *list, const char *choice, bool gpu_only,
                         size_t order[OPENCL_MAX_DEVICES]);
