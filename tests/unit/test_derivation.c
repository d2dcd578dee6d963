#include <string.h>

#include "base/text.h"
#include "recording/derivation.h"
#include "support/edf_fixture.h"
#include "support/unit.h"

static struct arena arena;
static struct eeg_error err;
static struct edf_reader *reader;

static int release(void **state)
{
    (void)state;
    edf_reader_close(reader);
    reader = NULL;
    arena_free(&arena);
    return 0;
}

static struct derivation resolve(const char *name)
{
    struct derivation derivation;
    assert_ok(derivation_resolve(edf_reader_info(reader), name, &derivation, &err), err);
    return derivation;
}

/* Also checks that the stored form gives the derivation back. */
static void assert_form(const char *name, const char *form)
{
    struct derivation derivation = resolve(name), again;
    struct derivation_text stored = derivation_to_text(&derivation);
    assert_string_equal(stored.text, form);
    assert_ok(derivation_from_text(edf_reader_info(reader), form, &again, &err), err);
    assert_int_equal(again.count, derivation.count);
    assert_memory_equal(again.terms, derivation.terms, again.count * sizeof again.terms[0]);
}

static void assert_unknown(const char *name, const char *reason)
{
    struct derivation derivation;
    assert_int_equal(derivation_resolve(edf_reader_info(reader), name, &derivation, &err),
                     EEG_INVALID);
    assert_string_equal(err.code, "unknown_channel");
    require(strstr(err.message, reason), "%s", err.message);
}

static const struct edf_fixture referential = {
    .signals = {
        {.label = "EEG F7-REF"},
        {.label = "EEG T3-REF"},
        {.label = "EEG CZ-REF"},
        {.label = "EEG A1-REF"},
        {.label = "EEG F7-LE"},
        {.label = "EEG O1-LE"},
        {.label = "EEG O2-REF", .count = 128},
        {.label = "EEG PZ-REF", .range = {"0", "1", "0", "0"}},
        {.label = "EKG1"},
        {.label = "EEG T3-REF"},
    }};

static void derives_from_referential_signals(void **state)
{
    (void)state;
    reader = edf_fixture_open(&referential);
    assert_form(" ekg1 ", "8");
    assert_form("eeg t3-ref", "1");
    assert_form("t7", "1");
    assert_form("F7-le", "4");
    assert_form("f7-t3", "0-1");
    assert_form("T7 - F7", "1-0");
    assert_form("F7-O1", "4-5");
    assert_form("T3-avg", "1-0,2,1");
    assert_form("A1-AVG", "3-0,1,2");
    assert_unknown("F7-F8", "no signal of electrode F8");
    assert_unknown("Cz-Pz", "no signal of electrode Pz");
    assert_unknown("Cz-O1", "share a reference");
    assert_unknown("Cz-O2", "share a reference and a rate");
    assert_unknown("O2-AVG", "two 10-20 sites");
    assert_unknown("F7-Q9", "'Q9' is no electrode");
    assert_unknown("T3-T7", "both");
    assert_unknown("F7-", "no pair");
    assert_unknown("", "blank");
}

static void stored_pairs_come_first_and_give_no_average(void **state)
{
    (void)state;
    reader = edf_fixture_open(&(struct edf_fixture){.signals = {
                                                        {.label = "EEG F7-T3"},
                                                        {.label = "F7-T7"},
                                                        {.label = "P7-T7"},
                                                        {.label = "T8-P8"},
                                                        {.label = "T8-P8"},
                                                    }});
    assert_form("f7-t7", "1");
    assert_form("F7-T3", "0");
    assert_form("T4-T6", "3");
    assert_form("T6-T4", "-3");
    assert_form("F7-P7", "0-2");
    assert_unknown("F7-AVG", "only in bipolar pairs");
    assert_unknown("F7", "only in bipolar pairs");
}

static void sides_on_their_own_ears_give_no_average(void **state)
{
    (void)state;
    reader = edf_fixture_open(&(struct edf_fixture){
        .signals = {
            {.label = "F7-A1"}, {.label = "T3-A1"}, {.label = "F8-A2"}, {.label = "T4-A2"}}});
    assert_form("F7-T3", "0-1");
    assert_unknown("F7-AVG", "F7 and F8 do not share a reference");
}

