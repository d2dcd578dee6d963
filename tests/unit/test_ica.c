/* Whole decompositions of planted and awkward data, with both estimators on both back ends.
 * This program is also its own OpenCL worker, which needs a device: install pocl-opencl-icd. */
#include <cblas.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "ica/solver.h"
#include "jobs/ica_runner.h"
#include "jobs/opencl_worker.h"
#include "support/mixture.h"
#include "support/unit.h"

enum { CHANNELS = 19, SAMPLES = 2560 };

static struct ica_runner *runner;
static enum ica_backend_choice backend;
static enum ica_estimator estimator;
static struct arena arena;
static struct eeg_error err;

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

static double *centre(const struct ica_input *input)
{
    double *centred = ARENA_NEW(&arena, double, (input->channels * input->samples));
    require(centred, "out of memory");
    for (size_t c = 0; c < input->channels; c++) {
        const float *values = input->microvolts + c * input->samples;
        double mean = 0;
        for (size_t t = 0; t < input->samples; t++)
            mean += values[t] / (double)input->samples;
        for (size_t t = 0; t < input->samples; t++)
            centred[c * input->samples + t] = values[t] - mean;
    }
    return centred;
}

/* What ica.h promises of every result. */
static void check_contract(const struct ica_input *input, const struct ica_result *result)
{
    const double *centred = centre(input);
    size_t length = input->samples, channels = input->channels;
    double total = pow(cblas_dnrm2((int)(channels * length), centred, 1), 2) / (double)length;
    for (size_t i = 0; i < result->count; i++) {
        const float *component = result->components + i * length;
        for (size_t t = 0; t < length; t += 7) {
            double sum = 0;
            for (size_t c = 0; c < channels; c++)
                sum += result->unmixing[i * channels + c] * centred[c * length + t];
            assert_near(component[t], sum, 1e-3);
        }
        for (size_t j = 0; j <= i; j++)
            assert_near(cblas_dsdot((int)length, component, 1, result->components + j * length, 1) /
                            (double)length,
                        i == j, 1e-4);
        double power = 0, peak = 0;
        for (size_t c = 0; c < channels; c++) {
            double weight = result->mixing[c * result->count + i];
            power += weight * weight;
            if (fabs(weight) > fabs(peak)) peak = weight;
        }
        assert_true(peak > 0);
        assert_near(result->variance_shares[i], power / total, 1e-5);
        assert_true(i == 0 || result->variance_shares[i] <= result->variance_shares[i - 1]);
    }
}

static struct ica_result decompose(const struct ica_input *input)
{
    struct ica_result result;
    assert_ok(ica_runner_run(runner, input, estimator, backend, &arena, &result, &err), err);
    require(strcmp(result.backend, ica_backend_choice_names[backend]) == 0, "%s",
            result.notes.text[0]);
    assert_in_range(result.evaluations, 1, ica_evaluation_budget(result.count, result.samples));
    check_contract(input, &result);
    return result;
}

