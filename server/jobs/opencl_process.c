#include "jobs/opencl_process.h"

#include <cblas.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "jobs/opencl_protocol.h"

enum { REAP_WAIT_MS = 2000 };

/* The worker gets the socket and standard error, and no other descriptor. Gives an errno. */
static int arrange_descriptors(posix_spawn_file_actions_t *actions, int socket)
{
    int code = posix_spawn_file_actions_adddup2(actions, socket, OPENCL_WORKER_FD);
    if (!code) code = posix_spawn_file_actions_addclosefrom_np(actions, OPENCL_WORKER_FD + 1);
    if (!code)
        code = posix_spawn_file_actions_addopen(actions, STDIN_FILENO, "/dev/null", O_RDWR, 0);
    if (!code) code = posix_spawn_file_actions_adddup2(actions, STDIN_FILENO, STDOUT_FILENO);
    return code;
}

/* Gives an errno. */
static int spawn(struct opencl_process *process, int socket)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    int code = posix_spawn_file_actions_init(&actions);
    if (code) return code;
    code = posix_spawnattr_init(&attributes);
    if (!code) {
        sigset_t none;
        sigemptyset(&none); /* The calling thread may have signals blocked. */
        char *argv[] = {"eegnet", "opencl-worker",
                        process->gpu_only ? OPENCL_WORKER_GPU_ONLY : NULL, NULL};
        code = arrange_descriptors(&actions, socket);
        if (!code) code = posix_spawnattr_setsigmask(&attributes, &none);
        if (!code) code = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
        if (!code)
            code =
                posix_spawn(&process->pid, process->program, &actions, &attributes, argv, environ);
        posix_spawnattr_destroy(&attributes);
    }
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

enum eeg_status opencl_process_start(struct opencl_process *process, bool gpu_only,
                                     struct eeg_error *err)
{
    int ends[2];
    process->gpu_only = gpu_only;
    process->started_us = clock_monotonic_us();
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        int code = spawn(process, ends[1]);
        close(ends[1]);
        process->socket = ends[0];
        if (!code) return EEG_OK;
        close(ends[0]);
        process->pid = 0;
        errno = code;
    }
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed", "The OpenCL worker cannot start: %s.",
                    strerror(errno));
}

void opencl_process_stop(struct opencl_process *process)
{
    if (!process->pid) return;
    close(process->socket);
    kill(process->pid, SIGKILL);
    /* A process stuck inside a kernel driver does not die even so, and must not hold us up. */
    for (int ms = 0; ms < REAP_WAIT_MS && waitpid(process->pid, NULL, WNOHANG) == 0; ms++)
        usleep(1000);
    process->pid = 0;
    process->ready = false;
}

static enum eeg_status give_up(struct opencl_process *process, const char *reason,
                               struct eeg_error *err)
{
    opencl_process_stop(process);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "opencl_failed", "%s", reason);
}

static enum eeg_status check_transfer(struct opencl_process *process, enum transfer transfer,
                                      struct eeg_error *err)
{
    if (transfer == TRANSFER_DONE) return EEG_OK;
    if (transfer == TRANSFER_CLOSED) return give_up(process, "The OpenCL worker crashed.", err);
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

/* Wait for a report of the kind `wanted`, through at most `heartbeats` signs of life. */
static enum eeg_status await_report(struct opencl_process *process, enum opencl_report_kind wanted,
                                    size_t heartbeats, int timeout_ms, struct opencl_report *report,
                                    struct eeg_error *err)
{
    do {
        enum transfer got = socket_receive_all(process->socket, report, sizeof *report, timeout_ms);
        EEG_TRY(check_transfer(process, got, err));
    } while (report->kind == OPENCL_ALIVE && heartbeats-- > 0);
    report->text[sizeof report->text - 1] = '\0';
    text_make_printable(report->text);
    if (report->kind == wanted) return EEG_OK;
    return give_up(
        process,
        report->kind == OPENCL_FAILED ? report->text : "The OpenCL worker spoke out of turn.", err);
}

static int start_ms_left(const struct opencl_process *process)
{
    int64_t left_ms = process->timeout_ms - (clock_monotonic_us() - process->started_us) / 1000;
    return left_ms > 0 ? (int)left_ms : 0;
}

bool opencl_process_has_news(const struct opencl_process *process)
{
    return start_ms_left(process) == 0 ||
           poll(&(struct pollfd){.fd = process->socket, .events = POLLIN}, 1, 0) > 0;
}

enum eeg_status opencl_process_await_ready(struct opencl_process *process, struct eeg_error *err)
{
    struct opencl_report report;
    EEG_TRY(await_report(process, OPENCL_READY, 0, start_ms_left(process), &report, err));
    process->ready = true;
    process->faster_from = report.faster_from;
    (void)snprintf(process->device, sizeof process->device, "%s", report.text);
    return EEG_OK;
}

static bool is_orthonormal(const double *matrix, size_t n)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            if (!(fabs(cblas_ddot((int)n, matrix + i * n, 1, matrix + j * n, 1) - (i == j)) < 1e-6))
                return false;
    return true;
}

enum eeg_status opencl_process_solve(struct opencl_process *process, const struct ica_data *data,
                                     enum ica_estimator estimator, struct ica_solution *solution,
                                     int64_t *compute_us, struct eeg_error *err)
{
    size_t n = data->count;
    struct opencl_request request = {.count = n, .samples = data->samples, .estimator = estimator};
    struct opencl_report report;
    EEG_TRY(send_bytes(process, &request, sizeof request, err));
    EEG_TRY(send_bytes(process, data->rows, n * data->samples * sizeof(float), err));
    EEG_TRY(await_report(process, OPENCL_SOLVED, ica_evaluation_budget(n, data->samples),
                         process->timeout_ms, &report, err));
    enum transfer got = socket_receive_all(process->socket, solution->rotation,
                                           n * n * sizeof(double), process->timeout_ms);
    EEG_TRY(check_transfer(process, got, err));
    /* A driver can overwrite the worker's memory without crashing it. */
    if (!is_orthonormal(solution->rotation, n))
        return give_up(process, "The OpenCL worker's answer was no rotation.", err);
    solution->converged = report.converged != 0;
    solution->evaluations = report.evaluations;
    *compute_us = report.compute_us;
    return EEG_OK;
}
