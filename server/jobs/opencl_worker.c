#include "jobs/opencl_worker.h"

#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/clock.h"
#include "ica/backend_check.h"
#include "ica/cpu_backend.h"
#include "ica/opencl_backend.h"
#include "jobs/opencl_cache.h"
#include "jobs/opencl_requests.h"

/* Ends the process when the socket closes, even if the main thread is stuck in the driver. */
static void *watch_socket(void *unused)
{
    (void)unused;
    while (poll(&(struct pollfd){.fd = CHILD_FD}, 1, WAIT_FOREVER) < 0)
        continue;
    _exit(EXIT_SUCCESS);
}

static enum eeg_status open_checked(const struct opencl_info *info, struct opencl_device *device,
                                    struct eeg_error *err)
{
    EEG_TRY(opencl_device_open(info, device, err));
    struct ica_backend backend = ica_opencl_backend(device);
    enum eeg_status status = ica_backend_check(&backend, err);
    if (status != EEG_OK) opencl_device_close(device);
    return status;
}

/* Open the best device that passes its self-check, or give NULL and why the last one failed. */
static const struct opencl_info *open_best(const struct opencl_list *list,
                                           const struct opencl_errand *errand,
                                           struct opencl_device *device, struct eeg_error *err)
{
    size_t order[OPENCL_MAX_DEVICES];
    size_t count = opencl_candidates(list, errand->device, errand->gpu_only, order);
    const char *kind = errand->gpu_only ? "GPU" : "device";
    if (strcasecmp(errand->device, OPENCL_ANY_DEVICE) == 0)
        eeg_error_set(err, EEG_UNAVAILABLE, "no_device", "There is no OpenCL %s.", kind);
    else
        eeg_error_set(err, EEG_UNAVAILABLE, "no_device",
                      "There is no OpenCL %s '%s'; see 'eegnet devices'.", kind, errand->device);
    for (size_t i = 0; i < count; i++)
        if (open_checked(&list->devices[order[i]], device, err) == EEG_OK)
            return &list->devices[order[i]];
    return NULL;
}

static enum eeg_status time_device(struct opencl_device *device, struct ica_times *times,
                                   struct eeg_error *err)
{
    struct ica_backend backend = ica_opencl_backend(device);
    return ica_backend_time(&backend, clock_monotonic_us, times, err);
}

static enum eeg_status race(struct opencl_device *device, size_t threads, struct ica_lead *lead,
                            struct eeg_error *err)
{
    struct ica_cpu cpu = {ica_kernel_for(ica_widest_isa()), threads};
    struct ica_backend c = ica_cpu_backend_with(&cpu);
    struct ica_times c_times, device_times;
    EEG_TRY(ica_backend_time(&c, clock_monotonic_us, &c_times, err));
    EEG_TRY(time_device(device, &device_times, err));
    *lead = ica_lead_over(&c_times, &device_times);
    return EEG_OK;
}

static enum eeg_status solve(void *device, const struct ica_batch *batch, struct eeg_error *err)
{
    return ica_opencl_solve(device, batch, err);
}

static enum eeg_status run_errand(const struct opencl_errand *errand, struct eeg_error *err)
{
    struct opencl_list list;
    opencl_list_devices(&list);
    if (errand->kind == OPENCL_LIST) {
        opencl_report(OPENCL_DONE, "", &list, sizeof list);
        return EEG_OK;
    }
    struct opencl_device device;
    const struct opencl_info *info = open_best(&list, errand, &device, err);
    if (!info) return EEG_UNAVAILABLE;
    if (errand->kind == OPENCL_TIME) {
        struct opencl_timing timing = {.group_items = device.sizes.tile * device.sizes.tile};
        EEG_TRY(time_device(&device, &timing.times, err));
        opencl_report(OPENCL_DONE, info->name, &timing, sizeof timing);
        return EEG_OK;
    }
    struct ica_lead lead = ICA_NO_LEAD;
    if (opencl_is_gpu(info) && errand->race_threads > 0)
        EEG_TRY(race(&device, errand->race_threads, &lead, err));
    opencl_report(OPENCL_DONE, info->name, &lead, sizeof lead);
    return opencl_serve_requests(solve, &device, err);
}

int opencl_worker_main(int argc, char **argv)
{
    (void)argc, (void)argv;
    if (!child_take_socket("opencl-worker")) return EXIT_FAILURE;
    opencl_cache_provide();
    pthread_t watcher;
    struct opencl_errand errand;
    if (socket_receive_all(CHILD_FD, &errand, sizeof errand, WAIT_FOREVER) != TRANSFER_DONE ||
        pthread_create(&watcher, NULL, watch_socket, NULL) != 0)
        return EXIT_FAILURE;

    struct eeg_error err;
    enum eeg_status status = run_errand(&errand, &err);
    if (status != EEG_OK)
        opencl_report(strcmp(err.code, "no_device") == 0 ? OPENCL_NO_DEVICE : OPENCL_FAILED,
                      err.message, NULL, 0);
    /* Nothing here outlives the process, and a driver's exit handlers are one more way to hang. */
    _exit(status == EEG_OK ? EXIT_SUCCESS : EXIT_FAILURE);
}