static struct ica_result decompose_twice(const struct ica_input *input)
{
    struct ica_result first = decompose(input), second = decompose(input);
    assert_int_equal(first.count, second.count);
    assert_int_equal(first.converged, second.converged);
    assert_memory_equal(first.components, second.components,
                        first.count * first.samples * sizeof(float));
    return first;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void recovers_planted_sources(void **state)
{
    (void)state;
    /* Unseparated data score about 0.3, and FastICA about 0.018 on the first two kinds. */
    static const double limits[ICA_ESTIMATOR_COUNT][3] = {
        [ICA_ALL_PAIRS] = {0.020, 0.0175, 0.041},
        [ICA_NEIGHBOURS] = {0.052, 0.072, 0.076},
    };
    for (enum source_kind kind = SOURCES_LAPLACE; kind <= SOURCES_BURSTING; kind++) {
        double indices[3];
        for (size_t seed = 0; seed < COUNT_OF(indices); seed++) {
            struct mixture mixture = mixture_make(kind, CHANNELS, SAMPLES, seed + 1, &arena);
            struct ica_result result = decompose(&mixture.input);
            assert_true(result.converged);
            assert_int_equal(result.notes.count, 0);
            indices[seed] = mixture_amari_index(&mixture, &result);
        }
        qsort(indices, COUNT_OF(indices), sizeof *indices, ascending);
        print_message("Median Amari index for source kind %d: %.4f\n", (int)kind, indices[1]);
        assert_true(indices[1] < limits[estimator][kind]);
    }
}

static void leaves_the_saddle_of_a_symmetric_mixture(void **state)
{
    (void)state;
    /* The second source is the first reversed, so swapping the two changes no statistic. */
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, 2, SAMPLES, 1, &arena);
    const float *source = mixture_make(SOURCES_LAPLACE, 1, SAMPLES, 2, &arena).values;
    for (size_t t = 0; t < SAMPLES; t++) {
        float first = source[t], second = source[SAMPLES - 1 - t];
        mixture.values[t] = 2 * first + second;
        mixture.values[SAMPLES + t] = first + 2 * second;
    }
    memcpy(mixture.mixing, (double[]){2, 1, 1, 2}, 4 * sizeof(double));
    struct ica_result result = decompose(&mixture.input);
    assert_true(mixture_amari_index(&mixture, &result) < 0.15); /* It is 1 on the saddle. */
}

/* Store the mixture in steps of 0.1 uV, as a 16-bit file would; the rank must then be `rank`, and
 * all components together must give the input back. */
static void check_rank(struct mixture *mixture, size_t rank)
{
    double noise[CHANNELS];
    for (size_t c = 0; c < CHANNELS; c++)
        noise[c] = 0.1 * 0.1 / 12;
    for (size_t k = 0; k < mixture->input.channels * SAMPLES; k++)
        mixture->values[k] = roundf(mixture->values[k] * 10) / 10;
    struct ica_input input = mixture->input;
    input.rounding_noise = noise;

    struct ica_result result = decompose(&input);
    assert_int_equal(result.count, rank);
    assert_non_null(strstr(result.notes.text[0], "rank"));
    const double *centred = centre(&input);
    for (size_t c = 0; c < input.channels; c++)
        for (size_t t = 0; t < SAMPLES; t++) {
            double sum = 0;
            for (size_t i = 0; i < rank; i++)
                sum += result.mixing[c * rank + i] * result.components[i * SAMPLES + t];
            assert_near(sum, centred[c * SAMPLES + t], 0.1);
        }
}

static void an_average_reference_loses_one_dimension(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, 4, &arena);
    for (size_t t = 0; t < SAMPLES; t++) {
        double mean = 0;
        for (size_t c = 0; c < CHANNELS; c++)
            mean += mixture.values[c * SAMPLES + t] / (double)CHANNELS;
        for (size_t c = 0; c < CHANNELS; c++)
            mixture.values[c * SAMPLES + t] -= (float)mean;
    }
    check_rank(&mixture, 18);
}

static void the_double_banana_has_rank_16(void **state)
{
    (void)state;
    static const size_t pairs[18][2] = {{0, 2},   {2, 7},   {7, 12},  {12, 17}, {1, 6},  {6, 11},
                                        {11, 16}, {16, 18}, {0, 3},   {3, 8},   {8, 13}, {13, 17},
                                        {1, 5},   {5, 10},  {10, 15}, {15, 18}, {4, 9},  {9, 14}};
    const float *sites = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, 5, &arena).values;
    struct mixture bipolar = mixture_make(SOURCES_LAPLACE, 18, SAMPLES, 5, &arena);
    for (size_t c = 0; c < 18; c++)
        for (size_t t = 0; t < SAMPLES; t++)
            bipolar.values[c * SAMPLES + t] =
                sites[pairs[c][0] * SAMPLES + t] - sites[pairs[c][1] * SAMPLES + t];
    check_rank(&bipolar, 16);
}

static void a_flat_and_a_copied_channel_add_nothing(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, 6, &arena);
    for (size_t t = 0; t < SAMPLES; t++) {
        mixture.values[t] = 250;
        mixture.values[5 * SAMPLES + t] = mixture.values[9 * SAMPLES + t];
    }
    check_rank(&mixture, 17);
}

