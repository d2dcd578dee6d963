/* What is decided without a driver: sizes from a device's limits, which device is tried, and where
 * one is faster than C. */
#include <string.h>

#include "base/text.h"
#include "jobs/opencl_survey.h"
#include "support/unit.h"

#define MIB (UINT64_C(1) << 20)

static const struct opencl_limits large_gpu = {
    .compute_units = 80,
    .max_group = 1024,
    .preferred_multiple = 32,
    .local_bytes = 45000,
    .max_allocation_bytes = 4096 * MIB,
    .global_bytes = 16384 * MIB,
};

static struct opencl_sizes sizes_for(struct opencl_limits limits)
{
    struct opencl_sizes sizes;
    assert_true(opencl_sizes_for(&limits, &sizes));
    assert_true(sizes.tile * sizes.tile <= limits.max_group);
    assert_true(sizes.scratch_bytes <= limits.local_bytes);
    assert_true(sizes.buffer_words * sizeof(float) <= limits.max_allocation_bytes);
    assert_true(sizes.buffer_words * sizeof(float) * OPENCL_BUFFER_COUNT <= limits.global_bytes);
    return sizes;
}

static void sizes_follow_the_limits(void **state)
{
    (void)state;
    struct opencl_limits limits = large_gpu;
    assert_int_equal(sizes_for(limits).tile, 16);
    struct ica_data largest = {ICA_MAX_CHANNELS, ICA_MAX_VALUES / ICA_MAX_CHANNELS, NULL};
    struct opencl_sizes sizes = sizes_for(limits);
    assert_int_equal(opencl_windows_that_fit(&sizes, &largest, 1), 1);
    limits.preferred_multiple = 8;
    assert_int_equal(sizes_for(limits).tile, 8);
    limits.max_group = 63;
    assert_int_equal(sizes_for(limits).tile, 4);
    limits.local_bytes = 1100;
    assert_int_equal(sizes_for(limits).tile, 2);
    limits.global_bytes = 12 * MIB;
    assert_int_equal(sizes_for(limits).buffer_words, MIB / 4);
    limits.max_allocation_bytes = 4000;
    assert_int_equal(sizes_for(limits).buffer_words, 1000);
    limits.local_bytes = 500;
    assert_false(opencl_sizes_for(&limits, &sizes));
}

static void more_compute_units_get_more_work_groups(void **state)
{
    (void)state;
    struct opencl_limits limits = large_gpu;
    struct opencl_sizes many = sizes_for(limits);
    limits.compute_units = 2;
    struct opencl_sizes few = sizes_for(limits);
    assert_int_equal(opencl_place_query(&many, 19, 10240, &(struct opencl_extent){0}).chunk, 256);
    assert_int_equal(opencl_place_query(&few, 19, 10240, &(struct opencl_extent){0}).chunk, 2560);
    assert_true(many.at_once >= 150 && few.at_once < many.at_once);
}

static void windows_that_fit_overflow_no_buffer(void **state)
{
    (void)state;
    struct opencl_limits limits = large_gpu;
    limits.max_allocation_bytes = 2 * MIB;
    struct opencl_sizes sizes = sizes_for(limits);
    static const struct ica_data shapes[] = {
        {1, 40, NULL}, {19, 3000, NULL}, {256, 40, NULL}, {256, 257, NULL}, {200, 1100, NULL}};
    static struct ica_data windows[3000];
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        for (size_t w = 0; w < COUNT_OF(windows); w++)
            windows[w] = shapes[s];
        size_t count = opencl_windows_that_fit(&sizes, windows, COUNT_OF(windows));
        assert_in_range(count, 1, sizes.at_once);
        struct opencl_extent extent = {.words[OPENCL_PLAN] = opencl_plan_words(count)};
        for (size_t w = 0; w < count; w++)
            opencl_place_query(&sizes, shapes[s].count, shapes[s].samples, &extent);
        for (size_t b = 0; b < OPENCL_BUFFER_COUNT; b++)
            assert_in_range(extent.words[b], 1, sizes.buffer_words);
    }
}

static const struct opencl_list three_devices = {
    3,
    {{.kind = OPENCL_CPU, .name = "pthread", .platform = "Portable Computing Language"},
     {.kind = OPENCL_INTEGRATED_GPU, .name = "Iris Xe", .platform = "Intel"},
     {.kind = OPENCL_GPU, .name = "GeForce RTX 4090", .platform = "NVIDIA CUDA"}},
};

static void check_candidates(const char *choice, bool gpu_only, const char *numbers)
{
    size_t order[OPENCL_MAX_DEVICES];
    char found[OPENCL_MAX_DEVICES + 1] = "";
    for (size_t i = opencl_candidates(&three_devices, choice, gpu_only, order); i-- > 0;)
        found[i] = (char)('1' + order[i]);
    assert_string_equal(found, numbers);
}

