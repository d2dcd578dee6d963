#include <edflib.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "recording/edf_writer.h"
#include "support/unit.h"

static char folder[] = "/tmp/eegnet-test-XXXXXX", path[64];

static const struct edf_output_signal signals[] = {{"Cz", "uV", 100, 4}, {"ECG", "mV", 5, 1}};

/* `context` counts the seconds; a NaN there spoils the samples. */
static void ramp(void *context, float *samples)
{
    float *second = context;
    memcpy(samples, (float[]){*second, -12.5F, 1e9F, -INFINITY, *second / 10}, 5 * sizeof(float));
    ++*second;
}

static enum eeg_status write_ramp(const char *equipment, float first, struct eeg_error *err)
{
    return edf_write(path, &(struct edf_output){equipment, signals, 2, 12}, ramp, &first, err);
}

static void expect_ramp_in_file(void)
{
    static struct edf_hdr_struct header;
    double eeg[48], ecg[12];
    assert_int_equal(edfopen_file_readonly(path, &header, EDFLIB_READ_ALL_ANNOTATIONS), 0);
    assert_int_equal(header.filetype, EDFLIB_FILETYPE_EDFPLUS);
    assert_int_equal(header.annotations_in_file, 0);
    assert_string_equal(header.equipment, "ramp");
    assert_int_equal(edfread_physical_samples(header.handle, 0, 48, eeg), 48);
    assert_int_equal(edfread_physical_samples(header.handle, 1, 12, ecg), 12);
    edfclose_file(header.handle);
    for (size_t second = 0; second < 12; second++) {
        const double expected[] = {(double)second, -12.5, 100, -100};
        for (size_t i = 0; i < 4; i++)
            assert_near(eeg[4 * second + i], expected[i], 50.0 / 32767);
        assert_near(ecg[second], (double)second / 10, 2.6 / 32767);
    }
}

static void edflib_reads_back_the_samples(void **state)
{
    (void)state;
    struct eeg_error err;
    assert_ok(write_ramp("ramp", 0, &err), err);
    expect_ramp_in_file();
}

static void a_failure_leaves_the_old_file_and_no_other(void **state)
{
    (void)state;
    struct eeg_error err;
    assert_ok(write_ramp("ramp", 0, &err), err);
    assert_int_equal(write_ramp("ramp", NAN, &err), EEG_INVALID);
    assert_int_equal(write_ramp("rämp", 1, &err), EEG_INVALID);

    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1100, before.rlim_max}), 0);
    enum eeg_status status = write_ramp("ramp", 1, &err);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);
    assert_int_equal(status, EEG_IO);

    expect_ramp_in_file();
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0);
}

static int make_folder(void **state)
{
    (void)state;
    return !mkdtemp(folder) || snprintf(path, sizeof path, "%s/out.edf", folder) < 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edflib_reads_back_the_samples),
        cmocka_unit_test(a_failure_leaves_the_old_file_and_no_other),
    };
    return cmocka_run_group_tests(tests, make_folder, NULL);
}
