/* job_worker.c: the hidden sub-command that jobs/workers.c starts, and the kinds that it can run.
 */
#include "jobs/job_worker.h"
#include "cli/command.h"
#include "jobs/sweep_job.h"

static const struct job_kind *const kinds[] = {&sweep_job_kind, NULL};

static int run(int argc, char **argv)
{
    return job_worker_main(kinds, argc, argv);
}

const struct command job_worker_command = {
    .name = JOB_WORKER_COMMAND,
    .usage = "FOLDER [--low-priority]\n  Started by the server, to run the parts of jobs.",
    .run = run,
};
