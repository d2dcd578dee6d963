/* opencl_protocol.h: what passes over the socket between a process and its OpenCL worker. Both
 * are the same program, so structs travel as they lie in memory.
 *
 * The parent sends an errand, and the worker answers DONE, NO_DEVICE or FAILED. One that is to
 * serve then answers each request with an ALIVE before each evaluation, and one DONE, CANCELLED or
 * FAILED. After NO_DEVICE or FAILED it exits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "ica/backend_race.h"
#include "jobs/child.h"

/* What follows DONE is given with each. */
enum opencl_errand_kind {
    OPENCL_LIST,  /* A struct opencl_list. */
    OPENCL_TIME,  /* A struct opencl_timing, of the first device to pass its self-check. */
    OPENCL_SERVE, /* A struct ica_lead; the report's text names that device. */
};

struct opencl_errand {
    enum opencl_errand_kind kind;
    char device[128]; /* A choice, as for opencl_candidates. */
    bool gpu_only;
    size_t race_threads; /* SERVE: a GPU is raced against C on so many threads. 0 for no race. */
};

struct opencl_errand opencl_errand_for(enum opencl_errand_kind kind, const char *device);

struct opencl_timing {
    size_t group_items;
    struct ica_times times;
};

/* Followed, for each window, by a struct opencl_window, its rows, and its rotation if it is warm.
 */
struct opencl_request {
    /* 0 cancels the request under way. It is ignored, and not answered, if that has just ended. */
    size_t windows;
    enum ica_estimator estimator;
};

struct opencl_window {
    size_t count;
    size_t samples;
    bool warm;
};

enum opencl_report_kind {
    OPENCL_DONE,
    OPENCL_ALIVE,
    OPENCL_CANCELLED,
    OPENCL_NO_DEVICE,
    OPENCL_FAILED,
};

struct opencl_report {
    enum opencl_report_kind kind;
    int64_t compute_us; /* That a request took. */
    char text[256];     /* NO_DEVICE and FAILED: a sentence that says why. */
};

/* A request's DONE is followed, for each window, by this and by count * count doubles. */
struct opencl_outcome {
    size_t evaluations;
    int converged;
};

enum transfer { TRANSFER_DONE, TRANSFER_CLOSED, TRANSFER_TIMED_OUT };

enum { WAIT_FOREVER = -1 };

/* Move all `size` bytes, unless the other end closes or stays still for `timeout_ms`. */
enum transfer socket_send_all(int socket, const void *bytes, size_t size, int timeout_ms);
enum transfer socket_receive_all(int socket, void *bytes, size_t size, int timeout_ms);

/* Whether there is something to receive, or the other end has closed, within `timeout_ms`. */
bool socket_has_news(int socket, int timeout_ms);
