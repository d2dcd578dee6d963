#include <edflib.h>
#include <glob.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "base/text.h"
#include "recording/edf_copy.h"
#include "support/edf_fixture.h"
#include "support/unit.h"

struct result {
    struct memory_file file;
    struct edf_copied copied;
    struct edf_reader *reader;
    const struct edf_info *info;
};

static struct result make(struct edf_copy copy)
{
    struct result result = {.file = memory_file_with(NULL, 0)};
    struct eeg_error err;
    assert_ok(edf_copy_to_fd(&copy, result.file.fd, &result.copied, &err), err);
    assert_int_equal(lseek(result.file.fd, 0, SEEK_END), result.copied.size);
    assert_ok(edf_reader_open(result.file.path, &result.reader, &err), err);
    result.info = edf_reader_info(result.reader);
    assert_string_equal(result.info->format, result.copied.format);
    assert_int_equal(result.info->duration_us, result.copied.span.duration_us);
    return result;
}

static void release(struct result *result)
{
    edf_reader_close(result->reader);
    close(result->file.fd);
}

static struct edf_trace read_span(const struct edf_reader *reader, size_t signal,
                                  struct edf_span span, struct arena *arena)
{
    struct edf_trace trace;
    struct eeg_error err;
    assert_ok(
        edf_reader_read(reader, &signal, 1, span.start_us, span.duration_us, arena, &trace, &err),
        err);
    return trace;
}

/* The data before gap `index`, or after the last, and a second of the gaps on either side. */
static struct edf_span stretch_of(const struct edf_info *info, size_t index)
{
    int64_t start = index ? info->gaps[index - 1].start_us + info->gaps[index - 1].duration_us : 0;
    int64_t end = index < info->gap_count ? info->gaps[index].start_us : info->duration_us;
    return (struct edf_span){start - 1000000, end - start + 2000000};
}

/* All the copy's samples are those of the original at its offset, to within `steps`. */
static void assert_same_samples(const struct edf_reader *original, const struct result *copy,
                                double steps)
{
    const struct edf_info *info = edf_reader_info(original);
    struct edf_span span = copy->copied.span;
    assert_int_equal(copy->info->signal_count, info->signal_count);
    for (size_t n = 0; n < info->signal_count; n++) {
        struct edf_trace all = edf_reader_locate(original, n, span.start_us, span.duration_us);
        assert_near(copy->info->signals[n].rate, info->signals[n].rate, 1e-9);
        assert_int_equal(edf_reader_locate(copy->reader, n, 0, span.duration_us).count, all.count);
        for (size_t index = 0; index <= copy->info->gap_count; index++) {
            struct arena arena = {0};
            struct eeg_error err;
            struct edf_trace ours =
                read_span(copy->reader, n, stretch_of(copy->info, index), &arena);
            struct edf_trace theirs = {n, all.first + ours.first, ours.count,
                                       ARENA_NEW(&arena, float, ours.count)};
            require(theirs.samples, "out of memory");
            assert_ok(edf_reader_fill(original, &theirs, 1, &err), err);
            for (size_t i = 0; i < ours.count; i++)
                if (!isnan(ours.samples[i]) || !isnan(theirs.samples[i]))
                    assert_near(ours.samples[i], theirs.samples[i], steps * info->signals[n].step);
            arena_free(&arena);
        }
    }
}

static void assert_edflib_agrees(const struct result *copy)
{
    static struct edf_hdr_struct header;
    assert_true(copy->copied.checked);
    assert_int_equal(edfopen_file_readonly(copy->file.path, &header, 0), 0);
    assert_int_equal(header.edfsignals, copy->info->signal_count);
    for (int n = 0; n < header.edfsignals; n++) {
        const struct edf_param_struct *signal = &header.signalparam[n];
        struct arena arena = {0};
        struct edf_trace ours =
            read_span(copy->reader, (size_t)n, (struct edf_span){0, INT64_C(1) << 50}, &arena);
        double *theirs = ARENA_NEW(&arena, double, ours.count);
        require(theirs, "out of memory");
        assert_int_equal(signal->smp_in_file, ours.count);
        assert_int_equal(edfread_physical_samples(header.handle, n, (int)ours.count, theirs),
                         ours.count);
        double factor = strncmp(signal->physdimension, "mV ", 3) == 0  ? 1e3
                        : strncmp(signal->physdimension, "V ", 2) == 0 ? 1e6
                                                                       : 1;
        double range = factor * fabs(signal->phys_max - signal->phys_min);
        for (size_t i = 0; i < ours.count; i++)
            assert_near(factor * theirs[i], ours.samples[i],
                        1e-6 * fabs(factor * theirs[i]) + 1e-9 * range);
        arena_free(&arena);
    }
    edfclose_file(header.handle);
}

