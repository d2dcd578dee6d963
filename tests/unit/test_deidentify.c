#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "base/text.h"
#include "recording/edflib_check.h"
#include "support/edf_fixture.h"
#include "support/unit.h"

static struct arena arena;
static struct eeg_error err;
static struct buffer input, copy;
static struct deidentified result;

static int release(void **state)
{
    (void)state;
    buffer_free(&input);
    buffer_free(&copy);
    arena_free(&arena);
    return 0;
}

static enum eeg_status clean_input(size_t chunk)
{
    buffer_free(&copy);
    return edf_fixture_clean(&input, chunk, &arena, &result, &copy, &err);
}

static enum eeg_status clean(struct edf_fixture fixture)
{
    if (!fixture.signals[0].label) fixture.signals[0].label = "Cz";
    buffer_free(&input);
    input = edf_fixture_bytes(&fixture);
    return clean_input(1000);
}

static void assert_copy_is(struct edf_fixture fixture)
{
    struct buffer expected = edf_fixture_bytes(&fixture);
    assert_int_equal(copy.length, expected.length);
    assert_memory_equal(copy.bytes, expected.bytes, expected.length);
    buffer_free(&expected);
}

static void assert_event(size_t index, int64_t start_us, int64_t duration_us, const char *text)
{
    require(index < result.events.count, "there is no event %zu", index);
    assert_int_equal(result.events.items[index].start_us, start_us);
    assert_int_equal(result.events.items[index].duration_us, duration_us);
    assert_string_equal(result.events.items[index].text, text);
}

static const struct edf_fixture named = {
    .patient = "MRN-0042 F 02-MAY-1951 Surname_Given",
    .recording = "Startdate 02-MAR-2002 STUDY-7 technician amplifier",
    .date = "02.03.02",
    .time = "11.25.00",
    .reserved = "EDF+D ward 7",
    .signal_reserved = "Surname",
    .declared_records = "-1",
    .annotations =
        (const char *[]){"+0.4||Surname wakes|\n+9.9~0.25|second|third|", "+1.4||\n+1.4|M\xFCller|",
                         "+9.4||+0.1|no NUL before|\nSurname, with no onset"},
    .signals = {{.label = "Cz"}},
    .trailing = "+12\x14Surname leaves\x14",
};

static void the_copy_is_the_file_that_never_named_anyone(void **state)
{
    (void)state;
    assert_ok(clean(named), err);
    assert_copy_is(
        (struct edf_fixture){.reserved = "EDF+D",
                             .declared_records = "-1",
                             .annotations = (const char *[]){"+0.4||", "+1.4||", "+9.4||"},
                             .signals = {{.label = "Cz"}}});
    assert_int_equal(result.events.count, 5);
    assert_event(0, -300000, 0, "no NUL before");
    assert_event(1, 0, 0, "Surname wakes");
    assert_event(2, 1000000, 0, "M\xC3\xBCller");
    assert_event(3, 9500000, 250000, "second");
    assert_event(4, 9500000, 250000, "third");
    assert_int_equal(result.age_months, 50 * 12);
    assert_false(result.simulated);

    static const char *const warnings[] = {"records as -1", "Trailing", "Latin-1",
                                           "readable onset"};
    assert_int_equal(result.warnings.count, COUNT_OF(warnings));
    for (size_t i = 0; i < COUNT_OF(warnings); i++)
        assert_true(edf_fixture_warns(&result.warnings, warnings[i]));
    assert_false(edf_fixture_warns(&result.warnings, "Surname"));
}

static void assert_hash_is_of_copy(void)
{
    unsigned char digest[32];
    char hex[65];
    crypto_generichash(digest, sizeof digest, (unsigned char *)copy.bytes, copy.length, NULL, 0);
    assert_string_equal(result.hash, sodium_bin2hex(hex, sizeof hex, digest, sizeof digest));
}

static void hash_and_copy_do_not_depend_on_chunks(void **state)
{
    (void)state;
    struct edf_fixture fixture = named;
    fixture.signals[0].count = 60000; /* Two records fill a batch, and the third starts another. */
    assert_ok(clean(fixture), err);
    const struct deidentified first = result;
    static const size_t chunks[] = {1, 7, 255, 256, 768, 4096, 1 << 20};
    for (size_t i = 0; i < COUNT_OF(chunks); i++) {
        assert_ok(clean_input(chunks[i]), err);
        assert_hash_is_of_copy();
        assert_string_equal(result.hash, first.hash);
        assert_int_equal(result.size, copy.length);
        assert_int_equal(result.events.count, first.events.count);
    }
}

