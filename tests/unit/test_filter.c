#include <string.h>

#include "base/text.h"
#include "signal/filter.h"
#include "support/unit.h"

enum { COUNT = 10000 };
static float samples[COUNT], other[COUNT];

static void fill(float *out, double hertz, double rate, double amplitude, double offset)
{
    for (int i = 0; i < COUNT; i++)
        out[i] = (float)(offset + amplitude * sin(2 * M_PI * hertz * i / rate + 1));
}

static void band_pass(float *values, size_t count, double rate, double low, double high)
{
    struct eeg_error err;
    assert_ok(filter_band_pass(values, count, rate, low, high, &err), err);
}

/* Sample by sample, so that a shift in phase fails too. */
static void assert_gain(double hertz, double rate, double low, double high, double gain)
{
    fill(samples, hertz, rate, 1, 0);
    fill(other, hertz, rate, gain, 0);
    band_pass(samples, COUNT, rate, low, high);
    for (int i = COUNT / 2 - 500; i < COUNT / 2 + 500; i++)
        assert_near(samples[i], other[i], 1e-5);
}

static void each_edge_is_three_decibels_down(void **state)
{
    (void)state;
    static const double rates[] = {160, 200, 256, 500, 1024};
    for (size_t r = 0; r < COUNT_OF(rates); r++) {
        assert_gain(1, rates[r], 1, 70, M_SQRT1_2);
        assert_gain(70, rates[r], 1, 70, M_SQRT1_2);
    }
}

static void follows_the_butterworth_response(void **state)
{
    (void)state;
    static const double tones[] = {0.2, 0.5, 2, 10, 40, 60, 100, 120};
    for (size_t i = 0; i < COUNT_OF(tones); i++) {
        double warped = tan(M_PI * tones[i] / 256);
        double below = pow(tan(M_PI * 1 / 256) / warped, 4);
        double above = pow(warped / tan(M_PI * 70 / 256), 4);
        assert_gain(tones[i], 256, 1, 70,
                    1 / ((1 + (M_SQRT2 - 1) * below) * (1 + (M_SQRT2 - 1) * above)));
    }
}

static void copes_with_edges_past_nyquist(void **state)
{
    (void)state;
    assert_gain(45, 100, 1, 70, 1);
    assert_gain(65, 140, 1, 70, 1);
    assert_gain(0.2, 1, 1, 70, 0);
    assert_gain(10, 256, 0, 0, 1);
}

static void an_offset_leaves_no_trace_at_the_ends(void **state)
{
    (void)state;
    fill(samples, 10, 256, 50, 200000);
    fill(other, 10, 256, 50, 0);
    band_pass(samples, COUNT, 256, 1, 70);
    for (int i = 0; i < COUNT; i++)
        assert_near(samples[i], other[i], 5); /* The mirror bends the wave by under a tenth. */
    band_pass(other, COUNT, 256, 1, 70);
    for (int i = 0; i < COUNT; i++)
        assert_near(samples[i], other[i], 0.02); /* A float resolves 200000 to 0.016. */
}

static void nothing_crosses_a_gap(void **state)
{
    (void)state;
    fill(samples, 10, 256, 50, 0);
    memcpy(other, samples, sizeof other);
    samples[1000] = samples[1002] = samples[1005] = NAN;
    for (int i = 1006; i < COUNT; i++)
        samples[i] = 5000;
    band_pass(samples, COUNT, 256, 1, 70);
    band_pass(other, 1000, 256, 1, 70);
    assert_memory_equal(samples, other, 1000 * sizeof(float));
    assert_true(isnan(samples[1000]) && isnan(samples[1002]) && isnan(samples[1005]));
    assert_true(isfinite(samples[1001]) && isfinite(samples[1003]) && isfinite(samples[1004]));
    for (int i = 1006; i < COUNT; i++)
        assert_near(samples[i], 0, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_edge_is_three_decibels_down),
        cmocka_unit_test(follows_the_butterworth_response),
        cmocka_unit_test(copes_with_edges_past_nyquist),
        cmocka_unit_test(an_offset_leaves_no_trace_at_the_ends),
        cmocka_unit_test(nothing_crosses_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
