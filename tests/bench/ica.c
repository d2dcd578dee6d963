/* Our side of `make bench-ica`. Answers each request on standard input with a line of JSON.
 * A request is three int32 (channels, samples, threads), each channel's rounding noise as a double,
 * and the samples as floats. */
#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "ica/cpu_backend.h"
#include "ica/decompose.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { CHAINS = 12, TURNS = 20000 };

/* Multiply-adds that wait for nothing. Gives the operations done. */
#define DEFINE_BURN(name, isa, vector, multiply_add)                                  \
    __attribute__((target(isa))) static double name(void)                             \
    {                                                                                 \
        vector sums[CHAINS] = {0}, half = 0.5F + (vector){0};                         \
        for (int turn = 0; turn < TURNS; turn++) {                                    \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++)                 \
            {                                                                         \
                sums[k] = multiply_add(half, half, sums[k]);                          \
                __asm__ volatile("" : "+v"(sums[k]));                                 \
            }                                                                         \
        }                                                                             \
        return 2.0 * TURNS * CHAINS * (double)sizeof(vector) / (double)sizeof(float); \
    }
DEFINE_BURN(burn_avx2, "avx2,fma", __m256, _mm256_fmadd_ps)
DEFINE_BURN(burn_avx512, "avx512f", __m512, _mm512_fmadd_ps)
#endif

/* Of one core, in single precision; 0 where there is no way to tell. */
static double peak_gflops(void)
{
    double best = 0;
#ifdef __x86_64__
    for (int i = 0; i < 200 && ica_widest_isa() != ICA_ISA_PORTABLE; i++) {
        int64_t began_us = clock_monotonic_us();
        double operations = ica_widest_isa() == ICA_ISA_AVX512 ? burn_avx512() : burn_avx2();
        best = fmax(best, operations / (double)(clock_monotonic_us() - began_us) / 1000);
    }
#endif
    return best;
}

/* The C back end, with a stopwatch on its evaluations of the whole window. */
static struct ica_backend inner;
static size_t whole_samples, loaded_samples;
static int64_t whole_evaluations, whole_us;

static enum eeg_status load(void *device, const struct ica_data *windows, size_t count,
                            void **session, struct eeg_error *err)
{
    loaded_samples = windows->samples;
    return inner.load(device, windows, count, session, err);
}

static enum eeg_status evaluate(void *session, const struct ica_objective *objective,
                                const struct ica_query *queries, size_t count,
                                struct eeg_error *err)
{
    int64_t began_us = clock_monotonic_us();
    EEG_TRY(inner.evaluate(session, objective, queries, count, err));
    if (loaded_samples != whole_samples) return EEG_OK;
    whole_us += clock_monotonic_us() - began_us;
    whole_evaluations++;
    return EEG_OK;
}

static enum eeg_status answer(const int32_t *head, struct arena *arena, struct eeg_error *err)
{
    size_t channels = (size_t)head[0], samples = (size_t)head[1];
    double *noise = ARENA_NEW(arena, double, channels);
    float *microvolts = ARENA_NEW(arena, float, (channels * samples));
    if (!noise || !microvolts) return EEG_FAIL_MEMORY(err);
    if (fread(noise, sizeof *noise, channels, stdin) != channels ||
        fread(microvolts, sizeof *microvolts, channels * samples, stdin) != channels * samples)
        return EEG_FAIL(err, EEG_IO, "io", "The request is cut short.");

    struct ica_cpu cpu = {ica_kernel_for(ica_widest_isa()), (size_t)head[2]};
    struct ica_backend timed = inner = ica_cpu_backend_with(&cpu);
    timed.load = load;
    timed.evaluate = evaluate;
    whole_samples = samples;
    whole_evaluations = whole_us = 0;
    struct ica_result result;
    EEG_TRY(ica_decompose(&(struct ica_input){channels, samples, microvolts, noise, {0}},
                          ICA_ALL_PAIRS, ica_rotate_with_backend, &timed, arena, &result, err));
    printf("{\"ms\": %.3f, \"evaluation_us\": %.2f, \"evaluations\": %zu, \"converged\": %d, "
           "\"unmixing\": [",
           result.compute_ms, (double)whole_us / (double)whole_evaluations, result.evaluations,
           result.converged);
    for (size_t k = 0; k < result.count * channels; k++)
        printf("%s%.9g", k ? ", " : "", result.unmixing[k]);
    puts("]}");
    return EEG_OK;
}

int main(void)
{
    openblas_set_num_threads(1);
    printf("{\"isa\": \"%s\", \"peak_gflops\": %.1f}\n", ica_isa_names[ica_widest_isa()],
           peak_gflops());
    for (int32_t head[3]; fflush(stdout) == 0 && fread(head, sizeof head, 1, stdin) == 1;) {
        struct arena arena = {0};
        struct eeg_error err;
        enum eeg_status status = answer(head, &arena, &err);
        arena_free(&arena);
        if (status == EEG_OK) continue;
        (void)fprintf(stderr, "%s\n", err.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
