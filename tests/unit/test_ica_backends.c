/* Each back end's values against their definitions, worked out by brute force in double precision.
 * OpenCL runs inside this process, and needs a device: install pocl-opencl-icd. */
#include <cblas.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "ica/backend_check.h"
#include "ica/cpu_backend.h"
#include "ica/decompose.h"
#include "ica/opencl_backend.h"
#include "ica/whiten.h"
#include "support/mixture.h"
#include "support/sixteen_lanes.h"
#include "support/unit.h"

enum { MAX_ROWS = 19 };

static const struct ica_objective objectives[] = {
    {ICA_ALL_PAIRS, 0.6}, {ICA_ALL_PAIRS, 0.25}, {ICA_NEIGHBOURS, 1}};

static struct opencl_device device;
static struct ica_backend backends[ICA_ISA_COUNT + 2]; /* Portable C first, and OpenCL last. */
static size_t backend_count;
static struct arena arena;
static struct eeg_error err;

struct values {
    struct ica_row rows[MAX_ROWS];
    float slopes[MAX_ROWS * MAX_ROWS];
};

/* PoCL's compiler, which is C++, leaks when its cache is cold. Buffers and kernels come from
 * malloc, so LeakSanitizer still sees any that we fail to release. */
const char *leak_suppressions(void) __asm__("__lsan_default_suppressions");
const char *leak_suppressions(void)
{
    return "leak:operator new\nleak:libLLVM\n";
}

static int set_up(void **state)
{
    (void)state;
    openblas_set_num_threads(1);
    static struct ica_cpu cpus[ICA_ISA_COUNT + 1];
    for (enum ica_isa isa = 0; isa <= ICA_ISA_COUNT; isa++) {
        cpus[isa] =
            (struct ica_cpu){isa < ICA_ISA_COUNT ? ica_kernel_for(isa) : cpu_kernel_sixteen, 2};
        if (cpus[isa].kernel) backends[backend_count++] = ica_cpu_backend_with(&cpus[isa]);
    }
    assert_ok(opencl_device_open(false, &device, &err), err);
    backends[backend_count++] = ica_opencl_backend(&device);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    opencl_device_close(&device);
    arena_free(&arena);
    return 0;
}

static struct ica_data whitened_mixture(size_t count, size_t samples, float artifact)
{
    struct mixture mixture = mixture_make(SOURCES_VARIED, count, samples, 7, &arena);
    mixture.values[samples / 2] += artifact;
    struct ica_whitened whitened;
    assert_ok(ica_whiten(&mixture.input, &arena, &whitened, &err), err);
    assert_int_equal(whitened.count, count);
    return (struct ica_data){count, samples, whitened.rows};
}

/* A NULL `rotation` is the identity. */
static struct values evaluate(const struct ica_backend *backend, const struct ica_data *data,
                              const struct ica_objective *objective, const float *rotation)
{
    float identity[MAX_ROWS * MAX_ROWS] = {0};
    for (size_t i = 0; i < data->count; i++)
        identity[i * data->count + i] = 1;
    struct values values = {0};
    void *session;
    assert_ok(backend->load(backend->device, data, 1, &session, &err), err);
    struct ica_query query = {0, rotation ? rotation : identity,
                              &(struct ica_evaluation){values.rows, values.slopes}};
    assert_ok(backend->evaluate(session, objective, &query, 1, &err), err);
    backend->unload(session);
    return values;
}

/* The potential of row i plus `amount` of row j, straight from its definition. */
static double true_potential(const struct ica_data *data, const struct ica_objective *objective,
                             size_t i, size_t j, double amount)
{
    const float *y = data->rows + i * data->samples, *x = data->rows + j * data->samples;
    double length = (double)data->samples, sum = 0;
    bool all = objective->estimator == ICA_ALL_PAIRS;
    for (size_t t = 1; t < data->samples; t++)
        for (size_t s = all ? 0 : t - 1; s < t; s++) {
            double apart = (double)y[t] - y[s] + amount * ((double)x[t] - x[s]);
            sum += exp(-apart * apart / (4 * objective->sigma * objective->sigma));
        }
    return all ? (2 * sum + length) / (length * length) : sum / (length - 1);
}

