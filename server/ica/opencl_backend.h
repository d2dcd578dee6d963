/* opencl_backend.h: the OpenCL back end. The samples stay on the device. However many windows it
 * asks about, an evaluation is one transfer to the device, four launches and one transfer back. */
#pragma once

#include "ica/opencl_device.h"
#include "ica/solver.h"

/* A device has one session at a time. The functions fail with EEG_UNAVAILABLE when the driver does,
 * and `load` with EEG_TOO_LARGE for more than opencl_windows_that_fit. */
struct ica_backend ica_opencl_backend(struct opencl_device *device);

/* ica_solve, in as many parts as the device's memory calls for. Each part is solved to the end
 * before the next is loaded. EEG_TOO_LARGE only where one window alone does not fit. */
enum eeg_status ica_opencl_solve(struct opencl_device *device, const struct ica_batch *batch,
                                 struct eeg_error *err);
