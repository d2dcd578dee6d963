/* cpu_backend.h: the C back end: BLAS for the two matrix products, cpu_passes.h for the rest. */
#pragma once

#include "ica/backend.h"
#include "ica/cpu_passes.h"

/* With the widest instruction set that this processor has. Threads may share it. */
struct ica_backend ica_cpu_backend(void);

struct ica_backend ica_cpu_backend_with(const struct ica_passes *passes);