static void a_faulty_header_is_mended_and_the_values_stay(void **state)
{
    (void)state;
    struct edf_reader *reader = edf_fixture_open(&(struct edf_fixture){
        .patient = "Some Name",
        .date = "99.99.99",
        .duration = "0,5",
        .declared_records = "-1",
        .trailing = "rest",
        .signals = {{"Fp1\xE9", .unit = "\xB5V", .range = {"-3276,8", "3276,7"}},
                    {"-", .range = {"0", "0", "0", "0"}},
                    {"Cz", .unit = "MilliVol", .range = {"-.000123", ".0001234"}},
                    {"O1", .range = {"-100", "100", "32767", "-32768"}},
                    {"Temp", .unit = "\260C", .range = {"-1.5e12", "1.25e12"}},
                    {"O2", .range = {"-65536", "65536", "-65536", "65536"}},
                    {"Pz", .range = {"-5", "5", "-10", "10"}}}});
    struct result copy = make((struct edf_copy){.reader = reader});
    assert_same_samples(reader, &copy, 1e-6);
    assert_edflib_agrees(&copy);
    assert_string_equal(copy.info->signals[0].label, "Fp1e");
    assert_string_equal(copy.info->signals[4].unit, "degC");
    const char *const notes[] = {"characters: 'Fp1\u00E9'.", "way: 'Fp1\u00E9', ", "range: '-'.",
                                 "restated: 'O1', 'O2'.", "clip: 'Pz'."};
    assert_int_equal(copy.copied.notes.count, COUNT_OF(notes));
    for (size_t i = 0; i < COUNT_OF(notes); i++)
        require(edf_fixture_warns(&copy.copied.notes, notes[i]), "no note says %s", notes[i]);
    struct buffer bytes = edf_fixture_load(copy.file.path);
    assert_null(memmem(bytes.bytes, bytes.length, "Some", 4));
    buffer_free(&bytes);
    release(&copy);

    copy = make((struct edf_copy){.reader = reader, .origin = "here"});
    assert_same_samples(reader, &copy, 0);
    assert_string_equal(copy.info->signals[0].label, "Fp1\u00E9");
    assert_true(copy.info->signals[1].dummy);
    release(&copy);
    edf_reader_close(reader);
}

static void corrections_go_into_the_header_when_asked(void **state)
{
    (void)state;
    struct edf_reader *reader = edf_fixture_open(
        &(struct edf_fixture){.bdf = true,
                              .recording = "Startdate X X X " EDF_SIMULATOR_EQUIPMENT,
                              .signals = {{"Ch1", .unit = "mV", .range = {"-200", "300"}},
                                          {"Cz", .range = {"-3200", "3199.902"}}}});
    const struct edf_correction corrections[] = {
        {.signal = 0, .label = "F7", .unit = "uV", .inverted = true},
        {.signal = 1, .inverted = true}};
    struct eeg_error err;
    assert_ok(edf_reader_correct(reader, corrections, 2, &err), err);
    struct result copy = make((struct edf_copy){.reader = reader, .corrected = true});
    assert_string_equal(copy.info->format, "BDF+C");
    assert_true(copy.info->simulated);
    assert_string_equal(copy.info->signals[0].label, "F7");
    assert_same_samples(reader, &copy, 5.3);
    assert_true(edf_fixture_warns(&copy.copied.notes, "up to 5.2 steps: 'Cz'."));
    assert_edflib_agrees(&copy);
    release(&copy);

    copy = make((struct edf_copy){.reader = reader});
    struct arena arena = {0};
    assert_string_equal(copy.info->signals[0].label, "Ch1");
    assert_near(read_span(copy.reader, 0, (struct edf_span){0, 1}, &arena).samples[0], 50000, 1);
    arena_free(&arena);
    release(&copy);
    edf_reader_close(reader);
}

