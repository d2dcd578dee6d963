#include "jobs/opencl_requests.h"

#include <stdio.h>

#include "base/arena.h"
#include "base/clock.h"

static void send_bytes(const void *bytes, size_t size)
{
    (void)socket_send_all(CHILD_FD, bytes, size, WAIT_FOREVER);
}

void opencl_report(enum opencl_report_kind kind, const char *text, const void *bytes, size_t size)
{
    struct opencl_report report = {.kind = kind};
    (void)snprintf(report.text, sizeof report.text, "%.*s", (int)sizeof report.text - 1, text);
    send_bytes(&report, sizeof report);
    send_bytes(bytes, size);
}

static enum eeg_status receive(void *bytes, size_t size, struct eeg_error *err)
{
    if (socket_receive_all(CHILD_FD, bytes, size, WAIT_FOREVER) == TRANSFER_DONE) return EEG_OK;
    return EEG_FAIL(err, EEG_IO, "io", "The OpenCL worker lost its connection.");
}

static enum eeg_status refuse(struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_INVALID, "bad_request", "The OpenCL worker got a bad request.");
}

static enum eeg_status receive_window(struct arena *arena, struct ica_data *data,
                                      struct ica_solution *solution, struct eeg_error *err)
{
    struct opencl_window window;
    EEG_TRY(receive(&window, sizeof window, err));
    size_t n = window.count;
    if (n == 0 || n > ICA_MAX_CHANNELS || window.samples < ICA_MIN_SAMPLES ||
        window.samples > ICA_MAX_VALUES / n)
        return refuse(err);
    float *rows = ARENA_NEW(arena, float, (n * window.samples));
    *data = (struct ica_data){n, window.samples, rows};
    *solution =
        (struct ica_solution){.rotation = ARENA_NEW(arena, double, (n * n)), .warm = window.warm};
    if (!rows || !solution->rotation) return EEG_FAIL_MEMORY(err);
    EEG_TRY(receive(rows, n * window.samples * sizeof *rows, err));
    return receive(solution->rotation, window.warm ? n * n * sizeof(double) : 0, err);
}

/* Give a sign of life, so that the parent can tell slow from hung. All that it may send during a
 * request is a cancellation, which is then read as the next request and ignored. */
static bool parent_still_waits(void *unused)
{
    (void)unused;
    opencl_report(OPENCL_ALIVE, "", NULL, 0);
    return !socket_has_news(CHILD_FD, 0);
}

static void send_solutions(const struct ica_batch *batch, int64_t compute_us)
{
    struct opencl_report report = {.kind = OPENCL_DONE, .compute_us = compute_us};
    send_bytes(&report, sizeof report);
    for (size_t w = 0; w < batch->count; w++) {
        const struct ica_solution *solution = &batch->solutions[w];
        struct opencl_outcome outcome = {solution->evaluations, solution->converged};
        size_t n = batch->windows[w].count;
        send_bytes(&outcome, sizeof outcome);
        send_bytes(solution->rotation, n * n * sizeof(double));
    }
}

static enum eeg_status answer(const struct opencl_request *request, opencl_solver *solve,
                              void *context, struct arena *arena, struct eeg_error *err)
{
    if (request->estimator >= ICA_ESTIMATOR_COUNT) return refuse(err);
    struct ica_data *windows = ARENA_NEW(arena, struct ica_data, request->windows);
    struct ica_solution *solutions = ARENA_NEW(arena, struct ica_solution, request->windows);
    if (!windows || !solutions) return EEG_FAIL_MEMORY(err);
    for (size_t w = 0; w < request->windows; w++)
        EEG_TRY(receive_window(arena, &windows[w], &solutions[w], err));

    struct ica_batch batch = {
        request->windows, windows, solutions, request->estimator, {parent_still_waits, NULL}};
    int64_t began_us = clock_monotonic_us();
    enum eeg_status status = solve(context, &batch, err);
    if (status == EEG_OK) send_solutions(&batch, clock_monotonic_us() - began_us);
    if (status != EEG_CONFLICT) return status;
    opencl_report(OPENCL_CANCELLED, "", NULL, 0);
    return EEG_OK;
}

enum eeg_status opencl_serve_requests(opencl_solver *solve, void *context, struct eeg_error *err)
{
    enum eeg_status status = EEG_OK;
    struct opencl_request request;
    while (status == EEG_OK && receive(&request, sizeof request, err) == EEG_OK) {
        struct arena arena = {0};
        if (request.windows > 0) status = answer(&request, solve, context, &arena, err);
        arena_free(&arena);
    }
    return status;
}