static void the_average_takes_all_nineteen_sites(void **state)
{
    (void)state;
    struct edf_fixture fixture = {.signals = {[19] = {.label = "Oz"}}};
    for (int i = 0; i < TEN_TWENTY_COUNT; i++)
        fixture.signals[i].label = electrodes_ten_twenty[i];
    reader = edf_fixture_open(&fixture);
    assert_form("Oz-AVG", "19-0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18");
    /* Signal i stands 1000 i above signal 0, so the mean stands 9000 above it. */
    struct derivation derivation = resolve("F7-AVG");
    struct edf_trace trace;
    assert_ok(derivation_read(reader, &derivation, 500000, 1000000, &arena, &trace, &err), err);
    assert_int_equal(trace.first, 128);
    assert_int_equal(trace.count, 256);
    for (size_t i = 0; i < trace.count; i++)
        assert_near(trace.samples[i], 2000 - 9000, 1e-3);
}

static void refuses_forms_that_do_not_fit(void **state)
{
    (void)state;
    reader = edf_fixture_open(&referential);
    static const char *const forms[] = {"",    "10",   "0-",    "0-0",  "0-6",
                                        "0,1", "-0-1", "0-1,1", "0-1x", "99999999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct derivation derivation;
        assert_int_equal(derivation_from_text(edf_reader_info(reader), forms[i], &derivation, &err),
                         EEG_INVALID);
    }
}

/* Signal 0 is 1000 uV at 10 Hz on a large, drifting offset; signal 1 is an offset alone. */
static int drifting_alpha(int signal, int sample)
{
    double t = sample / 256.0;
    return signal ? -90000 : (int)lround(150000 + 200 * t + 1000 * sin(20 * M_PI * t));
}

static void filtered_samples_do_not_depend_on_the_span(void **state)
{
    (void)state;
    reader = edf_fixture_open(&(struct edf_fixture){.bdf = true,
                                                    .records = 30,
                                                    .stored = drifting_alpha,
                                                    .signals = {{.label = "F7"}, {.label = "T3"}}});
    struct derivation derivation = resolve("F7-T3");
    struct edf_trace whole, part, stored;
    const size_t signal = 0;
    assert_ok(derivation_read_filtered(reader, &derivation, 0, INT64_MAX, &arena, &whole, &err),
              err);
    assert_int_equal(whole.count, 30 * 256);
    for (int k = 5 * 256; k < 25 * 256; k++)
        assert_near(whole.samples[k], 1000 * sin(20 * M_PI * k / 256), 1);

    static const int64_t starts[] = {-50000, 0, 2000000, 15012345, 29950000};
    for (size_t s = 0; s < COUNT_OF(starts); s++) {
        assert_ok(
            derivation_read_filtered(reader, &derivation, starts[s], 100000, &arena, &part, &err),
            err);
        assert_ok(
            signals_read_filtered(reader, &signal, 1, starts[s], 100000, &arena, &stored, &err),
            err);
        struct edf_trace located = edf_reader_locate(reader, 0, starts[s], 100000);
        assert_true(part.first == located.first && part.count == located.count && part.count > 0);
        assert_true(stored.first == located.first && stored.count == located.count);
        for (size_t i = 0; i < part.count; i++) {
            assert_near(part.samples[i], whole.samples[(size_t)part.first + i], 1e-3);
            assert_near(stored.samples[i], part.samples[i], 1e-3);
        }
    }
    assert_ok(derivation_read_filtered(reader, &derivation, INT64_MAX, 1, &arena, &part, &err),
              err);
    assert_int_equal(part.count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(derives_from_referential_signals, release),
        cmocka_unit_test_teardown(stored_pairs_come_first_and_give_no_average, release),
        cmocka_unit_test_teardown(sides_on_their_own_ears_give_no_average, release),
        cmocka_unit_test_teardown(the_average_takes_all_nineteen_sites, release),
        cmocka_unit_test_teardown(refuses_forms_that_do_not_fit, release),
        cmocka_unit_test_teardown(filtered_samples_do_not_depend_on_the_span, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
