/* The format's public test files, after de-identification, against what another reader found in
 * the originals. Skipped where the data are absent, except in CI. */
#include <jansson.h>
#include <sodium.h>
#include <unistd.h>

#include "recording/edflib_check.h"
#include "support/edf_fixture.h"
#include "support/unit.h"

#define FOLDER "../shared/data/formats/"

static void check_samples(const struct edf_reader *reader, const json_t *expected)
{
    float samples[5];
    struct edf_trace trace = {.signal =
                                  (size_t)json_integer_value(json_object_get(expected, "index")),
                              .count = 5,
                              .samples = samples};
    struct eeg_error err;
    assert_ok(edf_reader_fill(reader, &trace, 1, &err), err);
    for (size_t i = 0; i < trace.count; i++) {
        double value = json_number_value(json_array_get(json_object_get(expected, "first"), i));
        assert_near(samples[i], value, 1e-6 * fabs(value) + 1e-9); /* It has seven digits. */
    }
}

static void check_file(const char *path, const json_t *expected, struct arena *arena)
{
    struct buffer input = edf_fixture_load(path), copy;
    struct deidentified result;
    struct eeg_error err;
    enum eeg_status status = edf_fixture_clean(&input, 65536, arena, &result, &copy, &err);
    bool refuse = json_object_get(expected, "refuse");
    require(status == (refuse ? EEG_INVALID : EEG_OK), "%s gives status %d", path, status);
    if (!refuse) {
        struct memory_file file = memory_file_with(copy.bytes, copy.length);
        struct edf_reader *reader;
        assert_ok(edf_reader_open(file.path, &reader, &err), err);
        assert_near((double)edf_reader_info(reader)->duration_us / 1e6,
                    json_number_value(json_object_get(expected, "duration")), 0);
        assert_int_equal(result.events.count,
                         json_integer_value(json_object_get(expected, "events")));
        const json_t *signals = json_object_get(expected, "samples");
        for (size_t i = 0; i < json_array_size(signals); i++)
            check_samples(reader, json_array_get(signals, i));
        if (edflib_check(path, &err) == EEG_OK) assert_ok(edflib_check(file.path, &err), err);
        edf_reader_close(reader);
        close(file.fd);
    }
    buffer_free(&input);
    buffer_free(&copy);
}

static void cleaned_public_files_give_the_expected_samples(void **state)
{
    (void)state;
    if (access(FOLDER, F_OK) != 0 && !getenv("CI")) skip();
    json_t *files = json_load_file(FOLDER "expected.json", 0, NULL);
    assert_true(json_object_size(files) > 0);
    for (void *at = json_object_iter(files); at; at = json_object_iter_next(files, at)) {
        struct arena arena = {0};
        const char *path = arena_format(&arena, FOLDER "%s", json_object_iter_key(at));
        check_file(path, json_object_iter_value(at), &arena);
        arena_free(&arena);
    }
    json_decref(files);
}

int main(void)
{
    if (sodium_init() < 0) return EXIT_FAILURE;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cleaned_public_files_give_the_expected_samples),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
