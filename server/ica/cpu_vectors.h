/* cpu_vectors.h: vectors of LANES floats, for cpu_kernel_body.h. Whoever includes this defines
 * LANES (4, 8 or 16) and TARGET (a function attribute, perhaps empty), and may name intrinsics as
 * MULTIPLY_ADD, LESSER and GREATER. */
#pragma once

#include <stdint.h>

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 16")

/* They need no alignment, and may alias anything. */
#define VECTOR __attribute__((vector_size(4 * LANES), aligned(4), may_alias))
typedef float floats VECTOR;
typedef int32_t ints VECTOR;
typedef uint32_t naturals VECTOR;
typedef double float_pairs VECTOR;

#define AT(pointer) (*(floats *)(pointer))
#define ALL(value) ((float)(value) - (floats){0})
#define TO_INTS(vector) __builtin_convertvector(vector, ints)
#define TO_FLOATS(vector) __builtin_convertvector((ints)(vector), floats)

#ifndef MULTIPLY_ADD
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#endif
#ifndef LESSER
#define CHOOSE(mask, a, b) ((floats)(((mask) & (ints)(a)) | (~(mask) & (ints)(b))))
#define LESSER(a, b) CHOOSE((a) < (b), a, b)
#define GREATER(a, b) CHOOSE((a) > (b), a, b)
#endif

/* Else the compiler may load a value once for each use, and loads are what runs short. */
#ifndef KEEP_IN_REGISTER
#define KEEP_IN_REGISTER(vector) (void)(vector)
#endif

/* Shuffles stay within groups of four lanes, where they take one instruction. */
#if LANES == 4
#define EACH_FOUR(list) list(0)
#elif LANES == 8
#define EACH_FOUR(list) list(0), list(4)
#else
#define EACH_FOUR(list) list(0), list(4), list(8), list(12)
#endif

/* ZIP_LOW pairs the first two lanes of each four with those of `b`, and ZIP_HIGH the last two.
 * FIRSTS and SECONDS of the two results give `a` and `b` back. */
#define LOW_LANES(i) (i), LANES + (i), (i) + 1, LANES + (i) + 1
#define HIGH_LANES(i) LOW_LANES((i) + 2)
#define FIRST_LANES(i) (i), (i) + 2, LANES + (i), LANES + (i) + 2
#define SECOND_LANES(i) FIRST_LANES((i) + 1)
#define ZIP_LOW(a, b) __builtin_shufflevector(a, b, EACH_FOUR(LOW_LANES))
#define ZIP_HIGH(a, b) __builtin_shufflevector(a, b, EACH_FOUR(HIGH_LANES))
#define FIRSTS(low, high) __builtin_shufflevector(low, high, EACH_FOUR(FIRST_LANES))
#define SECONDS(low, high) __builtin_shufflevector(low, high, EACH_FOUR(SECOND_LANES))

/* Across whole vectors: the even and odd lanes of two, and the inverse. */
#define OWN_LANES(i) (i), (i) + 1, (i) + 2, (i) + 3
#define EVEN_LANES(i) 2 * (i), 2 * (i) + 2, 2 * (i) + 4, 2 * (i) + 6
#define ODD_LANES(i) 2 * (i) + 1, 2 * (i) + 3, 2 * (i) + 5, 2 * (i) + 7
#define FRONT_LANES(i) LOW_LANES((i) / 2)
#define BACK_LANES(i) LOW_LANES((i) / 2 + LANES / 2)

/* Of the LANES floats at `lanes`. */
INLINE float lane_sum(const float *lanes)
{
    typedef float four __attribute__((vector_size(16), aligned(4), may_alias));
    four sum = *(const four *)lanes;
    UNROLLED for (int first = 4; first < LANES; first += 4) sum += *(const four *)(lanes + first);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}
