/* cpu_kernel_avx2.c: the kernel for AVX2. */
#include "ica/cpu_kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL cpu_kernel_avx2
#define LANES 8
#define TARGET __attribute__((target("avx2,fma")))
#define MULTIPLY_ADD _mm256_fmadd_ps
#define LESSER _mm256_min_ps
#define GREATER _mm256_max_ps
#define KEEP_IN_REGISTER(vector) __asm__("" : "+x"(vector))
#include "ica/cpu_kernel_body.h"
#endif
