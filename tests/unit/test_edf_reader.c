#include <edflib.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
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

static const struct edf_info *open_file(struct edf_fixture fixture)
{
    edf_reader_close(reader);
    reader = edf_fixture_open(&fixture);
    return edf_reader_info(reader);
}

static struct edf_trace read_span(size_t signal, double start, double duration)
{
    struct edf_trace trace;
    assert_ok(edf_reader_read(reader, &signal, 1, seconds_to_us(start), seconds_to_us(duration),
                              &arena, &trace, &err),
              err);
    return trace;
}

static void assert_located(int64_t start_us, int64_t duration_us, int64_t first, size_t count)
{
    struct edf_trace trace = edf_reader_locate(reader, 0, start_us, duration_us);
    assert_int_equal(trace.first, first);
    assert_int_equal(trace.count, count);
}

static void spans_are_half_open_and_cut_at_the_ends(void **state)
{
    (void)state;
    open_file((struct edf_fixture){.signals = {{.label = "Cz", .count = 250}}});
    assert_located(100000, 200000, 25, 50);
    assert_located(100001, 200000, 26, 50);
    assert_located(100001, 3999, 26, 0);
    assert_located(-1000000, 1004000, 0, 1);
    assert_located(2996000, 9000000, 749, 1);
    assert_located(3000000, 1, 750, 0);
    assert_located(1000000, -5, 250, 0);
    assert_located(INT64_MAX, INT64_MAX, 750, 0);
    assert_located(INT64_MIN, INT64_MAX, 0, 0);
    assert_located(0, INT64_MAX, 0, 750);
}

static void a_sample_is_found_at_its_own_time(void **state)
{
    (void)state;
    const struct edf_info *info = open_file(
        (struct edf_fixture){.duration = "0.3", .signals = {{.label = "Cz", .count = 77}}});
    assert_near(info->signals[0].rate, 770.0 / 3, 1e-12);
    for (int64_t k = 0; k < 3 * 77; k++)
        assert_located(llround((double)k * 300000 / 77), 1, k, 1);
}

static void mixed_rates_run_on_across_records_of_any_size(void **state)
{
    (void)state;
    static const struct edf_fixture fixtures[] = {
        {.records = 400,
         .signals = {{.label = "Cz", .count = 500}, {.label = "ECG", .count = 250}}},
        {.duration = "400",
         .bdf = true,
         .records = 2,
         .signals = {{.label = "Cz", .count = 200000}, {.label = "ECG", .count = 100000}}},
    };
    for (size_t f = 0; f < COUNT_OF(fixtures); f++) {
        const struct edf_info *info = open_file(fixtures[f]);
        const size_t signals[] = {1, 0};
        struct edf_trace traces[2];
        assert_ok(edf_reader_read(reader, signals, 2, 1500000, 420000000, &arena, traces, &err),
                  err);
        for (int t = 0; t < 2; t++) {
            int rate = t ? 500 : 250;
            assert_near(info->signals[signals[t]].rate, rate, 0);
            assert_near((double)traces[t].count, (f ? 420 : 398.5) * rate, 0);
            for (int i = 0; i < (int)traces[t].count; i++)
                assert_near(traces[t].samples[i], edf_fixture_ramp(1 - t, rate * 3 / 2 + i), 0);
        }
    }
}

static void a_gap_reads_as_nan(void **state)
{
    (void)state;
    const char *stamps[] = {"+0||", "+1||", "+2||", "+10||", "+11||"};
    const struct edf_info *info = open_file((struct edf_fixture){
        .reserved = "EDF+D", .records = 5, .annotations = stamps, .signals = {{.label = "Cz"}}});
    assert_int_equal(info->duration_us, 12000000);
    struct edf_trace trace = read_span(0, 0, 20);
    assert_int_equal(trace.count, 12 * 256);
    for (int k = 0; k < 12 * 256; k++) {
        if (k >= 3 * 256 && k < 10 * 256)
            assert_true(isnan(trace.samples[k]));
        else
            assert_near(trace.samples[k], k < 3 * 256 ? k : k - 7 * 256, 0);
    }
    assert_near(read_span(0, 10.5, 1).samples[0], 3 * 256 + 128, 0);
    assert_true(isnan(read_span(0, 5, 1).samples[255]));
}

