#include "jobs/ica_runner.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/team.h"
#include "ica/cpu_backend.h"
#include "jobs/opencl_process.h"

enum { DEFAULT_TIMEOUT_MS = 30000 };

/* How long a driver is left alone after it hung, or failed without ever having worked. */
#define REST_US (600 * US_PER_SECOND)

const char *const ica_backend_choice_names[ICA_BACKEND_CHOICE_COUNT] = {
    [ICA_BACKEND_AUTO] = "auto",
    [ICA_BACKEND_CPU] = "cpu",
    [ICA_BACKEND_OPENCL] = "opencl",
};

struct ica_runner {
    size_t threads;
    atomic_size_t runs_in_c; /* Under way. */
    pthread_mutex_t lock;    /* Guards all below, and is held while the worker is in use. */
    struct opencl_process worker;
    bool has_solved; /* This worker has. */
    bool seek_gpu;   /* `auto` may start a worker: it has not yet learnt that there is no gain. */
    int64_t rest_until_us;
    struct eeg_error failure; /* The last one, for the notes while the driver rests. */
};

struct ica_runner *ica_runner_create(const struct ica_runner_options *options)
{
    struct ica_runner *runner = calloc(1, sizeof *runner);
    if (!runner || pthread_mutex_init(&runner->lock, NULL) != 0) {
        free(runner);
        return NULL;
    }
    runner->worker.program = options->program ? options->program : "/proc/self/exe";
    runner->worker.timeout_ms = options->timeout_ms > 0 ? options->timeout_ms : DEFAULT_TIMEOUT_MS;
    runner->threads = options->threads ? options->threads : core_count();
    runner->seek_gpu = !options->single_use;
    return runner;
}

void ica_runner_destroy(struct ica_runner *runner)
{
    if (!runner) return;
    opencl_process_stop(&runner->worker);
    pthread_mutex_destroy(&runner->lock);
    free(runner);
}

static bool is_resting(const struct ica_runner *runner)
{
    return clock_monotonic_us() < runner->rest_until_us;
}

/* Act on runner->failure. A worker that has served well and then dies is simply replaced. */
static void record_failure(struct ica_runner *runner)
{
    log_line(LOG_WARNING, "ICA falls back to C. %s", runner->failure.message);
    if (!runner->has_solved || strcmp(runner->failure.code, "opencl_hung") == 0)
        runner->rest_until_us = clock_monotonic_us() + REST_US;
    runner->has_solved = false;
}

/* Wait for the worker that `auto` started. Having no GPU is usual, and rules out no other device.
 */
static void hear_gpu_worker(struct ica_runner *runner)
{
    if (opencl_process_await_ready(&runner->worker, &runner->failure) == EEG_OK) {
        log_line(LOG_INFO, "The GPU %s passed its self-check.", runner->worker.device);
        return;
    }
    runner->seek_gpu = false;
    if (strcmp(runner->failure.code, "opencl_hung") == 0)
        record_failure(runner);
    else
        log_line(LOG_INFO, "ICA runs in C by default. %s", runner->failure.message);
}

/* Moves the search for a GPU along, without ever waiting for it. */
static bool has_faster_gpu(struct ica_runner *runner, const struct ica_data *data)
{
    struct opencl_process *worker = &runner->worker;
    if (!worker->pid) {
        if (runner->seek_gpu && !is_resting(runner) &&
            opencl_process_start(worker, true, &runner->failure) != EEG_OK)
            record_failure(runner);
        return false;
    }
    if (!worker->ready && opencl_process_has_news(worker)) hear_gpu_worker(runner);
    return worker->ready && data->count * data->samples >= worker->faster_from;
}

static bool await_any_device(struct ica_runner *runner)
{
    struct opencl_process *worker = &runner->worker;
    if (worker->pid && !worker->ready) hear_gpu_worker(runner);
    if (worker->ready) return true;
    if (is_resting(runner)) return false;
    if (opencl_process_start(worker, false, &runner->failure) == EEG_OK &&
        opencl_process_await_ready(worker, &runner->failure) == EEG_OK)
        return true;
    record_failure(runner);
    return false;
}

/* False where C must do the work. Gives the time that the worker computed for. */
static bool try_opencl(const struct ica_run *run, const struct ica_batch *batch,
                       struct ica_result *result, int64_t *compute_us)
{
    struct ica_runner *runner = run->runner;
    bool demanded = run->choice == ICA_BACKEND_OPENCL, solved = false;
    /* For `auto`, a core now beats a place in the device's queue. */
    if ((demanded ? pthread_mutex_lock : pthread_mutex_trylock)(&runner->lock) != 0) return false;
    bool usable = demanded ? await_any_device(runner) : has_faster_gpu(runner, batch->windows);
    if (usable) {
        solved = true;
        for (size_t w = 0; w < batch->count && solved; w++)
            solved =
                opencl_process_solve(&runner->worker, &batch->windows[w], batch->estimator,
                                     &batch->solutions[w], compute_us, &runner->failure) == EEG_OK;
        if (solved)
            runner->has_solved = true;
        else
            record_failure(runner);
    }
    if (!solved && (demanded || usable))
        ica_note(&result->notes, "%s The components were computed on the CPU instead.",
                 runner->failure.message);
    pthread_mutex_unlock(&runner->lock);
    return solved;
}

/* Runs that are under way share the cores out. */
static enum eeg_status rotate_in_c(struct ica_runner *runner, const struct ica_batch *batch,
                                   struct ica_result *result, struct eeg_error *err)
{
    size_t runs = atomic_fetch_add(&runner->runs_in_c, 1) + 1;
    struct ica_cpu cpu = {ica_kernel_for(ica_widest_isa()), runner->threads / runs};
    struct ica_backend backend = ica_cpu_backend_with(&cpu);
    enum eeg_status status = ica_rotate_with_backend(&backend, batch, result, err);
    atomic_fetch_sub(&runner->runs_in_c, 1);
    return status;
}

enum eeg_status ica_runner_rotate(void *context, const struct ica_batch *batch,
                                  struct ica_result *result, struct eeg_error *err)
{
    const struct ica_run *run = context;
    if (run->choice != ICA_BACKEND_CPU) {
        int64_t began_us = clock_monotonic_us(), compute_us = 0;
        bool solved = try_opencl(run, batch, result, &compute_us);
        result->compute_ms -= (double)(clock_monotonic_us() - began_us - compute_us) / 1000;
        if (solved) {
            result->backend = ica_backend_choice_names[ICA_BACKEND_OPENCL];
            return EEG_OK;
        }
    }
    return rotate_in_c(run->runner, batch, result, err);
}

enum eeg_status ica_runner_run(struct ica_runner *runner, const struct ica_input *input,
                               enum ica_estimator estimator, enum ica_backend_choice backend,
                               struct arena *arena, struct ica_result *result,
                               struct eeg_error *err)
{
    struct ica_run run = {.runner = runner, .choice = backend};
    return ica_decompose(input, estimator, ica_runner_rotate, &run, arena, result, err);
}