static void check_potentials(const struct ica_data *data)
{
    for (size_t o = 0; o < COUNT_OF(objectives); o++)
        for (size_t i = 0; i < data->count; i++) {
            double expected = true_potential(data, &objectives[o], i, i, 0), fourth = 0;
            for (size_t t = 0; t < data->samples; t++)
                fourth += pow(data->rows[i * data->samples + t], 4) / (double)data->samples;
            for (size_t b = 0; b < backend_count; b++) {
                struct ica_row row = evaluate(&backends[b], data, &objectives[o], NULL).rows[i];
                assert_near(row.potential / expected, 1, 5e-4);
                assert_near(row.fourth_moment / fourth, 1, 1e-5);
            }
        }
}

static void potentials_match_brute_force(void **state)
{
    (void)state;
    struct ica_data data = whitened_mixture(3, 1100, 0);
    check_potentials(&data);
}

static void an_artifact_beyond_the_grid_changes_nothing(void **state)
{
    (void)state;
    struct ica_data data = whitened_mixture(2, 1100, 3000);
    assert_true(fabsf(data.rows[550]) > 30);
    check_potentials(&data);
}

static void slopes_match_finite_differences(void **state)
{
    (void)state;
    struct ica_data data = whitened_mixture(3, 530, 0);
    for (size_t o = 0; o < COUNT_OF(objectives); o++)
        for (size_t k = 0; k < 9; k++) {
            double ahead = true_potential(&data, &objectives[o], k / 3, k % 3, 1e-4);
            double behind = true_potential(&data, &objectives[o], k / 3, k % 3, -1e-4);
            double expected = (ahead - behind) / 2e-4;
            for (size_t b = 0; b < backend_count; b++)
                assert_near(evaluate(&backends[b], &data, &objectives[o], NULL).slopes[k], expected,
                            1e-4 + 1e-3 * fabs(expected));
        }
}

static void bends_predict_second_differences(void **state)
{
    (void)state;
    struct mixture first = mixture_make(SOURCES_LAPLACE, 1, 2000, 1, &arena);
    struct mixture second = mixture_make(SOURCES_LAPLACE, 1, 2000, 2, &arena);
    float rows[4000];
    for (size_t t = 0; t < 2000; t++) {
        rows[t] = (float)(first.values[t] / first.mixing[0]);
        rows[2000 + t] = (float)(second.values[t] / second.mixing[0]);
    }
    struct ica_data data = {2, 2000, rows};
    for (size_t o = 0; o < COUNT_OF(objectives); o++) {
        double expected = (true_potential(&data, &objectives[o], 0, 1, 0.01) +
                           true_potential(&data, &objectives[o], 0, 1, -0.01) -
                           2 * true_potential(&data, &objectives[o], 0, 1, 0)) /
                          1e-4;
        struct values values = evaluate(&backends[0], &data, &objectives[o], NULL);
        /* Only as exact as 2,000 samples are independent. */
        assert_near(values.rows[0].bend * values.rows[1].spread / expected, 1, 0.2);
    }
}

static void compare_with_portable_c(const struct ica_backend *backend, size_t n, size_t samples)
{
    struct ica_data data = whitened_mixture(n, samples, samples > 2000 ? 3000 : 0);
    struct rng rng = {3};
    float rotation[MAX_ROWS * MAX_ROWS];
    for (size_t k = 0; k < n * n; k++)
        rotation[k] = (float)(rng_normal(&rng) / sqrt((double)n));
    for (size_t o = 0; o < COUNT_OF(objectives); o++) {
        struct values expected = evaluate(&backends[0], &data, &objectives[o], rotation);
        struct values actual = evaluate(backend, &data, &objectives[o], rotation);
        for (size_t i = 0; i < n; i++) {
            assert_near(actual.rows[i].potential, expected.rows[i].potential, 2e-6);
            assert_near(actual.rows[i].bend, expected.rows[i].bend, 1e-4);
            assert_near(actual.rows[i].spread / expected.rows[i].spread, 1, 1e-5);
            assert_near(actual.rows[i].fourth_moment / expected.rows[i].fourth_moment, 1, 1e-5);
        }
        for (size_t k = 0; k < n * n; k++)
            assert_near(actual.slopes[k], expected.slopes[k], 1e-5);
    }
}