/* Spans at random must hold every sample asked for, and at most `slack_us` more. */
static void cut_at_random(const struct edf_fixture *fixture, int64_t slack_us)
{
    struct edf_reader *reader = edf_fixture_open(fixture);
    const struct edf_info *info = edf_reader_info(reader);
    struct rng rng = {1};
    size_t made = 0;
    for (int round = 0; round < 60; round++) {
        struct edf_span span = {.start_us = (int64_t)rng_below(&rng, (size_t)info->duration_us)};
        span.duration_us = (int64_t)rng_below(&rng, (size_t)(info->duration_us - span.start_us));
        struct edf_copy order = {.reader = reader, .span = &span};
        struct arena arena = {0};
        struct edf_trace asked = read_span(reader, 0, span, &arena);
        size_t wanted = 0, held = 0;
        for (size_t i = 0; i < asked.count; i++)
            wanted += !isnan(asked.samples[i]);
        if (wanted > 0) {
            struct result copy = make(order);
            assert_same_samples(reader, &copy, 0);
            if (copy.info->gap_count == 0) assert_edflib_agrees(&copy);
            struct edf_trace got = edf_reader_locate(reader, 0, copy.copied.span.start_us,
                                                     copy.copied.span.duration_us);
            for (size_t i = 0; i < asked.count; i++)
                held += !isnan(asked.samples[i]) && asked.first + (int64_t)i >= got.first &&
                        asked.first + (int64_t)i < got.first + (int64_t)got.count;
            assert_int_equal(held, wanted);
            assert_true(copy.info->duration_us <= span.duration_us + slack_us);
            release(&copy);
            made++;
        }
        arena_free(&arena);
    }
    assert_true(made > 30);
    edf_reader_close(reader);
}

static void any_span_has_the_originals_samples(void **state)
{
    (void)state;
    const char *const gaps[] = {"+0.4||", "+1.4||", "+3.5001||", "+4.5001||", "+6.77||"};
    const char *const whole_gaps[] = {"+0||", "+1||", "+2||", "+10||", "+11||"};
    cut_at_random(&(struct edf_fixture){.signals = {{"Cz"}, {"Pz"}}}, 15625);
    cut_at_random(&(struct edf_fixture){.signals = {{"Cz", 500}, {"ECG", 250}}}, 8000);
    cut_at_random(&(struct edf_fixture){.signals = {{"Cz", 200}, {"SpO2", 1}}}, 2000000);
    cut_at_random(&(struct edf_fixture){.bdf = true, .duration = "0.1", .signals = {{"Cz", 20}}},
                  5000);
    cut_at_random(&(struct edf_fixture){.duration = "30", .signals = {{"Cz", 300}, {"A", 90}}},
                  2000000);
    cut_at_random(&(struct edf_fixture){.duration = "0.333333", .signals = {{"Cz", 100}}}, 333333);
    cut_at_random(
        &(struct edf_fixture){
            .reserved = "EDF+D", .records = 5, .annotations = gaps, .signals = {{"Cz"}}},
        2 * 15625);
    cut_at_random(&(struct edf_fixture){.reserved = "EDF+D",
                                        .records = 5,
                                        .annotations = whole_gaps,
                                        .signals = {{"Cz", 500}, {"ECG", 250}}},
                  8000);
}

