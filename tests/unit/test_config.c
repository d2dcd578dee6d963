#include "support/unit.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/config.h"

static enum eeg_status load_text(const char *text, struct config *config, struct eeg_error *err)
{
    char path[] = "/tmp/eegnet-config-XXXXXX";
    int fd = mkstemp(path);
    require(fd >= 0 && write(fd, text, strlen(text)) == (ssize_t)strlen(text), "cannot write");
    close(fd);
    config_defaults(config);
    enum eeg_status status = config_load(config, path, err);
    unlink(path);
    return status;
}

static void the_example_gives_every_setting_its_default(void **state)
{
    (void)state;
    struct config defaults, loaded;
    struct eeg_error err;
    config_defaults(&defaults);
    memset(&loaded, 0x55, sizeof loaded); /* Whatever the example leaves out stays like this. */
    assert_ok(config_load(&loaded, "config.example.ini", &err), err);
    assert_memory_equal(&loaded, &defaults, sizeof loaded);
}

static void a_file_from_a_windows_editor_reads_the_same(void **state)
{
    (void)state;
    struct config config;
    struct eeg_error err;
    assert_ok(load_text("\xEF\xBB\xBF[Server]\r\n  Data = my study \r\n  listen=[::1]:9 ; local\r\n"
                        "\r\n[sign_in]\r\n\tsecure_cookie = Yes",
                        &config, &err),
              err);
    assert_string_equal(config.data, "my study");
    assert_string_equal(config.listen, "[::1]:9");
    assert_int_equal(config.secure_cookie, 1);
}

static void a_fault_is_named_with_its_line(void **state)
{
    (void)state;
    char long_line[5000];
    (void)snprintf(long_line, sizeof long_line, "[server]\ndata = %04000d\n", 1);
    const char *const cases[][2] = {
        {"[server]\n\nlisen = x\n", "line 3: There is no setting 'lisen' in [server]"},
        {"[sign_in]\nhours = 0\n", "line 2: 'hours' must be a whole number from 1"},
        {"[sign_in]\nsecure_cookie = maybe\n", "line 2: 'secure_cookie' must be yes or no"},
        {"[server]\nlisten\n", "line 2: expected"},
        {long_line, "line 2: 'data' needs 1 to 1023 characters"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct config config;
        struct eeg_error err;
        assert_int_equal(load_text(cases[i][0], &config, &err), EEG_INVALID);
        require(strstr(err.message, cases[i][1]), "%s", err.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_gives_every_setting_its_default),
        cmocka_unit_test(a_file_from_a_windows_editor_reads_the_same),
        cmocka_unit_test(a_fault_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
