#include "jobs/opencl_process.h"

#include <cblas.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/clock.h"
#include "base/text.h"
#include "jobs/opencl_settings.h"

enum { REAP_WAIT_MS = 2000 };

void opencl_process_stop(struct opencl_process *process)
{
    if (!process->pid) return;
    close(process->socket);
    kill(process->pid, SIGKILL);
    /* A process stuck inside a kernel driver does not die even so, and must not hold us up. */
    for (int ms = 0; ms < REAP_WAIT_MS && waitpid(process->pid, NULL, WNOHANG) == 0; ms++)
        usleep(1000);
    process->pid = 0;
}

static enum eeg_status give_up(struct opencl_process *process, const char *code, const char *reason,
                               struct eeg_error *err)
{
    opencl_process_stop(process);
    return EEG_FAIL(err, EEG_UNAVAILABLE, code, "%s", reason);
}

static enum eeg_status check_transfer(struct opencl_process *process, enum transfer transfer,
                                      struct eeg_error *err)
{
    if (transfer == TRANSFER_DONE) return EEG_OK;
    if (transfer == TRANSFER_CLOSED)
        return give_up(process, "opencl_crashed", "The OpenCL worker crashed.", err);
    opencl_process_stop(process);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_hung",
                    "The OpenCL driver gave no answer for %g s.", process->timeout_ms / 1000.0);
}

static enum eeg_status send_bytes(struct opencl_process *process, const void *bytes, size_t size,
                                  struct eeg_error *err)
{
    return check_transfer(process,
                          socket_send_all(process->socket, bytes, size, process->timeout_ms), err);
}

static enum eeg_status receive_bytes(struct opencl_process *process, void *bytes, size_t size,
                                     struct eeg_error *err)
{
    return check_transfer(
        process, socket_receive_all(process->socket, bytes, size, process->timeout_ms), err);
}

enum eeg_status opencl_process_start(struct opencl_process *process,
                                     const struct opencl_errand *errand, struct eeg_error *err)
{
    char *argv[] = {"eegnet", "opencl-worker", NULL};
    if (process->timeout_ms <= 0) process->timeout_ms = opencl_timeout_ms();
    process->started_us = clock_monotonic_us();
    int code = child_start(process->program, argv, &process->pid, &process->socket);
    if (!code) return send_bytes(process, errand, sizeof *errand, err);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed", "The OpenCL worker cannot start: %s.",
                    strerror(code));
}

/* Fails unless `report` is DONE. */
static enum eeg_status check_report(struct opencl_process *process, struct opencl_report *report,
                                    struct eeg_error *err)
{
    report->text[sizeof report->text - 1] = '\0';
    text_make_printable(report->text);
    switch (report->kind) {
    case OPENCL_DONE:
        return EEG_OK;
    case OPENCL_NO_DEVICE:
        return give_up(process, "no_device", report->text, err);
    case OPENCL_FAILED:
        return give_up(process, "opencl_failed", report->text, err);
    default:
        return give_up(process, "opencl_failed", "The OpenCL worker spoke out of turn.", err);
    }
}

static int errand_ms_left(const struct opencl_process *process)
{
    int64_t left_ms = process->timeout_ms - (clock_monotonic_us() - process->started_us) / 1000;
    return left_ms > 0 ? (int)left_ms : 0;
}

bool opencl_process_has_news(const struct opencl_process *process, int wait_ms)
{
    return errand_ms_left(process) == 0 || socket_has_news(process->socket, wait_ms);
}

enum eeg_status opencl_process_await(struct opencl_process *process, void *answer, size_t size,
                                     struct eeg_error *err)
{
    struct opencl_report report;
    enum transfer got =
        socket_receive_all(process->socket, &report, sizeof report, errand_ms_left(process));
    EEG_TRY(check_transfer(process, got, err));
    EEG_TRY(check_report(process, &report, err));
    (void)snprintf(process->device, sizeof process->device, "%s", report.text);
    return receive_bytes(process, answer, size, err);
}

static size_t rotation_bytes(const struct ica_data *window)
{
    return window->count * window->count * sizeof(double);
}

static enum eeg_status send_batch(struct opencl_process *process, const struct ica_batch *batch,
                                  struct eeg_error *err)
{
    struct opencl_request request = {batch->count, batch->estimator};
    EEG_TRY(send_bytes(process, &request, sizeof request, err));
    for (size_t w = 0; w < batch->count; w++) {
        const struct ica_data *data = &batch->windows[w];
        const struct ica_solution *solution = &batch->solutions[w];
        struct opencl_window window = {data->count, data->samples, solution->warm};
        EEG_TRY(send_bytes(process, &window, sizeof window, err));
        EEG_TRY(send_bytes(process, data->rows, data->count * data->samples * sizeof(float), err));
        if (window.warm)
            EEG_TRY(send_bytes(process, solution->rotation, rotation_bytes(data), err));
    }
    return EEG_OK;
}

