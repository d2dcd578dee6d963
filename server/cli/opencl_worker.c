/* opencl_worker.c: the hidden sub-command that jobs/opencl_process.c starts. */
#include "jobs/opencl_worker.h"
#include "cli/command.h"

const struct command opencl_worker_command = {
    .name = "opencl-worker",
    .usage = "\n  Started by eegnet itself, to keep OpenCL drivers in a process apart.",
    .run = opencl_worker_main,
};