static void back_ends_agree_around_every_block_edge(void **state)
{
    (void)state;
    static const size_t shapes[][2] = {{1, 40},   {2, 65},    {7, 513},  {8, 1024},
                                       {9, 1025}, {16, 2047}, {19, 5000}};
    for (size_t b = 1; b < backend_count; b++)
        for (size_t s = 0; s < COUNT_OF(shapes); s++)
            compare_with_portable_c(&backends[b], shapes[s][0], shapes[s][1]);
}

static enum eeg_status evaluate_wrongly(void *session, const struct ica_objective *objective,
                                        const struct ica_query *query, size_t count,
                                        struct eeg_error *error)
{
    EEG_TRY(backends[0].evaluate(session, objective, query, count, error));
    query->out->slopes[20] += 0.001F;
    return EEG_OK;
}

static void the_self_check_catches_one_wrong_value(void **state)
{
    (void)state;
    assert_ok(ica_backend_check(&backends[backend_count - 1], &err), err);
    struct ica_backend faulty = backends[0];
    faulty.evaluate = evaluate_wrongly;
    assert_int_equal(ica_backend_check(&faulty, &err), EEG_UNAVAILABLE);
    assert_string_equal(err.code, "self_check_failed");
}

/* By this clock C always takes 1000 us, and the rival takes off what the test tells it to. */
static int64_t pretend_us, saved_when_large_us, saved_when_small_us;

static int64_t pretend_clock(void)
{
    return pretend_us += 1000;
}

static enum eeg_status load_rival(void *unused, const struct ica_data *data, size_t count,
                                  void **session, struct eeg_error *error)
{
    (void)unused, (void)count, (void)error;
    *session = data->samples > 10000 ? &saved_when_large_us : &saved_when_small_us;
    return EEG_OK;
}

static enum eeg_status evaluate_rival(void *saved_us, const struct ica_objective *objective,
                                      const struct ica_query *query, size_t count,
                                      struct eeg_error *error)
{
    (void)objective, (void)query, (void)count, (void)error;
    pretend_us -= *(int64_t *)saved_us;
    return EEG_OK;
}

static void unload_rival(void *session)
{
    (void)session;
}

static size_t race(int64_t large_us, int64_t small_us)
{
    struct ica_backend rival = {"rival", NULL, 1, load_rival, evaluate_rival, unload_rival};
    saved_when_large_us = large_us;
    saved_when_small_us = small_us;
    size_t faster_from;
    assert_ok(ica_backend_race(&rival, pretend_clock, &faster_from, &err), err);
    return faster_from;
}

static void a_rival_gets_only_the_sizes_that_it_clearly_wins(void **state)
{
    (void)state;
    assert_int_equal(race(500, 500), 0);
    assert_int_equal(race(500, -500), 19 * 10240);
    assert_true(race(100, 100) == SIZE_MAX);
}

static enum eeg_status evaluate_with_false_slopes(void *session,
                                                  const struct ica_objective *objective,
                                                  const struct ica_query *query, size_t count,
                                                  struct eeg_error *error)
{
    EEG_TRY(backends[0].evaluate(session, objective, query, count, error));
    query->out->slopes[1] += 1;
    return EEG_OK;
}

static void a_gradient_that_never_vanishes_is_not_convergence(void **state)
{
    (void)state;
    struct ica_backend misleading = backends[0];
    misleading.evaluate = evaluate_with_false_slopes;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, 3, 500, 1, &arena);
    struct ica_result result;
    assert_ok(ica_decompose(&mixture.input, ICA_ALL_PAIRS, ica_rotate_with_backend, &misleading,
                            &arena, &result, &err),
              err);
    assert_false(result.converged);
    assert_true(result.evaluations <= ica_evaluation_budget(3, 500));
    assert_non_null(strstr(result.notes.text[0], "without settling"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(potentials_match_brute_force),
        cmocka_unit_test(an_artifact_beyond_the_grid_changes_nothing),
        cmocka_unit_test(slopes_match_finite_differences),
        cmocka_unit_test(bends_predict_second_differences),
        cmocka_unit_test(back_ends_agree_around_every_block_edge),
        cmocka_unit_test(the_self_check_catches_one_wrong_value),
        cmocka_unit_test(a_rival_gets_only_the_sizes_that_it_clearly_wins),
        cmocka_unit_test(a_gradient_that_never_vanishes_is_not_convergence),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
