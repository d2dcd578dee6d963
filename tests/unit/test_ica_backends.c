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

static struct opencl_list list;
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
    opencl_list_devices(&list);
    require(list.count > 0, "there is no OpenCL device");
    assert_ok(opencl_device_open(&list.devices[0], &device, &err), err);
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

static void opencl_agrees_on_the_widest_and_the_longest_windows(void **state)
{
    (void)state;
    /* The second puts more into its fullest bin than 32 bits could hold. */
    static const struct ica_shape shapes[] = {{ICA_MAX_CHANNELS, 300}, {1, ICA_MAX_VALUES / 2}};
    assert_ok(ica_backend_compare(&backends[backend_count - 1], shapes, COUNT_OF(shapes), &err),
              err);
}

static void opencl_agrees_with_the_work_groups_of_a_gpu(void **state)
{
    (void)state;
    struct opencl_info like_gpu = list.devices[0];
    like_gpu.limits.preferred_multiple = 32;
    like_gpu.limits.compute_units = 80;
    struct opencl_device wide;
    assert_ok(opencl_device_open(&like_gpu, &wide, &err), err);
    assert_int_equal(wide.sizes.tile, 16);
    struct ica_backend backend = ica_opencl_backend(&wide);
    assert_ok(ica_backend_check(&backend, &err), err);
    opencl_device_close(&wide);
}

static void a_windows_bits_do_not_depend_on_its_batch(void **state)
{
    (void)state;
    static const struct ica_shape shapes[] = {{19, 3000}, {6, 128}, {12, 257}, {1, 40}, {9, 1025}};
    const struct ica_backend *opencl = &backends[backend_count - 1];
    struct ica_probe probe;
    assert_ok(ica_probe_make(shapes, COUNT_OF(shapes), &arena, &probe, &err), err);
    for (size_t o = 0; o < COUNT_OF(objectives); o++) {
        static const size_t asked[] = {4, 0, 2}; /* As when the others have converged. */
        struct values together[COUNT_OF(asked)] = {0};
        struct ica_evaluation outs[COUNT_OF(asked)];
        struct ica_query queries[COUNT_OF(asked)];
        for (size_t q = 0; q < COUNT_OF(asked); q++) {
            outs[q] = (struct ica_evaluation){together[q].rows, together[q].slopes};
            queries[q] = (struct ica_query){asked[q], probe.queries[asked[q]].rotation, &outs[q]};
        }
        void *session;
        assert_ok(opencl->load(&device, probe.windows, probe.count, &session, &err), err);
        assert_ok(opencl->evaluate(session, &objectives[o], queries, COUNT_OF(asked), &err), err);
        opencl->unload(session);
        cl_mem samples = device.buffers[OPENCL_WHITENED];
        for (size_t q = 0; q < COUNT_OF(asked); q++) {
            struct values alone =
                evaluate(opencl, &probe.windows[asked[q]], &objectives[o], queries[q].rotation);
            assert_memory_equal(alone.rows, together[q].rows, sizeof alone.rows);
            assert_memory_equal(alone.slopes, together[q].slopes, sizeof alone.slopes);
        }
        assert_ptr_equal(device.buffers[OPENCL_WHITENED], samples);
    }
}

static void a_batch_too_big_for_the_device_is_split(void **state)
{
    (void)state;
    enum { WINDOWS = 5, ROWS = 4, ROOM = 5000 };
    struct opencl_info cramped = list.devices[0];
    cramped.limits.max_allocation_bytes = ROOM * sizeof(float);
    struct opencl_device small;
    assert_ok(opencl_device_open(&cramped, &small, &err), err);
    struct ica_data windows[WINDOWS];
    double rotations[2][WINDOWS][ROWS * ROWS] = {0};
    struct ica_solution whole[WINDOWS], split[WINDOWS];
    for (size_t w = 0; w < WINDOWS; w++) {
        windows[w] = whitened_mixture(ROWS - w % 2, 300 + 150 * w, 0);
        whole[w] = (struct ica_solution){.rotation = rotations[0][w]};
        split[w] = (struct ica_solution){.rotation = rotations[1][w]};
    }
    assert_int_equal(opencl_windows_that_fit(&device.sizes, windows, WINDOWS), WINDOWS);
    assert_int_equal(opencl_windows_that_fit(&small.sizes, windows, WINDOWS), 2);
    struct ica_batch batch = {WINDOWS, windows, whole, ICA_ALL_PAIRS, {0}};
    assert_ok(ica_opencl_solve(&device, &batch, &err), err);
    batch.solutions = split;
    assert_ok(ica_opencl_solve(&small, &batch, &err), err);
    assert_memory_equal(rotations[0], rotations[1], sizeof rotations[0]);
    for (size_t w = 0; w < WINDOWS; w++)
        assert_true(split[w].converged && split[w].evaluations == whole[w].evaluations);

    windows[1] = whitened_mixture(3, ROOM, 0);
    assert_int_equal(ica_opencl_solve(&small, &batch, &err), EEG_TOO_LARGE);
    opencl_device_close(&small);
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
        cmocka_unit_test(opencl_agrees_on_the_widest_and_the_longest_windows),
        cmocka_unit_test(opencl_agrees_with_the_work_groups_of_a_gpu),
        cmocka_unit_test(a_windows_bits_do_not_depend_on_its_batch),
        cmocka_unit_test(a_batch_too_big_for_the_device_is_split),
        cmocka_unit_test(a_gradient_that_never_vanishes_is_not_convergence),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
