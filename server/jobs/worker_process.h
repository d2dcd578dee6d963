/* worker_process.h: the server's hold on one worker process. The worker dies with the thread that
 * started it, so one thread does all of this. */
#pragma once

#include <jansson.h>
#include <sys/types.h>

#include "base/buffer.h"
#include "base/error.h"

/* Starts as {folder, low_priority}; see job_worker.h. */
struct worker_process {
    const char *folder;
    bool low_priority;
    pid_t pid; /* 0 while there is no worker. */
    int socket;
    struct buffer outgoing, incoming;
    size_t sent, searched; /* Bytes of `outgoing`, and those of `incoming` that hold no newline. */
};

/* Starts a worker where there is none. The message goes out during worker_process_hear. */
enum eeg_status worker_process_tell(struct worker_process *process, const json_t *message,
                                    struct eeg_error *err);

/* Wait about `timeout_ms` at most for the worker's next message: a new reference, or NULL for none
 * yet. A failure says how the worker died, or ends it. */
enum eeg_status worker_process_hear(struct worker_process *process, int timeout_ms,
                                    json_t **message, struct eeg_error *err);

/* End an idle worker, which is let exit by itself, or a busy one. Harmless where there is none. */
void worker_process_dismiss(struct worker_process *process);
void worker_process_kill(struct worker_process *process);
