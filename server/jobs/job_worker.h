/* job_worker.h: the worker's side. It reads tasks from a socket and answers each with any number of
 * {"share": 0 to 1} and then an outcome (see queue.h), all as JSON, one to a line. */
#pragma once

#include "jobs/child.h"
#include "jobs/job_kind.h"

/* Started as `job-worker FOLDER [--low-priority]`, where FOLDER has the recordings by hash. */
#define JOB_WORKER_COMMAND "job-worker"
#define JOB_WORKER_LOW_PRIORITY "--low-priority"

/* Serves until the socket closes, and gives the exit status. `kinds` ends with NULL. */
int job_worker_main(const struct job_kind *const *kinds, int argc, char **argv);
