/* opencl_worker.h: the child process in which OpenCL runs. See opencl_protocol.h. */
#pragma once

/* Serves the socket at CHILD_FD until it closes, and then ends the process.
 * Returns an exit status only where it cannot begin. */
int opencl_worker_main(int argc, char **argv);