static void data_resume_where_a_gap_ends_between_samples(void **state)
{
    (void)state;
    const char *stamps[] = {"+0.4||", "+2.701||", "+5.407813||"};
    open_file((struct edf_fixture){
        .reserved = "EDF+D", .annotations = stamps, .signals = {{.label = "Cz"}}});
    assert_near(read_span(0, 2.301, 1).samples[0], 256, 0);
    assert_near(read_span(0, 2.301, 1).samples[255], 511, 0);
    assert_true(isnan(read_span(0, 2.301 - 1.0 / 256, 1).samples[0]));
    assert_near(read_span(0, 5, 1).samples[2], 512, 0); /* At 5.0078125, which the stamp rounds. */
}

static void bisection_finds_every_planted_gap(void **state)
{
    (void)state;
    enum { RECORDS = 3000 };
    const char **stamps = ARENA_NEW(&arena, const char *, RECORDS);
    struct edf_gap *planted = ARENA_NEW(&arena, struct edf_gap, RECORDS);
    require(stamps && planted, "out of memory");
    size_t count = 0;
    int64_t now = 0;
    for (int record = 0; record < RECORDS; record++, now += 500000) {
        bool gap =
            record == 1 || record == 2 || record == RECORDS - 1 || record * record % 211 == 4;
        if (gap) planted[count++] = (struct edf_gap){now, 2000 + record * 1000};
        if (gap) now += planted[count - 1].duration_us;
        /* Stamps inside a segment are off by as much as rounding to milliseconds can make them. */
        int64_t jitter = gap || record == 0 ? 0 : (record % 3 - 1) * 400;
        stamps[record] = arena_format(&arena, "+%.6f||", us_to_seconds(now + jitter));
    }
    const struct edf_info *info =
        open_file((struct edf_fixture){.reserved = "EDF+D",
                                       .duration = "0.5",
                                       .records = RECORDS,
                                       .annotations = stamps,
                                       .signals = {{.label = "Cz", .count = 4}}});
    assert_true(count > 20);
    assert_int_equal(info->gap_count, count);
    assert_memory_equal(info->gaps, planted, count * sizeof *planted);
    assert_int_equal(info->duration_us, now);
}

static void voltages_come_out_in_microvolts(void **state)
{
    (void)state;
    const struct edf_info *info =
        open_file((struct edf_fixture){.signals = {
                                           {"F3", 0, "uV", {"-100", "100", "-1000", "1000"}},
                                           {"F4", 0, "mV", {"-0.1", "0.1", "-1000", "1000"}},
                                           {"C3", 0, "V", {"-1e-4", "0.0001", "-1000", "1000"}},
                                           {"C4", 0, "\xB5V", {"-100", "100", "-1000", "1000"}},
                                           {"P3", 0, "\xC2\xB5V", {"-100", "100", "-1000", "1000"}},
                                           {"P4", 0, "\xCE\xBCV", {"-100", "100", "-1000", "1000"}},
                                           {"O1", 0, "nV", {"-100000", "100000", "-1000", "1000"}},
                                           {"O2", 0, "uv", {"100", "-100", "-1000", "1000"}},
                                       }});
    assert_int_equal(info->warnings.count, 0);
    for (size_t i = 0; i < info->signal_count; i++) {
        assert_string_equal(info->signals[i].unit, "uV");
        assert_near(info->signals[i].step, 0.1, 1e-12);
        assert_near(read_span(i, 1, 1).samples[244], (i == 7 ? -1 : 1) * (50.0 + 100.0 * (double)i),
                    1e-4);
    }
}

