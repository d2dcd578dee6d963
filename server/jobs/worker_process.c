#include "jobs/worker_process.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "formats/json.h"
#include "jobs/job_worker.h"

enum { EXIT_WAIT_MS = 2000, CHUNK_BYTES = 1 << 16, MAX_MESSAGE_MIB = 64 };

static enum eeg_status start(struct worker_process *process, struct eeg_error *err)
{
    char *argv[] = {"eegnet", JOB_WORKER_COMMAND, (char *)process->folder,
                    process->low_priority ? JOB_WORKER_LOW_PRIORITY : NULL, NULL};
    int code = child_start(NULL, argv, &process->pid, &process->socket);
    if (!code) return EEG_OK;
    return EEG_FAIL(err, EEG_UNAVAILABLE, "worker_not_started", "A worker cannot start: %s.",
                    strerror(code));
}

/* Gives the status of waitpid. */
static int end(struct worker_process *process, int patience_ms)
{
    int status = 0;
    pid_t reaped = 0;
    if (!process->pid) return 0;
    close(process->socket);
    for (int ms = 0; ms < patience_ms && !(reaped = waitpid(process->pid, &status, WNOHANG)); ms++)
        usleep(1000);
    if (!reaped) {
        kill(process->pid, SIGKILL);
        while (waitpid(process->pid, &status, 0) < 0 && errno == EINTR)
            continue;
    }
    buffer_free(&process->outgoing);
    buffer_free(&process->incoming);
    *process =
        (struct worker_process){.folder = process->folder, .low_priority = process->low_priority};
    return status;
}

void worker_process_dismiss(struct worker_process *process)
{
    (void)end(process, EXIT_WAIT_MS);
}

void worker_process_kill(struct worker_process *process)
{
    (void)end(process, 0);
}

enum eeg_status worker_process_tell(struct worker_process *process, const json_t *message,
                                    struct eeg_error *err)
{
    if (!process->pid) EEG_TRY(start(process, err));
    if (process->sent == process->outgoing.length) process->sent = process->outgoing.length = 0;
    json_to_buffer(message, &process->outgoing);
    buffer_text(&process->outgoing, "\n");
    if (!process->outgoing.failed) return EEG_OK;
    worker_process_kill(process);
    return EEG_FAIL_MEMORY(err);
}

static enum eeg_status report_death(struct worker_process *process, struct eeg_error *err)
{
    int status = end(process, EXIT_WAIT_MS);
    if (!WIFSIGNALED(status))
        return EEG_FAIL(err, EEG_UNAVAILABLE, "worker_crashed", "The worker exited with status %d.",
                        WEXITSTATUS(status));
    int number = WTERMSIG(status);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "worker_crashed", "The worker died of signal %d (%s)%s.",
                    number, sigdescr_np(number) ? sigdescr_np(number) : "unknown",
                    number == SIGKILL ? ", which may mean that memory ran out" : "");
}

/* Move what bytes can be moved, each way. False where the worker's end has closed. */
static bool exchange(struct worker_process *process, int timeout_ms)
{
    size_t unsent = process->outgoing.length - process->sent;
    struct pollfd watched = {.fd = process->socket, .events = unsent ? POLLIN | POLLOUT : POLLIN};
    if (poll(&watched, 1, timeout_ms) <= 0) return true;
    ssize_t moved;
    if (watched.revents == POLLOUT) {
        moved = send(process->socket, process->outgoing.bytes + process->sent, unsent,
                     MSG_DONTWAIT | MSG_NOSIGNAL);
        if (moved > 0) process->sent += (size_t)moved;
    } else {
        char chunk[CHUNK_BYTES];
        moved = recv(process->socket, chunk, sizeof chunk, MSG_DONTWAIT);
        if (moved > 0) buffer_append(&process->incoming, chunk, (size_t)moved);
    }
    return moved > 0 || (moved < 0 && (errno == EINTR || errno == EAGAIN));
}

/* The length of the first whole line that has come, with its newline; or 0. */
static size_t line_length(struct worker_process *process)
{
    const struct buffer *in = &process->incoming;
    if (process->searched == in->length) return 0;
    const char *newline =
        memchr(in->bytes + process->searched, '\n', in->length - process->searched);
    process->searched = newline ? 0 : in->length;
    return newline ? (size_t)(newline - in->bytes) + 1 : 0;
}

enum eeg_status worker_process_hear(struct worker_process *process, int timeout_ms,
                                    json_t **message, struct eeg_error *err)
{
    struct buffer *in = &process->incoming;
    size_t length = line_length(process);
    *message = NULL;
    if (!length) {
        if (!exchange(process, timeout_ms)) return report_death(process, err);
        length = line_length(process);
    }
    if (in->failed || in->length > (size_t)MAX_MESSAGE_MIB << 20) {
        bool no_memory = in->failed;
        worker_process_kill(process);
        if (no_memory) return EEG_FAIL_MEMORY(err);
        return EEG_FAIL(err, EEG_TOO_LARGE, "result_too_large",
                        "The result of one part is over %d MiB.", MAX_MESSAGE_MIB);
    }
    if (!length) return EEG_OK;
    *message = json_loadb(in->bytes, length, 0, NULL);
    in->length -= length;
    memmove(in->bytes, in->bytes + length, in->length + 1);
    if (*message) return EEG_OK;
    worker_process_kill(process);
    return EEG_FAIL(err, EEG_UNAVAILABLE, "worker_confused", "The worker's answer was not JSON.");
}
