#include "jobs/opencl_worker.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/clock.h"
#include "ica/backend_check.h"
#include "ica/opencl_backend.h"
#include "ica/solver.h"
#include "jobs/opencl_protocol.h"

/* A failure needs no handling: the parent has gone, and the watcher ends this process. */
static void send_bytes(const void *bytes, size_t size)
{
    (void)socket_send_all(OPENCL_WORKER_FD, bytes, size, WAIT_FOREVER);
}

static void send_report(struct opencl_report report, const char *text)
{
    (void)snprintf(report.text, sizeof report.text, "%.*s", (int)sizeof report.text - 1, text);
    send_bytes(&report, sizeof report);
}

/* Ends the process when the socket closes, even if the main thread is stuck in the driver. */
static void *watch_socket(void *unused)
{
    (void)unused;
    while (poll(&(struct pollfd){.fd = OPENCL_WORKER_FD}, 1, WAIT_FOREVER) < 0)
        continue;
    _exit(EXIT_SUCCESS);
}

static bool can_write_in(const char *folder)
{
    return folder && access(folder, W_OK | X_OK) == 0;
}

/* Whether PoCL can have the cache that it would choose for itself. */
static bool has_usual_cache(void)
{
    const char *chosen = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char folder[PATH_MAX];
    int length = -1;
    if (chosen && *chosen)
        length = snprintf(folder, sizeof folder, "%s", chosen);
    else if (home && *home)
        length = snprintf(folder, sizeof folder, "%s/.cache", home);
    if (length < 0 || (size_t)length >= sizeof folder) return false;
    (void)mkdir(folder, 0700);
    return can_write_in(folder);
}

/* PoCL offers no device without a folder for compiled kernels, and a service's user often has no
 * home. PoCL runs what it finds there, so the folder must be this user's alone. */
static void provide_kernel_cache(void)
{
    if (getenv("POCL_CACHE_DIR") || has_usual_cache()) return;
    const char *temporary = getenv("TMPDIR");
    char folder[PATH_MAX];
    int length = snprintf(folder, sizeof folder, "%s/eegnet-kernels-%u",
                          can_write_in(temporary) ? temporary : "/tmp", (unsigned)geteuid());
    if (length < 0 || (size_t)length >= sizeof folder) return;
    (void)mkdir(folder, 0700);
    struct stat status;
    if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
        (status.st_mode & (S_IRWXG | S_IRWXO)) == 0)
        (void)setenv("POCL_CACHE_DIR", folder, 1);
}

/* The device's `evaluate`, with a sign of life, so that the parent can tell slow from hung. */
static enum eeg_status evaluate_aloud(void *session, const struct ica_objective *objective,
                                      const struct ica_query *queries, size_t count,
                                      struct eeg_error *err)
{
    send_report((struct opencl_report){.kind = OPENCL_ALIVE}, "");
    return ica_opencl_backend(NULL).evaluate(session, objective, queries, count, err);
}

static enum eeg_status answer(const struct ica_backend *backend,
                              const struct opencl_request *request, struct arena *arena,
                              struct eeg_error *err)
{
    size_t n = request->count;
    if (n == 0 || n > ICA_MAX_CHANNELS || request->samples < ICA_MIN_SAMPLES ||
        request->samples > ICA_MAX_VALUES / n || request->estimator >= ICA_ESTIMATOR_COUNT)
        return EEG_FAIL(err, EEG_INVALID, "bad_request", "The OpenCL worker got a bad request.");
    float *rows = ARENA_NEW(arena, float, (n * request->samples));
    struct ica_solution solution = {.rotation = ARENA_NEW(arena, double, (n * n))};
    if (!rows || !solution.rotation) return EEG_FAIL_MEMORY(err);
    if (socket_receive_all(OPENCL_WORKER_FD, rows, n * request->samples * sizeof(float),
                           WAIT_FOREVER) != TRANSFER_DONE)
        return EEG_FAIL(err, EEG_IO, "io", "The OpenCL worker lost its connection.");

    int64_t began_us = clock_monotonic_us();
    struct ica_data data = {.count = n, .samples = request->samples, .rows = rows};
    EEG_TRY(
        ica_solve(backend, &(struct ica_batch){1, &data, &solution, request->estimator, {0}}, err));
    send_report((struct opencl_report){.kind = OPENCL_SOLVED,
                                       .converged = solution.converged,
                                       .evaluations = solution.evaluations,
                                       .compute_us = clock_monotonic_us() - began_us},
                "");
    send_bytes(solution.rotation, n * n * sizeof(double));
    return EEG_OK;
}

static enum eeg_status serve(struct opencl_device *device, struct eeg_error *err)
{
    struct ica_backend backend = ica_opencl_backend(device);
    struct opencl_report ready = {.kind = OPENCL_READY, .faster_from = SIZE_MAX};
    EEG_TRY(ica_backend_check(&backend, err));
    if (device->is_gpu)
        EEG_TRY(ica_backend_race(&backend, clock_monotonic_us, &ready.faster_from, err));
    send_report(ready, device->name);

    backend.evaluate = evaluate_aloud;
    enum eeg_status status = EEG_OK;
    struct opencl_request request;
    while (status == EEG_OK && socket_receive_all(OPENCL_WORKER_FD, &request, sizeof request,
                                                  WAIT_FOREVER) == TRANSFER_DONE) {
        struct arena arena = {0};
        status = answer(&backend, &request, &arena, err);
        arena_free(&arena);
    }
    return status;
}

int opencl_worker_main(int argc, char **argv)
{
    struct stat socket;
    if (fstat(OPENCL_WORKER_FD, &socket) != 0 || !S_ISSOCK(socket.st_mode)) {
        (void)fputs("eegnet: opencl-worker is started by eegnet itself, not by hand.\n", stderr);
        return EXIT_FAILURE;
    }
    provide_kernel_cache();
    pthread_t watcher;
    /* A driver may start a linker, which must not hold the socket open. */
    if (fcntl(OPENCL_WORKER_FD, F_SETFD, FD_CLOEXEC) != 0 ||
        pthread_create(&watcher, NULL, watch_socket, NULL) != 0)
        return EXIT_FAILURE;

    struct opencl_device device;
    struct eeg_error err;
    bool gpu_only = argc > 1 && strcmp(argv[1], OPENCL_WORKER_GPU_ONLY) == 0;
    enum eeg_status status = opencl_device_open(gpu_only, &device, &err);
    if (status == EEG_OK) status = serve(&device, &err);
    if (status != EEG_OK) send_report((struct opencl_report){.kind = OPENCL_FAILED}, err.message);
    /* Nothing here outlives the process, and a driver's exit handlers are one more way to hang. */
    _exit(status == EEG_OK ? EXIT_SUCCESS : EXIT_FAILURE);
}
