/* The format's public test files, after de-identification, against what another reader found in
 * the originals. Skipped where the data are absent, except in CI. */
#include <edflib.h>
#include <glob.h>
#include <jansson.h>
#include <sodium.h>
#include <string.h>
#include <unistd.h>

#include "recording/edf_units.h"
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

/* EDFlib clips a sample that lies outside the header's range. We keep it, as expected.json does.
 * Gives whether there was any; no other difference passes. */
static bool compare_signal(const char *path, const struct edf_reader *reader,
                           const struct edf_hdr_struct *header, size_t signal)
{
    struct arena arena = {0};
    struct edf_trace ours;
    struct eeg_error err;
    assert_ok(edf_reader_read(reader, &signal, 1, 0, INT64_MAX, &arena, &ours, &err), err);
    const struct edf_param_struct *fields = &header->signalparam[signal];
    assert_int_equal(ours.count, fields->smp_in_file);
    double *theirs = ARENA_NEW(&arena, double, ours.count);
    require(theirs, "out of memory");
    assert_int_equal(edfread_physical_samples(header->handle, (int)signal, (int)ours.count, theirs),
                     ours.count);
    double scale = edf_microvolts_in(fields->physdimension);
    if (scale == 0) scale = 1;
    double step = edf_reader_info(reader)->signals[signal].step;
    double low = scale * fmin(fields->phys_min, fields->phys_max);
    double high = scale * fmax(fields->phys_min, fields->phys_max);
    bool clipped = false;
    for (size_t i = 0; i < ours.count; i++) {
        double value = theirs[i] * scale, sample = ours.samples[i];
        double tolerance = 1e-7 * fabs(value) + 1e-6 * step; /* Ours is a float. */
        if (fabs(sample - value) <= tolerance) continue;
        clipped = true;
        require(fabs(fmin(fmax(sample, low), high) - value) <= tolerance,
                "%s, signal %zu, sample %zu: %.9g, not %.9g", path, signal, i, sample, value);
    }
    arena_free(&arena);
    return clipped;
}

static void every_sample_equals_that_of_edflib(void **state)
{
    (void)state;
    if (access(FOLDER, F_OK) != 0 && !getenv("CI")) skip();
    static struct edf_hdr_struct header;
    glob_t files;
    assert_int_equal(
        glob(FOLDER "../{formats,recordings/*,planted/*}/*.[eb]df", GLOB_BRACE, NULL, &files), 0);
    size_t compared = 0;
    for (char **path = files.gl_pathv; *path; path++) {
        if (edfopen_file_readonly(*path, &header, EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0) continue;
        struct edf_reader *reader;
        struct eeg_error err;
        assert_ok(edf_reader_open(*path, &reader, &err), err);
        /* In a file that is not marked as EDF+, EDFlib takes the annotations for a last signal. */
        size_t count = edf_reader_info(reader)->signal_count;
        assert_true((int)count == header.edfsignals ||
                    strstr(header.signalparam[count].label, "Annotations"));
        bool clipped = false;
        for (size_t signal = 0; signal < count; signal++)
            clipped |= compare_signal(*path, reader, &header, signal);
        if (clipped) print_message("# EDFlib clips samples of %s\n", strrchr(*path, '/') + 1);
        edf_reader_close(reader);
        edfclose_file(header.handle);
        compared++;
    }
    print_message("# EDFlib opens %zu of %zu files\n", compared, files.gl_pathc);
    assert_true(compared > files.gl_pathc / 2);
    globfree(&files);
}

int main(void)
{
    if (sodium_init() < 0) return EXIT_FAILURE;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cleaned_public_files_give_the_expected_samples),
        cmocka_unit_test(every_sample_equals_that_of_edflib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
