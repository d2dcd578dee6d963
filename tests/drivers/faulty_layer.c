/* faulty_layer.c: a layer for the ICD loader (OPENCL_LAYERS) that makes a sound driver's devices
 * pass for GPUs, and go wrong in the middle of their work: as soon as the file that FAULT_FILE
 * names starts with c (crash) or e (an error code). */
#include <CL/cl_layer.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const cl_icd_dispatch *driver;
static cl_icd_dispatch layer;

static int current_fault(void)
{
    const char *path = getenv("FAULT_FILE");
    FILE *file = path ? fopen(path, "r") : NULL;
    if (!file) return EOF;
    int fault = fgetc(file);
    (void)fclose(file);
    return fault;
}

static cl_int read_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                          size_t size, void *out, cl_uint count, const cl_event *events,
                          cl_event *event)
{
    int fault = current_fault();
    if (fault == 'c') (void)raise(SIGKILL);
    if (fault == 'e') return CL_OUT_OF_RESOURCES;
    return driver->clEnqueueReadBuffer(queue, buffer, blocking, offset, size, out, count, events,
                                       event);
}

static cl_int get_device_info(cl_device_id id, cl_device_info what, size_t room, void *out,
                              size_t *size)
{
    cl_int code = driver->clGetDeviceInfo(id, what, room, out, size);
    if (code == CL_SUCCESS && what == CL_DEVICE_TYPE && out)
        *(cl_device_type *)out = CL_DEVICE_TYPE_GPU;
    return code;
}

cl_int clGetLayerInfo(cl_layer_info param_name, size_t param_value_size, void *param_value,
                      size_t *param_value_size_ret)
{
    cl_layer_api_version version = CL_LAYER_API_VERSION_100;
    if (param_name != CL_LAYER_API_VERSION || (param_value && param_value_size < sizeof version))
        return CL_INVALID_VALUE;
    if (param_value) memcpy(param_value, &version, sizeof version);
    if (param_value_size_ret) *param_value_size_ret = sizeof version;
    return CL_SUCCESS;
}

cl_int clInitLayer(cl_uint num_entries, const cl_icd_dispatch *target_dispatch,
                   cl_uint *num_entries_ret, const cl_icd_dispatch **layer_dispatch_ret)
{
    cl_uint entries = sizeof layer / sizeof(void *);
    driver = target_dispatch;
    layer.clEnqueueReadBuffer = read_buffer;
    layer.clGetDeviceInfo = get_device_info;
    *num_entries_ret = num_entries < entries ? num_entries : entries;
    *layer_dispatch_ret = &layer;
    return CL_SUCCESS;
}
