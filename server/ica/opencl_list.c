#include "ica/opencl_list.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

enum { MAX_PLATFORMS = 16, MAX_DIMENSIONS = 16, LONGEST_TEXT = 1024 };

const char *const opencl_kind_names[OPENCL_KINDS] = {"gpu", "integrated_gpu", "accelerator", "cpu"};

/* Keep as much as fits of what a driver said, where `code` is CL_SUCCESS. */
static void keep_text(cl_int code, const char said[LONGEST_TEXT], char *text, size_t size)
{
    (void)snprintf(text, size, "%.*s", (int)size - 1, code == CL_SUCCESS ? said : "unknown");
    text_make_printable(text);
}

/* `value` stays as it was where the driver will not say. A limit of 0 then rules the device out. */
static void ask(cl_device_id id, cl_device_info what, size_t size, void *value)
{
    (void)clGetDeviceInfo(id, what, size, value, NULL);
}

static struct opencl_limits limits_of(cl_device_id id)
{
    struct opencl_limits limits = {0};
    cl_uint units = 0;
    size_t widths[MAX_DIMENSIONS] = {0};
    ask(id, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof units, &units);
    ask(id, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof widths, widths);
    ask(id, CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof(size_t), &limits.max_group);
    ask(id, CL_DEVICE_LOCAL_MEM_SIZE, sizeof(cl_ulong), &limits.local_bytes);
    ask(id, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof(cl_ulong), &limits.max_allocation_bytes);
    ask(id, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof(cl_ulong), &limits.global_bytes);
    limits.compute_units = units;
    if (widths[0] < limits.max_group) limits.max_group = widths[0];
    return limits;
}

static enum opencl_kind kind_of(cl_device_id id)
{
    cl_device_type type = 0;
    cl_bool shares_memory = CL_FALSE;
    ask(id, CL_DEVICE_TYPE, sizeof type, &type);
    ask(id, CL_DEVICE_HOST_UNIFIED_MEMORY, sizeof shares_memory, &shares_memory);
    /* A simulator claims every type. */
    if (type & CL_DEVICE_TYPE_CPU) return OPENCL_CPU;
    if (!(type & CL_DEVICE_TYPE_GPU)) return OPENCL_ACCELERATOR;
    return shares_memory ? OPENCL_INTEGRATED_GPU : OPENCL_GPU;
}

static void describe(cl_platform_id platform, cl_device_id id, struct opencl_info *device)
{
    char said[LONGEST_TEXT] = "";
    device->id = id;
    device->kind = kind_of(id);
    device->limits = limits_of(id);
    keep_text(clGetDeviceInfo(id, CL_DEVICE_NAME, sizeof said, said, NULL), said, device->name,
              sizeof device->name);
    keep_text(clGetDeviceInfo(id, CL_DRIVER_VERSION, sizeof said, said, NULL), said, device->driver,
              sizeof device->driver);
    keep_text(clGetPlatformInfo(platform, CL_PLATFORM_NAME, sizeof said, said, NULL), said,
              device->platform, sizeof device->platform);
}

void opencl_list_devices(struct opencl_list *list)
{
    memset(list, 0, sizeof *list);
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS) return;
    for (cl_uint p = 0; p < platform_count && p < MAX_PLATFORMS; p++) {
        cl_device_id ids[OPENCL_MAX_DEVICES];
        cl_uint count = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, OPENCL_MAX_DEVICES, ids, &count) !=
            CL_SUCCESS)
            continue;
        for (cl_uint d = 0; d < count && list->count < OPENCL_MAX_DEVICES; d++)
            describe(platforms[p], ids[d], &list->devices[list->count++]);
    }
}

bool opencl_is_gpu(const struct opencl_info *device)
{
    return device->kind == OPENCL_GPU || device->kind == OPENCL_INTEGRATED_GPU;
}

static bool is_chosen(const struct opencl_list *list, size_t place, const char *choice)
{
    const struct opencl_info *device = &list->devices[place];
    int64_t number;
    if (strcasecmp(choice, OPENCL_ANY_DEVICE) == 0) return true;
    /* A larger number is a model's, such as 4090. */
    if (text_to_int(choice, &number) && number <= OPENCL_MAX_DEVICES)
        return number == (int64_t)place + 1;
    return strcasestr(device->name, choice) || strcasestr(device->platform, choice);
}

size_t opencl_candidates(const struct opencl_list *list, const char *choice, bool gpu_only,
                         size_t order[OPENCL_MAX_DEVICES])
{
    size_t count = 0;
    for (enum opencl_kind kind = 0; kind < OPENCL_KINDS; kind++)
        for (size_t d = 0; d < list->count; d++)
            if (list->devices[d].kind == kind && is_chosen(list, d, choice) &&
                (!gpu_only || opencl_is_gpu(&list->devices[d])))
                order[count++] = d;
    return count;
}
