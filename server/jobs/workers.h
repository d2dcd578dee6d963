/* workers.h: runs the queue's parts in worker processes on this machine. A process exists only
 * while there is work for it. */
#pragma once

#include "base/config.h"
#include "store/job_parts.h"

struct workers; /* Threads may share it. */

/* Resumes whatever an earlier server left, so call it after store_claim. A worker is this program,
 * started as job_worker.h says. `store` and `config` must outlive the workers. */
enum eeg_status workers_start(struct store *store, const struct config *config,
                              struct workers **workers, struct eeg_error *err);

/* Kills the processes; their parts are done again after the next start. NULL is harmless. */
void workers_stop(struct workers *workers);

/* Call after committing a change to the queue: a job added, cancelled, retried or deleted. */
void workers_wake(struct workers *workers);

struct part_under_way {
    struct part_ticket ticket;
    double share; /* Done, from 0 to 1. */
};

struct parts_under_way {
    struct part_under_way *items;
    size_t count;
};

/* A part stays on this list until its outcome is committed. */
enum eeg_status workers_under_way(struct workers *workers, struct arena *arena,
                                  struct parts_under_way *parts, struct eeg_error *err);
