/* opencl_protocol.h: what passes over the socket between a process and its OpenCL worker. Both
 * are the same program, so structs travel as they lie in memory.
 *
 * The worker speaks first, with READY or FAILED. It then answers each request with any number of
 * ALIVE reports and one SOLVED or FAILED. After FAILED it exits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "ica/ica.h"

enum { OPENCL_WORKER_FD = 3 }; /* Where the worker finds its end of the socket. */

#define OPENCL_WORKER_GPU_ONLY "--gpu-only"

/* Followed by count * samples floats. */
struct opencl_request {
    size_t count;
    size_t samples;
    enum ica_estimator estimator;
};

enum opencl_report_kind { OPENCL_READY, OPENCL_ALIVE, OPENCL_SOLVED, OPENCL_FAILED };

/* SOLVED is followed by the rotation: count * count doubles. */
struct opencl_report {
    enum opencl_report_kind kind;
    int converged;      /* SOLVED. */
    size_t evaluations; /* SOLVED. */
    int64_t compute_us; /* SOLVED. */
    size_t faster_from; /* READY: as from ica_backend_race; SIZE_MAX for anything but a GPU. */
    char text[160];     /* READY: the device's name. FAILED: a sentence that says why. */
};

enum transfer { TRANSFER_DONE, TRANSFER_CLOSED, TRANSFER_TIMED_OUT };

enum { WAIT_FOREVER = -1 };

/* Move all `size` bytes, unless the other end closes or stays still for `timeout_ms`. */
enum transfer socket_send_all(int socket, const void *bytes, size_t size, int timeout_ms);
enum transfer socket_receive_all(int socket, void *bytes, size_t size, int timeout_ms);
