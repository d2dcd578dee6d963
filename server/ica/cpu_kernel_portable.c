/* cpu_kernel_portable.c: the kernel for any processor. */
#define KERNEL cpu_kernel_portable
#define LANES 4
#define TARGET
#include "ica/cpu_kernel_body.h"