static void a_large_file_has_the_hash_of_its_copy(void **state)
{
    (void)state;
    const char *stamps[][3] = {{"+0||", "+30||", "+60||"}, {"+0||", "+30||", "+99||"}};
    for (size_t i = 0; i < COUNT_OF(stamps); i++) {
        assert_ok(clean((struct edf_fixture){.duration = "30",
                                             .annotations = stamps[i],
                                             .signals = {{.label = "Cz", .count = 900000}}}),
                  err);
        assert_memory_equal(copy.bytes + 192, i ? "EDF+D" : "EDF+C", 5);
        assert_hash_is_of_copy();
    }
}

static void records_past_the_declared_count_are_dropped(void **state)
{
    (void)state;
    assert_ok(clean((struct edf_fixture){.records = 900, .declared_records = "2"}), err);
    assert_copy_is((struct edf_fixture){.records = 2, .signals = {{.label = "Cz"}}});
    assert_true(edf_fixture_warns(&result.warnings, "459776"));
}

static void a_conforming_file_still_conforms_and_stays_simulated(void **state)
{
    (void)state;
    for (int bdf = 0; bdf < 2; bdf++) {
        const char *annotations[] = {"+0.25||\n+1~2|note|", "+1.25||", "+2.25||"};
        assert_ok(
            clean((struct edf_fixture){.bdf = bdf,
                                       .patient = named.patient,
                                       .recording = "Startdate 02-MAR-2002 X X eegnet_simulator",
                                       .date = named.date,
                                       .annotations = annotations}),
            err);
        struct memory_file file = memory_file_with(copy.bytes, copy.length);
        struct edf_reader *reader;
        assert_ok(edflib_check(file.path, &err), err);
        assert_ok(edf_reader_open(file.path, &reader, &err), err);
        assert_true(result.simulated && edf_reader_info(reader)->simulated);
        assert_int_equal(result.warnings.count, 0);
        edf_reader_close(reader);
        close(file.fd);
    }
}

static void keeps_a_coarse_age(void **state)
{
    (void)state;
    static const struct {
        const char *patient, *recording;
        int months;
    } cases[] = {
        {"X X 15-JUN-2020 X", "Startdate 14-JUL-2020", 0},
        {"X X 15-Jun-2020 X", "Startdate 14-JUN-2022", 23},
        {"X X 15-JUN-2020 X", "Startdate 15-JUN-2022", 24},
        {"X X 15-JUN-2020 X", "Startdate 14-JUN-2023", 24},
        {"X X 15-JUN-1930 X", "Startdate 14-JUN-2020", 89 * 12},
        {"X X 15-JUN-1920 X", "Startdate 15-JUN-2020", 90 * 12},
        {"X X 15-JUN-2000 X", "free text, so the date field counts", 10 * 12},
        {"X X 15-JUN-2000 X", "Startdate X X X X", AGE_UNKNOWN},
        {"X X 15-JUN-1950 X", "Startdate 01-JAN-1985", AGE_UNKNOWN},
        {"X X 15-JUN-2020 X", "Startdate 14-JUN-2020", AGE_UNKNOWN},
        {"X X 30-DEC-1899 X", "Startdate 02-JUN-2015", AGE_UNKNOWN},
        {"X X 31-FEB-1990 X", "Startdate 02-JUN-2015", AGE_UNKNOWN},
        {"X X X X", "Startdate 02-JUN-2015", AGE_UNKNOWN},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(clean((struct edf_fixture){.patient = cases[i].patient,
                                             .recording = cases[i].recording,
                                             .date = "01.01.11"}),
                  err);
        assert_int_equal(result.age_months, cases[i].months);
    }
}

static void a_bad_header_is_refused_before_anything_is_written(void **state)
{
    (void)state;
    assert_int_equal(clean((struct edf_fixture){.signals = {{"Cz", 0, "uV", {"low"}}}}),
                     EEG_INVALID);
    assert_int_equal(copy.length, 0);

    struct deidentifier *stream = deidentify_begin(-1, EDF_DEFAULT_LIMITS, &arena);
    static const char zip[256] = "PK\3\4";
    assert_int_equal(deidentify_feed(stream, zip, sizeof zip, &err), EEG_INVALID);
    assert_int_equal(deidentify_feed(stream, input.bytes, input.length, &err), EEG_INVALID);
    assert_int_equal(deidentify_finish(stream, &result, &err), EEG_INVALID);
    assert_string_equal(err.code, "not_edf");
}

