/* sixteen_lanes.h: the AVX-512 kernel's source at its own width, in instructions that any processor
 * has, so that it is tested everywhere. */
#pragma once

#include "ica/cpu_kernel.h"

cpu_kernel cpu_kernel_sixteen;