static void gaps_are_kept_and_a_span_inside_one_is_refused(void **state)
{
    (void)state;
    const char *const stamps[] = {"+0||", "+1||", "+10.0003||"};
    struct edf_reader *reader = edf_fixture_open(
        &(struct edf_fixture){.reserved = "EDF+D", .annotations = stamps, .signals = {{"Cz"}}});
    struct result copy = make((struct edf_copy){.reader = reader});
    assert_int_equal(copy.info->gap_count, 1);
    assert_int_equal(copy.info->gaps[0].start_us, 2000000);
    assert_int_equal(copy.info->gaps[0].duration_us, 8000300);
    assert_false(copy.copied.checked);
    assert_true(edf_fixture_warns(&copy.copied.notes, "gaps"));
    release(&copy);

    struct edf_copy inside = {.reader = reader, .span = &(struct edf_span){3000000, 5000000}};
    struct eeg_error err;
    assert_int_equal(edf_copy_preview(&inside, &copy.copied, &err), EEG_INVALID);
    assert_string_equal(err.code, "bad_span");
    edf_reader_close(reader);
}

static void a_slow_signal_does_not_move_the_eeg_after_a_gap(void **state)
{
    (void)state;
    const char *const stamps[] = {"+0||", "+10.1||", "+20.9||"};
    struct edf_reader *reader = edf_fixture_open(&(struct edf_fixture){
        .reserved = "EDF+D", .annotations = stamps, .signals = {{"SpO2", 1}, {"Cz", 200}}});
    struct result copy =
        make((struct edf_copy){.reader = reader, .span = &(struct edf_span){5000000, 20000000}});
    assert_int_equal(copy.copied.span.start_us, 10100000);
    assert_int_equal(copy.info->gaps[0].start_us + copy.info->gaps[0].duration_us, 10800000);
    release(&copy);
    edf_reader_close(reader);
}

enum { EVENTS = 350 };

static void assert_events(const char *path, const struct edf_event *given, int64_t shift_us)
{
    static struct edf_hdr_struct header;
    struct edf_reader *reader;
    struct edf_events events;
    struct edf_warnings warnings = {0};
    struct arena arena = {0};
    struct eeg_error err;
    assert_ok(edf_reader_open(path, &reader, &err), err);
    assert_ok(edf_reader_events(reader, &arena, &events, &warnings, &err), err);
    assert_int_equal(warnings.count, 0);
    assert_int_equal(events.count, EVENTS);
    assert_int_equal(edfopen_file_readonly(path, &header, EDFLIB_READ_ALL_ANNOTATIONS), 0);
    assert_int_equal(header.annotations_in_file, EVENTS);
    for (int i = 0; i < EVENTS; i++) {
        const struct edf_event *expected = &given[EVENTS - 1 - i];
        struct edf_annotation_struct theirs;
        assert_int_equal(events.items[i].start_us, expected->start_us - shift_us);
        assert_int_equal(events.items[i].duration_us, expected->duration_us);
        assert_string_equal(events.items[i].text, i == 0 ? "two lines" : expected->text);
        assert_int_equal(edf_get_annotation(header.handle, i, &theirs), 0);
        assert_int_equal(theirs.onset, 10 * (expected->start_us - shift_us));
        assert_int_equal(strncmp(theirs.annotation, events.items[i].text, 512), 0);
    }
    edfclose_file(header.handle);
    edf_reader_close(reader);
    arena_free(&arena);
}

static void every_annotation_is_written_whole(void **state)
{
    (void)state;
    struct buffer lengthy = {0}, alone = {0};
    for (int i = 0; i < 200; i++)
        buffer_text(&lengthy, "\u68D8");
    struct edf_event events[EVENTS];
    for (int i = 0; i < EVENTS; i++)
        events[i] = (struct edf_event){.start_us = 31000001 - i * 90001,
                                       .duration_us = i * 1001,
                                       .text = i % 5 ? "spike" : lengthy.bytes};
    events[EVENTS - 1].text = "two\nlines";
    struct edf_reader *reader =
        edf_fixture_open(&(struct edf_fixture){.records = 32, .signals = {{"Cz"}}});
    struct result copy = make((struct edf_copy){.reader = reader,
                                                .span = &(struct edf_span){1500000, 30000000},
                                                .events = events,
                                                .event_count = EVENTS});
    assert_events(copy.file.path, events, 1500000);
    assert_same_samples(reader, &copy, 0);
    assert_true(edf_fixture_warns(&copy.copied.notes, "first 512 bytes: 70."));
    assert_true(edf_fixture_warns(&copy.copied.notes, "became spaces: 1."));
    release(&copy);
    edf_reader_close(reader);

    struct edf_warnings notes = {0};
    struct eeg_error err;
    assert_ok(edf_copy_events_only(events, EVENTS, &alone, &notes, &err), err);
    struct memory_file file = memory_file_with(alone.bytes, alone.length);
    assert_events(file.path, events, 0);
    close(file.fd);
    assert_ok(edf_copy_events_only(NULL, 0, &alone, &notes, &err), err);
    buffer_free(&alone);
    buffer_free(&lengthy);
}

