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
#include "jobs/opencl_settings.h"

enum { WATCHER_INTERVAL_MS = 20 }; /* While a driver starts. */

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
    struct opencl_errand errand; /* This worker's. */
    bool ready;                  /* Its device has passed the self-check. */
    struct ica_lead lead;        /* Once ready. */
    bool has_solved;             /* This worker has. */
    bool seek_gpu; /* `auto` may start a worker: it has not yet learnt that there is no gain. */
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
    runner->worker.program = options->program;
    runner->worker.timeout_ms = options->timeout_ms;
    runner->threads = options->threads ? options->threads : core_count();
    runner->seek_gpu = !options->single_use;
    runner->errand = opencl_errand_for(OPENCL_SERVE, opencl_chosen_device());
    runner->errand.race_threads = options->single_use ? 0 : runner->threads;
    return runner;
}

void ica_runner_destroy(struct ica_runner *runner)
{
    if (!runner) return;
    opencl_process_stop(&runner->worker);
    pthread_mutex_destroy(&runner->lock);
    free(runner);
}

static bool failed_with(const struct ica_runner *runner, const char *code)
{
    return strcmp(runner->failure.code, code) == 0;
}

/* Act on runner->failure. A worker that has served well and then dies is simply replaced. */
static void record_failure(struct ica_runner *runner)
{
    log_line(LOG_WARNING, "ICA falls back to C. %s", runner->failure.message);
    if (!runner->has_solved || failed_with(runner, "opencl_hung"))
        runner->rest_until_us = clock_monotonic_us() + REST_US;
    runner->ready = runner->has_solved = false;
}

/* Unless the driver is resting. */
static void start_worker(struct ica_runner *runner, bool gpu_only)
{
    if (clock_monotonic_us() < runner->rest_until_us) return;
    runner->errand.gpu_only = gpu_only;
    if (opencl_process_start(&runner->worker, &runner->errand, &runner->failure) != EEG_OK)
        record_failure(runner);
}

/* Take the news of a worker's start. Having no GPU is usual, and rules out no other device. */
static void hear_worker(struct ica_runner *runner)
{
    runner->ready = opencl_process_await(&runner->worker, &runner->lead, sizeof runner->lead,
                                         &runner->failure) == EEG_OK;
    if (!runner->errand.gpu_only) {
        if (!runner->ready) record_failure(runner);
        return;
    }
    runner->seek_gpu = runner->ready && !ica_lead_is_none(runner->lead);
    if (runner->ready)
        log_line(LOG_INFO, "The GPU %s passed its self-check, and %s.", runner->worker.device,
                 runner->seek_gpu ? "takes the ICA that it does faster than C"
                                  : "is no faster than C");
    else if (failed_with(runner, "no_device"))
        log_line(LOG_INFO, "ICA runs in C by default. %s", runner->failure.message);
    else
        record_failure(runner);
}

/* Moves the search for a GPU along, without ever waiting for it. */
static bool has_faster_gpu(struct ica_runner *runner, const struct ica_batch *batch)
{
    struct opencl_process *worker = &runner->worker;
    if (!worker->pid) {
        if (runner->seek_gpu) start_worker(runner, true);
        return false;
    }
    if (!runner->ready && opencl_process_has_news(worker, 0)) {
        hear_worker(runner);
        if (runner->errand.gpu_only && !runner->seek_gpu) { /* Frees the slow GPU's memory. */
            opencl_process_stop(worker);
            runner->ready = false;
        }
    }
    return runner->ready && ica_lead_covers(runner->lead, batch);
}

/* Wait for a worker that is starting. One that nobody waits for any more goes on, for the next. */
static enum eeg_status await_worker(struct ica_runner *runner, const struct ica_watcher *watcher,
                                    struct eeg_error *err)
{
    for (;;) {
        if (watcher->goes_on && !watcher->goes_on(watcher->context)) return opencl_cancelled(err);
        if (runner->ready || !runner->worker.pid) return EEG_OK;
        if (opencl_process_has_news(&runner->worker, WATCHER_INTERVAL_MS)) hear_worker(runner);
    }
}

static enum eeg_status await_any_device(struct ica_runner *runner,
                                        const struct ica_watcher *watcher, struct eeg_error *err)
{
    EEG_TRY(await_worker(runner, watcher, err));
    if (runner->ready) return EEG_OK;
    start_worker(runner, false);
    EEG_TRY(await_worker(runner, watcher, err));
    return runner->ready ? EEG_OK : EEG_UNAVAILABLE;
}

static enum eeg_status solve_in_worker(struct ica_runner *runner, const struct ica_batch *batch,
                                       int64_t *compute_us, struct eeg_error *err)
{
    enum eeg_status status = opencl_process_solve(&runner->worker, batch, compute_us, err);
    if (status == EEG_OK) runner->has_solved = true;
    if (status == EEG_UNAVAILABLE) {
        runner->failure = *err;
        record_failure(runner);
    }
    return status;
}

/* EEG_UNAVAILABLE where C must do the work. Gives the time that the worker computed for. */
static enum eeg_status try_opencl(const struct ica_run *run, const struct ica_batch *batch,
                                  struct ica_result *result, int64_t *compute_us,
                                  struct eeg_error *err)
{
    struct ica_runner *runner = run->runner;
    bool demanded = run->choice == ICA_BACKEND_OPENCL;
    /* For `auto`, a core now beats a place in the device's queue. */
    if ((demanded ? pthread_mutex_lock : pthread_mutex_trylock)(&runner->lock) != 0)
        return EEG_UNAVAILABLE;
    enum eeg_status status = EEG_UNAVAILABLE;
    if (demanded || has_faster_gpu(runner, batch)) {
        status = demanded ? await_any_device(runner, &batch->watcher, err) : EEG_OK;
        if (status == EEG_OK) status = solve_in_worker(runner, batch, compute_us, err);
        if (status == EEG_UNAVAILABLE)
            ica_note(&result->notes, "%s The components were computed on the CPU instead.",
                     runner->failure.message);
    }
    pthread_mutex_unlock(&runner->lock);
    return status;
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
    if (run->choice != ICA_BACKEND_CPU && batch->count > 0) {
        int64_t began_us = clock_monotonic_us(), compute_us = 0;
        enum eeg_status status = try_opencl(run, batch, result, &compute_us, err);
        result->compute_ms -= (double)(clock_monotonic_us() - began_us - compute_us) / 1000;
        result->backend = ica_backend_choice_names[ICA_BACKEND_OPENCL];
        if (status != EEG_UNAVAILABLE) return status;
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