static void reads_annotations_as_writers_bend_them(void **state)
{
    (void)state;
    const char *annotations[] = {"0||\n0.5|no sign|\n+1.0E-4~+2|exponent|",
                                 "+1.000000000001||\n+1,5~|comma|+1.75~1|run on|",
                                 "+1.999999999999||\n+2|dose|+5|mg|"};
    assert_ok(clean((struct edf_fixture){.annotations = annotations}), err);
    assert_int_equal(result.events.count, 7);
    assert_event(0, 100, 2000000, "exponent");
    assert_event(1, 500000, 0, "no sign");
    assert_event(2, 1500000, 0, "comma");
    assert_event(3, 1750000, 1000000, "run on");
    assert_event(5, 2000000, 0, "+5");
    assert_int_equal(result.warnings.count, 1);
    assert_true(edf_fixture_warns(&result.warnings, "look like onsets"));
}

static const char second_list[] = "+2\x14Surname\x14";

static int second_list_as_samples(int signal, int sample)
{
    return signal == 1 && sample < 6 ? second_list[2 * sample] | second_list[2 * sample + 1] << 8
                                     : 0;
}

static void every_annotation_signal_is_read_and_blanked(void **state)
{
    (void)state;
    static const char *const labels[] = {"EDF Annotations", "edf_annotation", "Annotations"};
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        assert_ok(clean((struct edf_fixture){.annotations = (const char *[]){"+1|x|", "", ""},
                                             .stored = second_list_as_samples,
                                             .signals = {{.label = "Cz"}, {.label = labels[i]}}}),
                  err);
        assert_event(0, 1000000, 0, "x");
        assert_event(1, 2000000, 0, "Surname");
        assert_null(memmem(copy.bytes, copy.length, "Surname", 7));
    }
}

static void assert_names_no_one(const char *message)
{
    static const char *const pieces[] = {"Quig", "gley", "igle", "8675", "5309", "1951", "27.11"};
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        require(!strstr(message, pieces[i]), "'%s' is in: %s", pieces[i], message);
}

static void no_refusal_quotes_a_shifted_or_misplaced_name(void **state)
{
    (void)state;
    static const char names[] = "Quigley 8675309 02-MAY-1951 Quigley_Quigley 8675309  8675309 "
                                "Quigley 8675309 Qu";
    struct buffer sound = edf_fixture_bytes(&(struct edf_fixture){
        .patient = names, .recording = names, .date = "27.11.19", .signals = {{.label = "Cz"}}});
    for (size_t shift = 1; shift < 480; shift++) {
        buffer_free(&input);
        buffer_format(&input, "%-*s", (int)(8 + shift), "0");
        buffer_append(&input, sound.bytes + 8, sound.length - 8);
        assert_int_not_equal(clean_input(1000), EEG_OK);
        assert_names_no_one(err.message);
    }
    static const size_t numbers[] = {184, 236, 244, 252, 360, 368, 376, 384, 472};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        buffer_free(&input);
        buffer_append(&input, sound.bytes, sound.length);
        memcpy(input.bytes + 256, names, 7); /* As the label too. */
        memcpy(input.bytes + numbers[i], names, 8);
        assert_int_equal(clean_input(1000), EEG_INVALID);
        assert_names_no_one(err.message);
        assert_non_null(strstr(err.message, "'withheld'"));
    }
    buffer_free(&sound);
}

static void a_failed_write_is_reported(void **state)
{
    (void)state;
    input = edf_fixture_bytes(&named);
    struct deidentifier *stream = deidentify_begin(-1, EDF_DEFAULT_LIMITS, &arena);
    assert_int_equal(deidentify_feed(stream, input.bytes, input.length, &err), EEG_IO);
}

