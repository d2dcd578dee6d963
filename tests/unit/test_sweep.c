/* The sweep's schedule against a plain enumeration, and its events against planted ones. */
#include <cblas.h>
#include <string.h>

#include "base/text.h"
#include "ica/cpu_backend.h"
#include "ica/sweep_finds.h"
#include "support/mixture.h"
#include "support/unit.h"

enum { RATE = 256, CHANNELS = 8, SAMPLES = 8 * RATE };

static const struct sweep_settings few_lengths = {1, 4, 0.5, 0.5, 0};
static const float left[CHANNELS] = {-100, -70, -30, -10, 0, 0, 0, 0};
static const float middle[CHANNELS] = {0, 0, -40, -100, -40, 0, 20, 20};
static const float blink[CHANNELS] = {100, 70, 30, 10, 0, 0, 0, 0};

static struct arena arena;
static struct eeg_error err;

static int free_arena(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

static void the_published_schedule_has_its_published_size(void **state)
{
    (void)state;
    struct sweep_schedule schedule;
    sweep_schedule_make(&sweep_presets[SWEEP_PUBLISHED], RATE, 1800 * RATE, &schedule);
    assert_int_equal(schedule.count, 18);
    int64_t windows = 0;
    for (size_t p = 0; p < schedule.count; p++) {
        const struct sweep_row *row = &schedule.rows[p];
        assert_near((double)row->length, 0.5 * pow(1.2, (double)p) * RATE, 0.5);
        assert_int_equal(sweep_window_start(row, 0), 0);
        assert_int_equal(sweep_window_start(row, 100), 50 * row->length);
        assert_int_equal(sweep_window_start(row, row->count - 1) + row->length, 1800 * RATE);
        windows += row->count;
    }
    assert_in_range(windows, 41000, 42000);
    sweep_schedule_make(&sweep_presets[SWEEP_SLIDING], RATE, 1800 * RATE, &schedule);
    assert_int_equal(schedule.count, 1);
}

static void every_sample_is_in_just_the_windows_named(void **state)
{
    (void)state;
    static const struct sweep_settings settings[] = {
        {0.5, 12, 0.2, 0.5, 0}, {1, 3, 0.7, 0, 0}, {0.3, 1, 1, 0.9, 0}};
    for (size_t s = 0; s < COUNT_OF(settings); s++) {
        struct sweep_schedule schedule;
        sweep_schedule_make(&settings[s], 100, 777, &schedule);
        for (const struct sweep_row *row = schedule.rows; row < schedule.rows + schedule.count;
             row++)
            for (int64_t t = 0; t < 777; t++) {
                assert_in_range(row->length, ICA_MIN_SAMPLES, 777);
                struct window_range range = sweep_windows_over(row, t, t + 1);
                assert_true(range.end > range.first);
                for (int64_t w = 0; w < row->count; w++) {
                    int64_t start = sweep_window_start(row, w);
                    assert_int_equal(start <= t && t < start + row->length,
                                     w >= range.first && w < range.end);
                }
            }
    }
}

static struct mixture background(void)
{
    struct mixture mixture = mixture_make(SOURCES_GAUSSIAN, CHANNELS, SAMPLES, 1, &arena);
    cblas_sscal(CHANNELS * SAMPLES, 0.3F, mixture.values, 1);
    return mixture;
}

/* A bell whose foot, at 15%, lies 1.95 widths from its peak. */
static void plant(struct mixture *mixture, const float *map, double seconds, double width)
{
    for (size_t c = 0; c < CHANNELS; c++)
        for (size_t t = 0; t < SAMPLES; t++)
            mixture->values[c * SAMPLES + t] +=
                (float)(map[c] * exp(-0.5 * pow(((double)t / RATE - seconds) / width, 2)));
}

static enum eeg_status try_sweep(const struct ica_input *input, int64_t from, int64_t to,
                                 double min_score, struct sweep_finds *finds)
{
    struct sweep_schedule schedule;
    sweep_schedule_make(&few_lengths, RATE, SAMPLES, &schedule);
    struct ica_backend cpu = ica_cpu_backend();
    struct sweep_solver solver = {.rotate = ica_rotate_with_backend, .context = &cpu};
    EEG_TRY(sweep_find_events(&schedule, &(struct sweep_excerpt){*input, 0, RATE, from, to},
                              &(struct sweep_rule){min_score, true}, &solver, &arena, finds, &err));
    assert_near(solver.share_done, 1, 1e-9);
    return EEG_OK;
}

static struct sweep_finds sweep(const struct mixture *mixture, double min_score)
{
    struct sweep_finds finds;
    assert_ok(try_sweep(&mixture->input, 0, SAMPLES, min_score, &finds), err);
    return finds;
}

static void check_find(const struct sweep_find *find, const float *map, double seconds)
{
    assert_near((double)find->peak / RATE, seconds, 0.012);
    assert_near((double)find->course.from / RATE, seconds - 0.033, 0.012);
    assert_near((double)find->course.to / RATE, seconds + 0.033, 0.012);
    assert_near(find->course.values[find->peak - find->course.first], 1, 1e-6);
    assert_true(find->share > 0.7 && find->share <= 1);
    for (size_t c = 0; c < CHANNELS; c++)
        assert_near(find->map[c], map[c], 15);
}

static void each_planted_spike_is_one_event_with_its_map(void **state)
{
    (void)state;
    struct mixture mixture = background();
    plant(&mixture, left, 0.3, 0.015);
    plant(&mixture, middle, 4, 0.015); /* Where windows of two lengths meet. */
    plant(&mixture, left, 7.7, 0.015);
    struct sweep_finds finds = sweep(&mixture, sweep_presets[SWEEP_PUBLISHED].min_score);
    assert_int_equal(finds.count, 3);
    check_find(&finds.items[0], left, 0.3);
    check_find(&finds.items[1], middle, 4);
    check_find(&finds.items[2], left, 7.7);
}

static void near_events_merge_only_where_their_maps_are_alike(void **state)
{
    (void)state;
    struct mixture mixture = background();
    plant(&mixture, left, 2.3, 0.015);
    plant(&mixture, middle, 2.38, 0.015);
    plant(&mixture, left, 5.3, 0.015);
    plant(&mixture, left, 5.38, 0.015);
    struct sweep_finds finds = sweep(&mixture, 6);
    assert_int_equal(finds.count, 3);
    assert_near((double)finds.items[0].peak / RATE, 2.3, 0.012);
    assert_near((double)finds.items[1].peak / RATE, 2.38, 0.012);
    assert_near((double)finds.items[2].peak / RATE, 5.34, 0.052);
}

static void a_blink_is_found_but_scores_below_a_spike_of_its_size(void **state)
{
    (void)state;
    struct mixture mixture = background();
    plant(&mixture, left, 2.3, 0.015);
    plant(&mixture, blink, 5.3, 0.06);
    struct sweep_finds finds = sweep(&mixture, 0);
    double spike_score = 0, blink_score = 0;
    for (size_t i = 0; i < finds.count; i++) {
        double seconds = (double)finds.items[i].peak / RATE;
        if (fabs(seconds - 2.3) < 0.05) spike_score = fmax(spike_score, finds.items[i].score);
        if (fabs(seconds - 5.3) < 0.05) blink_score = fmax(blink_score, finds.items[i].score);
    }
    assert_true(blink_score > 0 && 4 * blink_score < spike_score);
}

static void an_event_belongs_to_the_span_that_has_its_peak(void **state)
{
    (void)state;
    struct mixture mixture = background();
    plant(&mixture, left, 3.9, 0.015);
    plant(&mixture, middle, 4.1, 0.015);
    for (int64_t half = 0; half < 2; half++) {
        struct sweep_finds finds;
        assert_ok(
            try_sweep(&mixture.input, half * SAMPLES / 2, (half + 1) * SAMPLES / 2, 6, &finds),
            err);
        assert_int_equal(finds.count, 1);
        assert_near((double)finds.items[0].peak / RATE, half ? 4.1 : 3.9, 0.012);
    }
}

static void noise_and_flat_lines_have_no_events(void **state)
{
    (void)state;
    struct mixture mixture = background();
    assert_int_equal(sweep(&mixture, sweep_presets[SWEEP_PUBLISHED].min_score).count, 0);
    memset(mixture.values, 0, CHANNELS * SAMPLES * sizeof(float));
    assert_int_equal(sweep(&mixture, 0).count, 0);
    plant(&mixture, left, 4.3, 0.015);
    struct sweep_finds alone = sweep(&mixture, 6);
    assert_int_equal(alone.count, 1);
    assert_true(isfinite(alone.items[0].score));
}

static bool has_patience(void *left_to_ask)
{
    return (*(int *)left_to_ask)-- > 0;
}

static void the_watcher_ends_a_sweep_at_once(void **state)
{
    (void)state;
    struct mixture mixture = background();
    int left_to_ask = 300;
    mixture.input.watcher = (struct ica_watcher){has_patience, &left_to_ask};
    assert_int_equal(try_sweep(&mixture.input, 0, SAMPLES, 0, &(struct sweep_finds){0}),
                     EEG_CONFLICT);
    assert_string_equal(err.code, "cancelled");
    assert_int_equal(left_to_ask, -1);
}

int main(void)
{
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_schedule_has_its_published_size),
        cmocka_unit_test(every_sample_is_in_just_the_windows_named),
        cmocka_unit_test(each_planted_spike_is_one_event_with_its_map),
        cmocka_unit_test(near_events_merge_only_where_their_maps_are_alike),
        cmocka_unit_test(a_blink_is_found_but_scores_below_a_spike_of_its_size),
        cmocka_unit_test(an_event_belongs_to_the_span_that_has_its_peak),
        cmocka_unit_test(noise_and_flat_lines_have_no_events),
        cmocka_unit_test(the_watcher_ends_a_sweep_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
