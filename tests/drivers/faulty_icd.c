/* faulty_icd.c: an OpenCL driver whose GPUs each go wrong in one way. FAULTY_DEVICES names them,
 * with a letter each:
 *   c  crashes as it is opened       b  cannot build the kernels
 *   h  hangs as it is opened         z  runs no kernel, and gives zeros
 * With an L among them, the driver crashes as it lists its devices. */
#include <CL/cl_icd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters): the signatures are OpenCL's. */

enum { MAX_DEVICES = 8 };

/* All that is made for a device is that same object. */
struct object {
    const cl_icd_dispatch *dispatch;
    char fault;
};

static const cl_icd_dispatch dispatch;
static struct object platform = {&dispatch, 0}, devices[MAX_DEVICES];

static char fault_of(void *object)
{
    return ((struct object *)object)->fault;
}

static cl_int give(const void *value, size_t size, size_t room, void *out, size_t *size_out)
{
    if (out && room < size) return CL_INVALID_VALUE;
    if (out) memcpy(out, value, size);
    if (size_out) *size_out = size;
    return CL_SUCCESS;
}

#define GIVE(type, value) give(&(type){value}, sizeof(type), room, out, size)
#define GIVE_TEXT(text) give(text, strlen(text) + 1, room, out, size)

static void *made(void *object, cl_int *code)
{
    if (code) *code = CL_SUCCESS;
    return object;
}

static cl_int get_platforms(cl_uint room, cl_platform_id *out, cl_uint *count)
{
    if (out && room > 0) *out = (cl_platform_id)&platform;
    if (count) *count = 1;
    return CL_SUCCESS;
}

static cl_int get_platform_info(cl_platform_id id, cl_platform_info what, size_t room, void *out,
                                size_t *size)
{
    if (what == CL_PLATFORM_EXTENSIONS) return GIVE_TEXT("cl_khr_icd");
    return what == CL_PLATFORM_VERSION ? GIVE_TEXT("OpenCL 1.2") : GIVE_TEXT("Faulty");
}

static cl_int get_devices(cl_platform_id id, cl_device_type type, cl_uint room, cl_device_id *out,
                          cl_uint *count)
{
    const char *faults = getenv("FAULTY_DEVICES");
    if (!faults || !(type & CL_DEVICE_TYPE_GPU)) return CL_DEVICE_NOT_FOUND;
    if (strchr(faults, 'L')) (void)raise(SIGKILL);
    cl_uint d = 0;
    for (; faults[d] && d < MAX_DEVICES; d++) {
        devices[d] = (struct object){&dispatch, faults[d]};
        if (out && d < room) out[d] = (cl_device_id)&devices[d];
    }
    if (count) *count = d;
    return CL_SUCCESS;
}

static cl_int get_device_info(cl_device_id id, cl_device_info what, size_t room, void *out,
                              size_t *size)
{
    char name[32];
    (void)snprintf(name, sizeof name, "Faulty GPU %c", fault_of(id));
    switch (what) {
    case CL_DEVICE_NAME:
        return GIVE_TEXT(name);
    case CL_DEVICE_TYPE:
        return GIVE(cl_device_type, CL_DEVICE_TYPE_GPU);
    case CL_DEVICE_MAX_WORK_GROUP_SIZE:
    case CL_DEVICE_MAX_WORK_ITEM_SIZES:
        return GIVE(size_t, 256);
    case CL_DEVICE_LOCAL_MEM_SIZE:
        return GIVE(cl_ulong, 32 << 10);
    case CL_DEVICE_MAX_MEM_ALLOC_SIZE:
    case CL_DEVICE_GLOBAL_MEM_SIZE:
        return GIVE(cl_ulong, 1 << 30);
    default:
        return CL_INVALID_VALUE;
    }
}

static cl_context create_context(const cl_context_properties *properties, cl_uint count,
                                 const cl_device_id *ids,
                                 void (*notify)(const char *, const void *, size_t, void *),
                                 void *data, cl_int *code)
{
    if (fault_of(*ids) == 'c') (void)raise(SIGKILL);
    while (fault_of(*ids) == 'h')
        pause();
    return made(*ids, code);
}

static cl_command_queue create_queue(cl_context context, cl_device_id id,
                                     cl_command_queue_properties properties, cl_int *code)
{
    return made(context, code);
}

static cl_program create_program(cl_context context, cl_uint count, const char **sources,
                                 const size_t *lengths, cl_int *code)
{
    return made(context, code);
}

static cl_int build_program(cl_program program, cl_uint count, const cl_device_id *ids,
                            const char *options, void (*notify)(cl_program, void *), void *data)
{
    return fault_of(program) == 'b' ? CL_BUILD_PROGRAM_FAILURE : CL_SUCCESS;
}

static cl_int get_build_info(cl_program program, cl_device_id id, cl_program_build_info what,
                             size_t room, void *out, size_t *size)
{
    return GIVE_TEXT("\nerror: no atomics here\nmore detail");
}

static cl_kernel create_kernel(cl_program program, const char *name, cl_int *code)
{
    return made(program, code);
}

static cl_int get_group_info(cl_kernel kernel, cl_device_id id, cl_kernel_work_group_info what,
                             size_t room, void *out, size_t *size)
{
    return what == CL_KERNEL_LOCAL_MEM_SIZE ? GIVE(cl_ulong, 0) : GIVE(size_t, 64);
}

static cl_mem create_buffer(cl_context context, cl_mem_flags flags, size_t size, void *host,
                            cl_int *code)
{
    return made(context, code);
}

static cl_int read_buffer(cl_command_queue queue, cl_mem buffer, cl_bool blocking, size_t offset,
                          size_t size, void *out, cl_uint count, const cl_event *events,
                          cl_event *event)
{
    memset(out, 0, size);
    return CL_SUCCESS;
}

/* For every call that need only succeed, whatever its arguments. */
static cl_int succeed(void)
{
    return CL_SUCCESS;
}

#define SUCCEEDS(call) .call = (__typeof__(dispatch.call))(void (*)(void))succeed

static const cl_icd_dispatch dispatch = {
    .clGetPlatformInfo = get_platform_info,
    .clGetDeviceIDs = get_devices,
    .clGetDeviceInfo = get_device_info,
    .clCreateContext = create_context,
    .clCreateCommandQueue = create_queue,
    .clCreateProgramWithSource = create_program,
    .clBuildProgram = build_program,
    .clGetProgramBuildInfo = get_build_info,
    .clCreateKernel = create_kernel,
    .clGetKernelWorkGroupInfo = get_group_info,
    .clCreateBuffer = create_buffer,
    .clEnqueueReadBuffer = read_buffer,
    SUCCEEDS(clSetKernelArg),
    SUCCEEDS(clEnqueueWriteBuffer),
    SUCCEEDS(clEnqueueNDRangeKernel),
    SUCCEEDS(clReleaseKernel),
    SUCCEEDS(clReleaseMemObject),
    SUCCEEDS(clReleaseProgram),
    SUCCEEDS(clReleaseCommandQueue),
    SUCCEEDS(clReleaseContext),
};

/* The loader finds all else from here. */
void *clGetExtensionFunctionAddress(const char *name)
{
    if (strcmp(name, "clGetPlatformInfo") == 0) return __extension__(void *) get_platform_info;
    return strcmp(name, "clIcdGetPlatformIDsKHR") == 0 ? __extension__(void *) get_platforms : NULL;
}

/* NOLINTEND(misc-unused-parameters) */