static void one_dimension_is_one_component(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, 2, SAMPLES, 6, &arena);
    memcpy(mixture.values, mixture.values + SAMPLES, SAMPLES * sizeof(float));
    check_rank(&mixture, 1);
}

static void gaussian_noise_ends_the_same_way_each_time(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_GAUSSIAN, CHANNELS, SAMPLES, 7, &arena);
    struct ica_result result = decompose_twice(&mixture.input);
    assert_int_equal(result.count, CHANNELS);
    assert_int_equal(result.notes.count, !result.converged);
}

static void a_one_second_window_gets_fewer_components(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, 256, 8, &arena);
    struct ica_result result = decompose_twice(&mixture.input);
    assert_int_equal(result.count, 12);
    assert_non_null(strstr(result.notes.text[0], "short"));
}

static void a_huge_pop_gets_a_component_to_itself(void **state)
{
    (void)state;
    struct mixture mixture = mixture_make(SOURCES_LAPLACE, CHANNELS, SAMPLES, 9, &arena);
    for (size_t t = 0; t < 40; t++)
        mixture.values[3 * SAMPLES + 1000 + t] += (float)(50000 * exp(-(double)t / 5));
    struct ica_result result = decompose_twice(&mixture.input);
    assert_int_equal(result.count, CHANNELS);
    assert_true(result.components[1000] > 25);
    for (size_t c = 0; c < CHANNELS; c++)
        assert_true(c == 3 ||
                    fabsf(result.mixing[c * CHANNELS]) < result.mixing[3 * CHANNELS] / 20);
}

static void check_refusal(size_t channels, size_t samples, const float *values, const char *code)
{
    struct ica_input input = {.channels = channels, .samples = samples, .microvolts = values};
    struct ica_result result;
    assert_int_not_equal(ica_runner_run(runner, &input, estimator, backend, &arena, &result, &err),
                         EEG_OK);
    assert_string_equal(err.code, code);
}

static void refuses_what_cannot_be_decomposed(void **state)
{
    (void)state;
    float values[200] = {0};
    check_refusal(2, 100, values, "window_flat");
    check_refusal(2, ICA_MIN_SAMPLES - 1, values, "window_too_short");
    check_refusal(2, ICA_MAX_VALUES, values, "window_too_long");
    check_refusal(0, 100, values, "no_ica_channels");
    values[150] = NAN;
    check_refusal(2, 100, values, "not_finite");
}

int main(int argc, char **argv)
{
    openblas_set_num_threads(1);
    if (argc > 1) return opencl_worker_main(argc - 1, argv + 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recovers_planted_sources),
        cmocka_unit_test(leaves_the_saddle_of_a_symmetric_mixture),
        cmocka_unit_test(an_average_reference_loses_one_dimension),
        cmocka_unit_test(the_double_banana_has_rank_16),
        cmocka_unit_test(a_flat_and_a_copied_channel_add_nothing),
        cmocka_unit_test(one_dimension_is_one_component),
        cmocka_unit_test(gaussian_noise_ends_the_same_way_each_time),
        cmocka_unit_test(a_one_second_window_gets_fewer_components),
        cmocka_unit_test(a_huge_pop_gets_a_component_to_itself),
        cmocka_unit_test(refuses_what_cannot_be_decomposed),
    };
    runner = ica_runner_create(&(struct ica_runner_options){.timeout_ms = 300000});
    if (!runner) return EXIT_FAILURE;
    int failures = 0;
    for (backend = ICA_BACKEND_CPU; backend <= ICA_BACKEND_OPENCL; backend++)
        for (estimator = 0; estimator < ICA_ESTIMATOR_COUNT; estimator++) {
            print_message("%s, %s\n", ica_backend_choice_names[backend],
                          ica_estimator_names[estimator]);
            failures += cmocka_run_group_tests(tests, NULL, free_arena);
        }
    ica_runner_destroy(runner);
    return failures != 0;
}
