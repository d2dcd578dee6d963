/* cpu_kernel_avx512.c: the kernel for AVX-512. */
#include "ica/cpu_kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL cpu_kernel_avx512
#define LANES 16
#define TARGET __attribute__((target("avx512f,avx512dq,avx512vl,fma")))
#define MULTIPLY_ADD _mm512_fmadd_ps
#define LESSER _mm512_min_ps
#define GREATER _mm512_max_ps
#define KEEP_IN_REGISTER(vector) __asm__("" : "+v"(vector))
#include "ica/cpu_kernel_body.h"
#endif
