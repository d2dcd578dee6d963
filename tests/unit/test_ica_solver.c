/* What makes the solver fast must not change its answers: threads, batches, thinning, warm starts.
 */
#include <cblas.h>
#include <string.h>

#include "base/text.h"
#include "ica/cpu_backend.h"
#include "ica/decompose.h"
#include "ica/thinning.h"
#include "ica/warm_start.h"
#include "support/mixture.h"
#include "support/unit.h"

static struct arena arena;
static struct eeg_error err;

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

static struct ica_result decompose(const struct ica_input *input, enum ica_estimator estimator,
                                   size_t threads)
{
    struct ica_cpu cpu = {ica_kernel_for(ica_widest_isa()), threads};
    struct ica_backend backend = ica_cpu_backend_with(&cpu);
    struct ica_result result;
    assert_ok(
        ica_decompose(input, estimator, ica_rotate_with_backend, &backend, &arena, &result, &err),
        err);
    return result;
}

static struct ica_whitened whiten(const struct ica_input *input)
{
    struct ica_whitened whitened;
    assert_ok(ica_whiten(input, &arena, &whitened, &err), err);
    return whitened;
}

static struct ica_data data_of(const struct ica_whitened *whitened)
{
    return (struct ica_data){whitened->count, whitened->samples, whitened->rows};
}

static struct ica_solution new_solution(size_t count)
{
    struct ica_solution solution = {.rotation = ARENA_NEW(&arena, double, (count * count))};
    require(solution.rotation, "out of memory");
    return solution;
}

static void solve(const struct ica_backend *backend, size_t count, const struct ica_data *windows,
                  struct ica_solution *solutions)
{
    assert_ok(ica_solve(backend, &(struct ica_batch){count, windows, solutions, ICA_ALL_PAIRS, {0}},
                        &err),
              err);
}

static void any_number_of_threads_gives_the_same_bits(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, 27, 1501, 1, &arena);
    for (enum ica_estimator estimator = 0; estimator < ICA_ESTIMATOR_COUNT; estimator++) {
        struct ica_result alone = decompose(&mixture.input, estimator, 1);
        for (size_t threads = 2; threads <= 5; threads += 3) {
            struct ica_result shared = decompose(&mixture.input, estimator, threads);
            assert_memory_equal(shared.unmixing, alone.unmixing, 27 * 27 * sizeof(float));
        }
    }
}

/* A back end that takes several windows, each in a C session of its own. */
enum { AT_ONCE = 3 };
static void *sessions[AT_ONCE];
static size_t session_count, largest_round;

static enum eeg_status load_several(void *device, const struct ica_data *windows, size_t count,
                                    void **session, struct eeg_error *error)
{
    for (session_count = 0; session_count < count; session_count++)
        EEG_TRY(ica_cpu_backend().load(device, &windows[session_count], 1, &sessions[session_count],
                                       error));
    *session = sessions;
    return EEG_OK;
}

static enum eeg_status evaluate_several(void *session, const struct ica_objective *objective,
                                        const struct ica_query *queries, size_t count,
                                        struct eeg_error *error)
{
    (void)session;
    if (count > largest_round) largest_round = count;
    for (size_t q = 0; q < count; q++)
        EEG_TRY(ica_cpu_backend().evaluate(sessions[queries[q].window], objective, &queries[q], 1,
                                           error));
    return EEG_OK;
}

static void unload_several(void *session)
{
    (void)session;
    while (session_count > 0)
        ica_cpu_backend().unload(sessions[--session_count]);
}

static void a_batch_gives_what_its_windows_give_alone(void **state)
{
    (void)state;
    static const size_t shapes[][2] = {{6, 128}, {4, 3000}, {12, 700}, {1, 50}, {9, 333}};
    struct ica_data windows[COUNT_OF(shapes)];
    struct ica_solution together[COUNT_OF(shapes)];
    for (size_t w = 0; w < COUNT_OF(shapes); w++) {
        struct mixture mixture =
            mixture_make(SOURCES_VARIED, shapes[w][0], shapes[w][1], w, &arena);
        struct ica_whitened whitened = whiten(&mixture.input);
        windows[w] = data_of(&whitened);
        together[w] = new_solution(shapes[w][0]);
    }
    solve(&(struct ica_backend){"several", NULL, AT_ONCE, load_several, evaluate_several,
                                unload_several},
          COUNT_OF(shapes), windows, together);
    assert_int_equal(largest_round, AT_ONCE);
    struct ica_backend cpu = ica_cpu_backend();
    for (size_t w = 0; w < COUNT_OF(shapes); w++) {
        struct ica_solution alone = new_solution(shapes[w][0]);
        solve(&cpu, 1, &windows[w], &alone);
        assert_int_equal(together[w].evaluations, alone.evaluations);
        assert_memory_equal(together[w].rotation, alone.rotation,
                            shapes[w][0] * shapes[w][0] * sizeof(double));
    }
}