static void limits_gaps_and_events(void **state)
{
    (void)state;
    enum { RECORDS = EDF_MAX_GAPS + 2 };
    const char **annotations = ARENA_NEW(&arena, const char *, RECORDS);
    require(annotations, "out of memory");
    struct edf_fixture fixture = {.reserved = "EDF+D",
                                  .records = RECORDS - 1,
                                  .annotations = annotations,
                                  .signals = {{.label = "Cz", .count = 1}}};
    for (int i = 0; i < RECORDS; i++)
        annotations[i] = arena_format(&arena, "+%d||", 2 * i);
    assert_ok(clean(fixture), err);
    edf_reader_close(edf_fixture_open(&fixture));
    fixture.records++;
    assert_int_equal(clean(fixture), EEG_TOO_LARGE);
    assert_non_null(strstr(err.message, "gaps"));

    for (int i = 0; i < RECORDS; i++)
        annotations[i] = arena_format(&arena, "+%d||a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p|q|r|s|t|", i);
    assert_int_equal(clean(fixture), EEG_TOO_LARGE);
    assert_non_null(strstr(err.message, "annotations"));
}

/* Open `bytes` as the server and `inspect` would. Gives the duration, or -1 for a refusal. */
static int64_t read_through(const struct buffer *bytes, size_t *event_count)
{
    struct edf_reader *reader;
    if (edf_fixture_open_bytes(bytes, &reader, &err) != EEG_OK) return -1;
    const struct edf_info *info = edf_reader_info(reader);
    struct edf_events events;
    struct edf_warnings warnings = {0};
    bool sound = edf_reader_events(reader, &arena, &events, &warnings, &err) == EEG_OK;
    for (size_t signal = 0; sound && signal < info->signal_count; signal++) {
        struct edf_trace trace;
        assert_ok(edf_reader_read(reader, &signal, 1, 0, 12000000, &arena, &trace, &err), err);
    }
    int64_t duration = sound ? info->duration_us : -1;
    *event_count = events.count;
    edf_reader_close(reader);
    return duration;
}

static void reader_and_upload_agree_on_damaged_files(void **state)
{
    (void)state;
    struct edf_fixture fixture = named;
    fixture.signals[0].count = 4;
    static const char alphabet[] = "0123456789 +-.,e\x14\x15\xFF"; /* And its NUL. */
    struct rng rng = {1};
    int accepted = 0;
    for (int round = 0; round < 3000; round++) {
        input = edf_fixture_bytes(&fixture);
        for (int i = 0; i < 6; i++)
            input.bytes[rng_below(&rng, input.length)] = alphabet[rng_below(&rng, sizeof alphabet)];
        if (round % 8 == 0) input.length = rng_below(&rng, input.length);
        size_t events = 0;
        int64_t duration = read_through(&input, &events);
        assert_int_equal(clean_input(97) == EEG_OK, duration >= 0);
        if (duration >= 0) {
            accepted++;
            assert_int_equal(result.events.count, events);
            assert_int_equal(read_through(&copy, &events), duration);
            assert_int_equal(events, 0);
            /* Under any other label, the annotations are samples like the rest. */
            if (memmem(input.bytes, input.length, "EDF Annot", 9))
                assert_null(memmem(copy.bytes, copy.length, "Surname", 7));
        }
        release(NULL);
    }
    assert_in_range(accepted, 300, 2700);
}

int main(void)
{
    if (sodium_init() < 0) return EXIT_FAILURE;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_copy_is_the_file_that_never_named_anyone, release),
        cmocka_unit_test_teardown(hash_and_copy_do_not_depend_on_chunks, release),
        cmocka_unit_test_teardown(a_large_file_has_the_hash_of_its_copy, release),
        cmocka_unit_test_teardown(records_past_the_declared_count_are_dropped, release),
        cmocka_unit_test_teardown(a_conforming_file_still_conforms_and_stays_simulated, release),
        cmocka_unit_test_teardown(keeps_a_coarse_age, release),
        cmocka_unit_test_teardown(a_bad_header_is_refused_before_anything_is_written, release),
        cmocka_unit_test_teardown(reads_annotations_as_writers_bend_them, release),
        cmocka_unit_test_teardown(every_annotation_signal_is_read_and_blanked, release),
        cmocka_unit_test_teardown(no_refusal_quotes_a_shifted_or_misplaced_name, release),
        cmocka_unit_test_teardown(a_failed_write_is_reported, release),
        cmocka_unit_test_teardown(limits_gaps_and_events, release),
        cmocka_unit_test_teardown(reader_and_upload_agree_on_damaged_files, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
