/* opencl_backend.h: the OpenCL back end. The samples stay on the device; an evaluation sends the
 * rotation and fetches count * (count + 4) floats. */
#pragma once

#include "ica/backend.h"
#include "ica/opencl_device.h"

/* Its functions fail with EEG_UNAVAILABLE when the driver does. */
struct ica_backend ica_opencl_backend(struct opencl_device *device);
