/* opencl_requests.h: the worker's end of the socket. See opencl_protocol.h. */
#pragma once

#include "jobs/opencl_protocol.h"

/* Solves as ica_solve does. */
typedef enum eeg_status opencl_solver(void *context, const struct ica_batch *batch,
                                      struct eeg_error *err);

/* Send a report, and then `size` bytes. A failure needs no handling: the parent has gone. */
void opencl_report(enum opencl_report_kind kind, const char *text, const void *bytes, size_t size);

/* Answer requests until the socket closes (EEG_OK), or one fails, which the caller reports. */
enum eeg_status opencl_serve_requests(opencl_solver *solve, void *context, struct eeg_error *err);
