/* cpu_backend.h: the C back end. Its results do not depend on the number of threads. */
#pragma once

#include "ica/backend.h"
#include "ica/cpu_kernel.h"

enum ica_isa { ICA_ISA_PORTABLE, ICA_ISA_AVX2, ICA_ISA_AVX512, ICA_ISA_COUNT };

/* "portable", "AVX2", "AVX-512". */
extern const char *const ica_isa_names[ICA_ISA_COUNT];

enum { ICA_MAX_THREADS = 8 };

struct ica_cpu {
    cpu_kernel *kernel;
    size_t threads; /* At most so many work on a window, and only on a large one. */
};

/* NULL where this processor lacks `isa`. */
cpu_kernel *ica_kernel_for(enum ica_isa isa);

enum ica_isa ica_widest_isa(void);

/* `cpu` must outlive the back end. Threads may share both. */
struct ica_backend ica_cpu_backend_with(const struct ica_cpu *cpu);

/* With the widest instruction set that this processor has, on the calling thread alone. */
struct ica_backend ica_cpu_backend(void);
