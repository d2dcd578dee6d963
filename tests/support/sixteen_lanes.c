#include "support/sixteen_lanes.h"

#define KERNEL cpu_kernel_sixteen
#define LANES 16
#define TARGET
#include "ica/cpu_kernel_body.h"