static void knows_a_voltage_in_any_spelling(void **state)
{
    (void)state;
    static const char *const micro[] = {"UV",           "microV",
                                        "MICROVOL",     "uVolts",
                                        "[uV]",         "u V",
                                        "muV",          "\xE6V",
                                        "\x83\xCAV",    "\xA6\xCCV",
                                        "\u039CV",      "\u00C2\u00B5V",
                                        "\xEC\xEA\xC2", "\u043C\u043A\u0412"};
    for (size_t i = 0; i < COUNT_OF(micro); i++) {
        const struct edf_info *info =
            open_file((struct edf_fixture){.signals = {{.label = "Cz", .unit = micro[i]}}});
        assert_string_equal(info->signals[0].unit, "uV");
        assert_near(info->signals[0].step, 1, 0);
    }
    static const char *const others[] = {"?V", "uV/Hz", "uV^2", "Vol", "Boolean", "n/a", "mA"};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        const struct edf_info *info =
            open_file((struct edf_fixture){.signals = {{.label = "Cz", .unit = others[i]}}});
        assert_string_equal(info->signals[0].unit, others[i]);
        assert_true(edf_fixture_warns(&info->warnings, "no voltage"));
    }
}

static void corrections_read_as_if_the_header_had_said_so(void **state)
{
    (void)state;
    const struct edf_info *info =
        open_file((struct edf_fixture){.signals = {{.label = "Ch1", .unit = ""},
                                                   {.label = "F4", .unit = "mV"},
                                                   {"C3", 0, "uV", {"0", "2000", "0", "4000"}},
                                                   {.label = "Aux"}}});
    assert_int_equal(info->warnings.count, 2);
    assert_true(edf_warning_is_of_signals(info->warnings.items[0]));
    assert_near(read_span(1, 0, 1).samples[5], 1005000, 0);
    const struct edf_correction corrections[] = {
        {.signal = 0, .label = "EEG T3-LE", .unit = "\u00B5V"},
        {.signal = 1, .unit = "uV", .bad = true},
        {.signal = 2, .inverted = true},
        {.signal = 3, .unit = "counts"},
        {.signal = 4},
    };
    assert_int_equal(edf_reader_correct(reader, corrections, 5, &err), EEG_INVALID);
    assert_ok(edf_reader_correct(reader, corrections, 4, &err), err);
    assert_int_equal(info->warnings.count, 0);
    const struct edf_signal *signals = info->signals;
    assert_string_equal(signals[0].meaning.electrode, "T7");
    assert_string_equal(signals[0].stored_label, "Ch1");
    assert_string_equal(signals[0].unit, "uV");
    assert_string_equal(signals[1].stored_unit, "mV");
    assert_string_equal(signals[1].assumed_unit, "uV");
    assert_string_equal(signals[3].unit, "counts");
    assert_true(signals[1].bad && signals[2].inverted && !signals[2].bad);
    static const double expected[] = {5, 1005, -1002.5, 3005};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_near(read_span(i, 0, 1).samples[5], expected[i], 0);
}

static void a_stored_file_is_not_judged_again(void **state)
{
    (void)state;
    struct buffer bytes = edf_fixture_bytes(&(struct edf_fixture){
        .annotations = (const char *[]){"+0||", "+1||", "+9||"},
        .signals = {{"Cz", 0, "uV", {"0", "65535", "0", "65535"}}, {.label = "Annotations"}}});
    struct memory_file file = memory_file_with(bytes.bytes, bytes.length);
    assert_int_equal(edf_reader_open(file.path, &reader, &err), EEG_INVALID);
    assert_ok(edf_reader_open_stored(file.path, &reader, &err), err);
    assert_int_equal(edf_reader_info(reader)->duration_us, 3000000);
    assert_int_equal(edf_reader_info(reader)->signal_count, 2);
    close(file.fd);
    buffer_free(&bytes);
}

static void a_dummy_reads_as_zero(void **state)
{
    (void)state;
    const struct edf_info *info = open_file((struct edf_fixture){
        .signals = {{"-", 0, "", {"0", "1", "0", "0"}}, {"-", 0, "", {"5", "5", "0", "9"}}}});
    for (size_t i = 0; i < 2; i++) {
        assert_true(info->signals[i].dummy);
        assert_near(read_span(i, 0, 1).samples[7], 0, 0);
    }
}