static void devices_are_chosen_by_kind_number_or_name(void **state)
{
    (void)state;
    check_candidates("any", false, "321");
    check_candidates("Any", true, "32");
    check_candidates("1", false, "1");
    check_candidates("1", true, "");
    check_candidates("4", false, "");
    check_candidates("4090", false, "3");
    check_candidates("iris", false, "2");
    check_candidates("nvidia", true, "3");
    check_candidates("Radeon", false, "");
}

/* On this clock, an evaluation takes a launch and then a time for each value. */
static int64_t pretend_us;

struct pretender {
    int64_t launch_us, values_per_us;
    size_t room; /* Values in a window. */
    const struct ica_data *windows;
};

static int64_t pretend_clock(void)
{
    return pretend_us;
}

static enum eeg_status load(void *device, const struct ica_data *windows, size_t count,
                            void **session, struct eeg_error *err)
{
    (void)count, (void)err;
    struct pretender *pretender = *session = device;
    pretender->windows = windows;
    return windows->count * windows->samples > pretender->room ? EEG_TOO_LARGE : EEG_OK;
}

static enum eeg_status evaluate(void *session, const struct ica_objective *objective,
                                const struct ica_query *queries, size_t count,
                                struct eeg_error *err)
{
    (void)objective, (void)err;
    const struct pretender *pretender = session;
    pretend_us += pretender->launch_us;
    for (size_t q = 0; q < count; q++) {
        const struct ica_data *window = &pretender->windows[queries[q].window];
        pretend_us += (int64_t)(window->count * window->samples) / pretender->values_per_us;
    }
    return EEG_OK;
}

static void unload(void *session)
{
    (void)session;
}

static struct ica_times times_of(struct pretender pretender, size_t at_once)
{
    struct ica_backend backend = {"pretender", &pretender, at_once, load, evaluate, unload};
    struct ica_times times;
    struct eeg_error err;
    assert_int_equal(ica_backend_time(&backend, pretend_clock, &times, &err), EEG_OK);
    return times;
}

static struct ica_times times_of_c(void)
{
    return times_of((struct pretender){0, 100, SIZE_MAX, NULL}, 1);
}

static struct ica_lead race(int64_t launch_us, int64_t values_per_us, size_t room)
{
    struct ica_times c = times_of_c();
    struct ica_times rival = times_of((struct pretender){launch_us, values_per_us, room, NULL}, 50);
    return ica_lead_over(&c, &rival);
}

static bool covers(struct ica_lead lead, size_t windows, size_t count, size_t samples)
{
    struct ica_data data[150];
    for (size_t w = 0; w < windows; w++)
        data[w] = (struct ica_data){count, samples, NULL};
    return ica_lead_covers(lead, &(struct ica_batch){.count = windows, .windows = data});
}

static void a_rival_gets_only_the_work_that_it_clearly_wins(void **state)
{
    (void)state;
    assert_int_equal(race(0, 200, SIZE_MAX).window_from, 19 * 512);
    assert_true(ica_lead_is_none(race(0, 110, SIZE_MAX)));

    struct ica_lead slow_to_launch = race(500, 10000, SIZE_MAX);
    assert_int_equal(slow_to_launch.window_from, 19 * 10240);
    assert_true(covers(slow_to_launch, 1, 19, 10240));
    assert_false(covers(slow_to_launch, 1, 19, 2560));
    assert_true(covers(slow_to_launch, 150, 19, 512));
    assert_false(covers(slow_to_launch, 20, 6, 128));
    assert_false(covers(slow_to_launch, 0, 6, 128));

    struct ica_lead cramped = race(0, 200, 500000);
    assert_false(covers(cramped, 1, 64, 15360));
    assert_true(covers(cramped, 20, 19, 512));
}

static void the_survey_says_what_a_worker_would_take(void **state)
{
    (void)state;
    static struct survey survey;
    survey.list = three_devices;
    survey.c[ica_widest_isa()].timing.times = survey.devices[1].timing.times = times_of_c();
    survey_judge("any", &survey); /* The other two have taken no time at all. */
    assert_true(survey.opencl_takes == 3 && survey.auto_takes == 3);
    assert_int_equal(survey.lead.window_from, 19 * 512);
    survey_judge("pthread", &survey);
    assert_true(survey.opencl_takes == 1 && survey.auto_takes == 0);
    survey.devices[2].state = SURVEY_FAILED;
    survey_judge("any", &survey);
    assert_true(survey.opencl_takes == 2 && survey.auto_takes == 0);
    survey.devices[2].state = SURVEY_HUNG;
    survey_judge("any", &survey);
    assert_true(survey.opencl_takes == 0 && survey.auto_takes == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_follow_the_limits),
        cmocka_unit_test(more_compute_units_get_more_work_groups),
        cmocka_unit_test(windows_that_fit_overflow_no_buffer),
        cmocka_unit_test(devices_are_chosen_by_kind_number_or_name),
        cmocka_unit_test(a_rival_gets_only_the_work_that_it_clearly_wins),
        cmocka_unit_test(the_survey_says_what_a_worker_would_take),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