static void more_signals_than_edflib_takes_are_copied_with_a_note(void **state)
{
    (void)state;
    const struct {
        int width;
        const char *text;
    } fields[] = {{16, "X"}, {80, ""}, {8, "uV"}, {8, "-1"}, {8, "1"},
                  {8, "-9"}, {8, "9"}, {80, ""},  {8, "1"},  {32, ""}};
    for (int signals = 639; signals <= 640; signals++) {
        struct buffer bytes = {0};
        buffer_format(&bytes, "%-168s01.01.8500.00.00%-52d%-8d%-8d%-4d", "0", 256 * (signals + 1),
                      1, 1, signals);
        for (size_t field = 0; field < COUNT_OF(fields); field++)
            for (int i = 0; i < signals; i++)
                buffer_format(&bytes, "%-*s", fields[field].width, fields[field].text);
        buffer_format(&bytes, "%*s", 2 * signals, "");
        struct edf_reader *reader;
        struct eeg_error err;
        assert_ok(edf_fixture_open_bytes(&bytes, &reader, &err), err);
        struct result copy = make((struct edf_copy){.reader = reader});
        assert_int_equal(copy.copied.checked, signals == 639);
        assert_int_equal(edf_fixture_warns(&copy.copied.notes, "640"), signals == 640);
        release(&copy);
        edf_reader_close(reader);
        buffer_free(&bytes);
    }
}

static void edflib_reads_a_copy_of_every_public_file(void **state)
{
    (void)state;
    glob_t files;
    if (access("../shared/data", F_OK) != 0 && !getenv("CI")) skip();
    assert_int_equal(glob("../shared/data/{formats,recordings/*}/*.?df", GLOB_BRACE, NULL, &files),
                     0);
    size_t copies = 0;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        struct edf_reader *reader;
        struct eeg_error err;
        if (edf_reader_open(files.gl_pathv[i], &reader, &err) != EEG_OK) continue;
        if (edf_reader_info(reader)->signal_count > 0) {
            struct result copy = make((struct edf_copy){.reader = reader});
            bool widened = edf_fixture_warns(&copy.copied.notes, "widened");
            assert_same_samples(reader, &copy, widened ? 0.01 : 0);
            assert_int_equal(copy.info->gap_count, edf_reader_info(reader)->gap_count);
            if (copy.info->gap_count == 0) assert_edflib_agrees(&copy);
            release(&copy);
            copies++;
        }
        edf_reader_close(reader);
    }
    assert_int_equal(copies, files.gl_pathc - 4); /* Three are refused; one has no signal. */
    globfree(&files);
}

int main(void)
{
    if (sodium_init() < 0) return EXIT_FAILURE;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_faulty_header_is_mended_and_the_values_stay),
        cmocka_unit_test(corrections_go_into_the_header_when_asked),
        cmocka_unit_test(any_span_has_the_originals_samples),
        cmocka_unit_test(gaps_are_kept_and_a_span_inside_one_is_refused),
        cmocka_unit_test(a_slow_signal_does_not_move_the_eeg_after_a_gap),
        cmocka_unit_test(every_annotation_is_written_whole),
        cmocka_unit_test(more_signals_than_edflib_takes_are_copied_with_a_note),
        cmocka_unit_test(edflib_reads_a_copy_of_every_public_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