static void refuses_reads_outside_the_file_or_past_the_limit(void **state)
{
    (void)state;
    const char *stamps[] = {"+0||", "+1||", "+1000000||"};
    open_file((struct edf_fixture){
        .reserved = "EDF+D", .annotations = stamps, .signals = {{.label = "Cz"}}});
    float samples[2];
    struct edf_trace traces[] = {{1, 0, 1, samples},
                                 {0, -1, 1, samples},
                                 {0, 256000255, 2, samples},
                                 {0, 1, SIZE_MAX, samples}};
    for (size_t i = 0; i < COUNT_OF(traces); i++)
        assert_int_equal(edf_reader_fill(reader, &traces[i], 1, &err), EEG_INVALID);
    const size_t signal = 0;
    assert_int_equal(edf_reader_read(reader, &signal, 1, 0, INT64_MAX, &arena, traces, &err),
                     EEG_TOO_LARGE);
}

static int swing_16_bits(int signal, int sample)
{
    return (sample * 7919 + signal) % 65536 - 32768;
}

static int swing_24_bits(int signal, int sample)
{
    return (sample * 1000003 + signal) % (1 << 24) - (1 << 23);
}

static void samples_equal_those_of_edflib(void **state)
{
    (void)state;
    const char *stamps[] = {"+0||", "+1||", "+2||"};
    struct edf_hdr_struct *header = ARENA_NEW(&arena, struct edf_hdr_struct, 1);
    require(header, "out of memory");
    for (int bdf = 0; bdf < 2; bdf++) {
        struct buffer bytes = edf_fixture_bytes(
            &(struct edf_fixture){.bdf = bdf,
                                  .annotations = stamps,
                                  .stored = bdf ? swing_24_bits : swing_16_bits,
                                  .signals = {{"Cz", 200, "uV", {"-73.6162", "93.88263"}},
                                              {"Pz", 57, "uV", {"871", "-871"}}}});
        struct memory_file file = memory_file_with(bytes.bytes, bytes.length);
        edf_reader_close(reader);
        assert_ok(edf_reader_open(file.path, &reader, &err), err);
        assert_int_equal(edfopen_file_readonly(file.path, header, EDFLIB_READ_ALL_ANNOTATIONS), 0);
        for (int signal = 0; signal < 2; signal++) {
            double theirs[600];
            struct edf_trace ours = read_span((size_t)signal, 0, 3);
            assert_int_equal(edfread_physical_samples(header->handle, signal, 600, theirs),
                             ours.count);
            for (size_t i = 0; i < ours.count; i++)
                assert_near(ours.samples[i], theirs[i], 1e-7 * fabs(theirs[i]) + 1e-9);
        }
        edfclose_file(header->handle);
        close(file.fd);
        buffer_free(&bytes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(spans_are_half_open_and_cut_at_the_ends, release),
        cmocka_unit_test_teardown(a_sample_is_found_at_its_own_time, release),
        cmocka_unit_test_teardown(mixed_rates_run_on_across_records_of_any_size, release),
        cmocka_unit_test_teardown(a_gap_reads_as_nan, release),
        cmocka_unit_test_teardown(data_resume_where_a_gap_ends_between_samples, release),
        cmocka_unit_test_teardown(bisection_finds_every_planted_gap, release),
        cmocka_unit_test_teardown(voltages_come_out_in_microvolts, release),
        cmocka_unit_test_teardown(knows_a_voltage_in_any_spelling, release),
        cmocka_unit_test_teardown(corrections_read_as_if_the_header_had_said_so, release),
        cmocka_unit_test_teardown(a_stored_file_is_not_judged_again, release),
        cmocka_unit_test_teardown(a_dummy_reads_as_zero, release),
        cmocka_unit_test_teardown(refuses_reads_outside_the_file_or_past_the_limit, release),
        cmocka_unit_test_teardown(samples_equal_those_of_edflib, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
