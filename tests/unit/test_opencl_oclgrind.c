/* The kernels on Oclgrind's simulated devices, with its checks for data races, uninitialised
 * values, stray accesses and misuse of the API. This program runs itself under `oclgrind`, with the
 * name of a part to play; Oclgrind and the part print only what is wrong. */
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/text.h"
#include "ica/backend_check.h"
#include "ica/opencl_backend.h"
#include "support/unit.h"

static const struct simulation {
    const char *name;
    const char *options[5];
    size_t preferred_multiple; /* Oclgrind has no option for it. */
    size_t tile;               /* That must follow. */
    struct ica_shape shapes[3];
} simulations[] = {
    /* Between them: more rows than a tile, several chunks, and rows that end inside a strip. */
    {"gpu", {"--compute-units", "8"}, 32, 16, {{2, 41}, {1, 260}, {3, 64}}},
    {"usual", {"--compute-units", "8"}, 1, 8, {{1, 40}, {9, 65}, {2, 257}}},
    {"small groups", {"--max-wgsize", "20"}, 1, 4, {{5, 300}, {1, 64}, {2, 129}}},
    {"little memory",
     {"--local-mem-size", "4400", "--global-mem-size", "65536"},
     1,
     2,
     {{3, 70}, {2, 260}, {1, 40}}},
    {"single items", {"--max-wgsize", "1"}, 1, 1, {{2, 40}, {1, 257}, {1, 50}}},
};

static enum eeg_status compare(const struct simulation *simulation, struct opencl_info *info,
                               struct eeg_error *err)
{
    struct opencl_device device;
    info->limits.preferred_multiple = simulation->preferred_multiple;
    EEG_TRY(opencl_device_open(info, &device, err));
    if (device.sizes.tile != simulation->tile) printf("The tile is %zu.\n", device.sizes.tile);
    struct ica_backend backend = ica_opencl_backend(&device);
    enum eeg_status status =
        ica_backend_compare(&backend, simulation->shapes, COUNT_OF(simulation->shapes), err);
    opencl_device_close(&device);
    return status;
}

/* Each kernel has the fault that it is named for, but the last, which is launched wrongly. */
static const char *faulty_source =
    "kernel void race(global int *out) { local int shared[4]; size_t i = get_local_id(0);"
    "  shared[i] = i; out[i] = shared[3 - i]; }"
    "kernel void unset(global int *out) { local int shared[4]; size_t i = get_local_id(0);"
    "  if (i > 0) shared[i] = i; barrier(CLK_LOCAL_MEM_FENCE); out[i] = shared[3 - i]; }"
    "kernel void misuse(global int *out) { out[get_global_id(0)] = 0; }";

static enum eeg_status run_faulty(const char *name, const struct opencl_info *info,
                                  struct eeg_error *err)
{
    cl_int code;
    cl_context context = clCreateContext(NULL, 1, &info->id, NULL, NULL, NULL);
    cl_command_queue queue = clCreateCommandQueue(context, info->id, 0, NULL);
    cl_program program = clCreateProgramWithSource(context, 1, &faulty_source, NULL, NULL);
    cl_mem out = clCreateBuffer(context, CL_MEM_READ_WRITE, 4 * sizeof(cl_int), NULL, NULL);
    clBuildProgram(program, 1, &info->id, "", NULL, NULL);
    cl_kernel kernel = clCreateKernel(program, name, &code);
    EEG_TRY(opencl_check(code, "build the faulty kernel", err));
    if (strcmp(name, "misuse") != 0) clSetKernelArg(kernel, 0, sizeof(cl_mem), &out);
    size_t items = 4;
    clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &items, &items, 0, NULL, NULL);
    return opencl_check(clFinish(queue), "run the faulty kernel", err);
}

static int play(const char *part)
{
    static struct opencl_list list;
    opencl_list_devices(&list);
    if (list.count != 1 || strcmp(list.devices[0].platform, "Oclgrind") != 0) return EXIT_FAILURE;
    const struct simulation *simulation = NULL;
    for (size_t s = 0; s < COUNT_OF(simulations); s++)
        if (strcmp(part, simulations[s].name) == 0) simulation = &simulations[s];
    struct eeg_error err;
    enum eeg_status status =
        simulation ? compare(simulation, list.devices, &err) : run_faulty(part, list.devices, &err);
    if (status != EEG_OK) puts(err.message);
    return EXIT_SUCCESS;
}

/* All that is printed when `part` is played. */
static struct buffer simulate(const char *part, const char *const *options)
{
    char self[PATH_MAX] = "";
    assert_true(readlink("/proc/self/exe", self, sizeof self - 1) > 0);
    /* Optimised code has `freeze` instructions, which the check for unset values cannot follow. */
    const char *argv[20] = {"oclgrind",
                            "--data-races",
                            "--uniform-writes",
                            "--uninitialized",
                            "--check-api",
                            "--max-errors",
                            "5",
                            "--num-threads",
                            "1",
                            "--build-options",
                            "-cl-opt-disable"};
    size_t argc = 0;
    while (argv[argc])
        argc++;
    while (options && *options)
        argv[argc++] = *options++;
    argv[argc++] = self;
    argv[argc] = part;

    int ends[2], status = -1;
    pid_t pid;
    posix_spawn_file_actions_t actions;
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(posix_spawn_file_actions_init(&actions), 0);
    assert_int_equal(posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO), 0);
    assert_int_equal(posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO), 0);
    require(posix_spawnp(&pid, argv[0], &actions, NULL, (char **)argv, environ) == 0,
            "install oclgrind");
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    struct buffer output = {0};
    char bytes[4096];
    buffer_text(&output, "");
    for (ssize_t length; (length = read(ends[0], bytes, sizeof bytes)) > 0;)
        buffer_append(&output, bytes, (size_t)length);
    close(ends[0]);
    assert_int_equal(waitpid(pid, &status, 0), pid);
    require(output.bytes && status == 0, "%s ended with %d: %s", part, status, output.bytes);
    return output;
}

static void the_kernels_are_clean_and_agree_with_c(void **state)
{
    (void)state;
    for (size_t s = 0; s < COUNT_OF(simulations); s++) {
        struct buffer output = simulate(simulations[s].name, simulations[s].options);
        require(output.length == 0, "%s: %s", simulations[s].name, output.bytes);
        buffer_free(&output);
    }
}

static void each_check_reports_a_planted_fault(void **state)
{
    (void)state;
    static const char *const faults[][2] = {{"race", "data race at local memory"},
                                            {"unset", "Uninitialized value"},
                                            {"misuse", "CL_INVALID_KERNEL_ARGS"}};
    for (size_t f = 0; f < COUNT_OF(faults); f++) {
        struct buffer output = simulate(faults[f][0], NULL);
        require(strstr(output.bytes, faults[f][1]), "%s: %s", faults[f][0], output.bytes);
        buffer_free(&output);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1) return play(argv[1]);
    /* For the children: Oclgrind is preloaded ahead of the sanitizer, and leaks. */
    if (setenv("ASAN_OPTIONS", "verify_asan_link_order=0:detect_leaks=0", 1) != 0)
        return EXIT_FAILURE;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_kernels_are_clean_and_agree_with_c),
        cmocka_unit_test(each_check_reports_a_planted_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