static size_t thinned_length(const struct mixture *mixture)
{
    struct ica_whitened whitened = whiten(&mixture->input);
    struct ica_data data = data_of(&whitened), thinned;
    assert_ok(ica_thin(&data, &arena, &thinned, &err), err);
    int length = (int)thinned.samples;
    for (size_t i = 0; i < thinned.count; i++)
        for (size_t j = 0; j <= i; j++)
            assert_near(
                cblas_dsdot(length, thinned.rows + i * length, 1, thinned.rows + j * length, 1) /
                    length,
                i == j, 1e-4);
    return thinned.samples;
}

static void only_long_or_smooth_windows_are_thinned(void **state)
{
    (void)state;
    struct mixture rough = mixture_make(SOURCES_LAPLACE, 19, 2560, 1, &arena);
    struct mixture smooth = mixture_make(SOURCES_LAPLACE, 19, 2560, 1, &arena);
    for (size_t k = 1; k < 19 * 2560; k++)
        if (k % 2560 > 0) smooth.values[k] += 0.9F * smooth.values[k - 1];
    struct mixture longer = mixture_make(SOURCES_LAPLACE, 19, 10000, 1, &arena);
    assert_int_equal(thinned_length(&rough), 2560);
    assert_int_equal(thinned_length(&smooth), 1280);
    assert_int_equal(thinned_length(&longer), 2500);
    longer.values[5001] += 1e5F; /* A pop that thinning would miss. */
    assert_int_equal(thinned_length(&longer), 10000);
}

static void a_long_window_is_separated_as_well_as_its_length_allows(void **state)
{
    (void)state;
    /* The error falls with the root of the length: 0.014 at 2,560 samples, which thinning leaves.
     */
    struct mixture mixture = mixture_make(SOURCES_VARIED, 19, 4 * 2560, 1, &arena);
    struct ica_result result = decompose(&mixture.input, ICA_ALL_PAIRS, 2);
    assert_true(result.converged);
    assert_true(mixture_amari_index(&mixture, &result) < 0.009);
}

static struct ica_result decompose_after(const struct ica_result *earlier,
                                         const struct ica_input *input)
{
    struct ica_whitened whitened = whiten(input);
    struct ica_data data = data_of(&whitened);
    struct ica_solution warm = new_solution(whitened.count);
    warm.warm = true;
    ica_warm_start(earlier, &whitened, warm.rotation);
    struct ica_backend cpu = ica_cpu_backend();
    solve(&cpu, 1, &data, &warm);
    assert_true(warm.converged);
    struct ica_result result = {.evaluations = warm.evaluations};
    assert_ok(ica_assemble(&whitened, warm.rotation, &arena, &result, &err), err);
    return result;
}

static void a_warm_start_reaches_the_same_sources_sooner(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_VARIED, 12, 2000, 1, &arena);
    struct ica_result earlier = decompose(&mixture.input, ICA_ALL_PAIRS, 1);
    assert_int_equal(decompose_after(&earlier, &mixture.input).evaluations, 1);

    const float *noise = mixture_make(SOURCES_GAUSSIAN, 12, 2000, 2, &arena).values;
    cblas_saxpy(12 * 2000, 0.01F, noise, 1, mixture.values, 1);
    struct ica_result cold = decompose(&mixture.input, ICA_ALL_PAIRS, 1);
    struct ica_result warm = decompose_after(&earlier, &mixture.input);
    assert_true(warm.evaluations < cold.evaluations);
    assert_near(mixture_amari_index(&mixture, &warm), mixture_amari_index(&mixture, &cold), 1e-3);
}

static void a_warm_start_is_a_rotation_whatever_came_before(void **state)
{
    (void)state;
    static const size_t lengths[][2] = {{100, 1000}, {1000, 100}, {1000, 1000}};
    for (size_t k = 0; k < COUNT_OF(lengths); k++) {
        struct mixture before = mixture_make(SOURCES_LAPLACE, 9, lengths[k][0], 1, &arena);
        struct mixture after = mixture_make(SOURCES_LAPLACE, 9, lengths[k][1], 2, &arena);
        struct ica_result earlier = decompose(&before.input, ICA_ALL_PAIRS, 1);
        memcpy(earlier.unmixing + 9, earlier.unmixing, 9 * sizeof(float));
        memset(earlier.unmixing + 18, 0, 9 * sizeof(float));
        struct ica_whitened whitened = whiten(&after.input);
        size_t n = whitened.count;
        double *rotation = new_solution(n).rotation;
        ica_warm_start(&earlier, &whitened, rotation);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j <= i; j++)
                assert_near(cblas_ddot((int)n, rotation + i * n, 1, rotation + j * n, 1), i == j,
                            1e-10);
    }
}

int main(void)
{
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_threads_gives_the_same_bits),
        cmocka_unit_test(a_batch_gives_what_its_windows_give_alone),
        cmocka_unit_test(only_long_or_smooth_windows_are_thinned),
        cmocka_unit_test(a_long_window_is_separated_as_well_as_its_length_allows),
        cmocka_unit_test(a_warm_start_reaches_the_same_sources_sooner),
        cmocka_unit_test(a_warm_start_is_a_rotation_whatever_came_before),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