/* Give the first report that is no sign of life, or the first beyond the batch's budget. The
 * watcher is asked at each sign, until it has cancelled. */
static enum eeg_status await_end(struct opencl_process *process, const struct ica_batch *batch,
                                 struct opencl_report *report, bool *cancelled,
                                 struct eeg_error *err)
{
    size_t budget = 0;
    for (size_t w = 0; w < batch->count; w++)
        budget += ica_evaluation_budget(batch->windows[w].count, batch->windows[w].samples);
    for (;;) {
        EEG_TRY(receive_bytes(process, report, sizeof *report, err));
        if (report->kind != OPENCL_ALIVE || budget-- == 0) return EEG_OK;
        const struct ica_watcher *watcher = &batch->watcher;
        if (*cancelled || !watcher->goes_on || watcher->goes_on(watcher->context)) continue;
        *cancelled = true;
        EEG_TRY(
            send_bytes(process, &(struct opencl_request){0}, sizeof(struct opencl_request), err));
    }
}

static bool is_orthonormal(const double *matrix, size_t n)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            if (!(fabs(cblas_ddot((int)n, matrix + i * n, 1, matrix + j * n, 1) - (i == j)) < 1e-6))
                return false;
    return true;
}

static enum eeg_status receive_solution(struct opencl_process *process,
                                        const struct ica_data *window,
                                        struct ica_solution *solution, struct eeg_error *err)
{
    struct opencl_outcome outcome;
    EEG_TRY(receive_bytes(process, &outcome, sizeof outcome, err));
    EEG_TRY(receive_bytes(process, solution->rotation, rotation_bytes(window), err));
    /* A driver can overwrite the worker's memory without crashing it. */
    if (!is_orthonormal(solution->rotation, window->count))
        return give_up(process, "opencl_failed", "The OpenCL worker's answer was no rotation.",
                       err);
    solution->converged = outcome.converged != 0;
    solution->evaluations = outcome.evaluations;
    return EEG_OK;
}

/* Room for the worker's solutions, apart from the caller's. NULL when memory runs out. */
static struct ica_solution *make_room(const struct ica_batch *batch, struct arena *arena)
{
    struct ica_solution *solutions = ARENA_NEW(arena, struct ica_solution, batch->count);
    for (size_t w = 0; solutions && w < batch->count; w++)
        if (!(solutions[w].rotation = arena_array(arena, 1, rotation_bytes(&batch->windows[w]))))
            return NULL;
    return solutions;
}

static enum eeg_status solve(struct opencl_process *process, const struct ica_batch *batch,
                             struct arena *arena, int64_t *compute_us, struct eeg_error *err)
{
    struct ica_solution *received = make_room(batch, arena);
    if (!received) return EEG_FAIL_MEMORY(err);
    struct opencl_report report;
    bool cancelled = false;
    EEG_TRY(send_batch(process, batch, err));
    EEG_TRY(await_end(process, batch, &report, &cancelled, err));
    if (!cancelled || report.kind != OPENCL_CANCELLED) EEG_TRY(check_report(process, &report, err));
    for (size_t w = 0; w < batch->count && report.kind == OPENCL_DONE; w++)
        EEG_TRY(receive_solution(process, &batch->windows[w], &received[w], err));
    if (cancelled) return opencl_cancelled(err);

    for (size_t w = 0; w < batch->count; w++) {
        struct ica_solution *solution = &batch->solutions[w];
        memcpy(solution->rotation, received[w].rotation, rotation_bytes(&batch->windows[w]));
        solution->converged = received[w].converged;
        solution->evaluations = received[w].evaluations;
    }
    *compute_us = report.compute_us;
    return EEG_OK;
}

enum eeg_status opencl_process_solve(struct opencl_process *process, const struct ica_batch *batch,
                                     int64_t *compute_us, struct eeg_error *err)
{
    struct arena arena = {0};
    enum eeg_status status = solve(process, batch, &arena, compute_us, err);
    arena_free(&arena);
    return status;
}

enum eeg_status opencl_cancelled(struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_CONFLICT, "cancelled", "The decomposition was cancelled.");
}
