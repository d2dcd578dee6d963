#include "support/unit.h"

#include <stdio.h>
#include <string.h>
#include <uchar.h>
#include <unistd.h>

#include "base/config.h"

static enum eeg_status load_bytes(const char *bytes, size_t length, struct config *config,
                                  struct eeg_error *err)
{
    char path[] = "/tmp/eegnet-config-XXXXXX";
    int fd = mkstemp(path);
    require(fd >= 0 && write(fd, bytes, length) == (ssize_t)length, "cannot write");
    close(fd);
    config_defaults(config);
    enum eeg_status status = config_load(config, path, err);
    unlink(path);
    return status;
}

static enum eeg_status load_text(const char *text, struct config *config, struct eeg_error *err)
{
    return load_bytes(text, strlen(text), config, err);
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

static void a_value_may_be_quoted_long_or_in_any_encoding(void **state)
{
    (void)state;
    char long_value[900], long_lines[3000];
    (void)snprintf(long_value, sizeof long_value, "%0800d", 1);
    (void)snprintf(long_lines, sizeof long_lines, "; %02000d\n[server]\ndata=%s", 1, long_value);
    const char *const cases[][2] = {
        {"[ server ]\rdata = \"a ;b \" ; why\r", "a ;b "},
        {"[server]\ndata = \x93\xE9tude\x94\xA0\n", "étude"},
        {"[server]\ndata : 'C:\\my study' # why\n", "C:\\my study"},
        {"[server]\ndata\u00A0= study #2;b # why\n", "study #2;b"},
        {long_lines, long_value},
    };
    struct config config;
    struct eeg_error err;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        assert_ok(load_text(cases[i][0], &config, &err), err);
        assert_string_equal(config.data, cases[i][1]);
    }
    static const char16_t wide[] = u"\uFEFF[server]\r\ndata = étude\r\n";
    for (size_t skipped = 0; skipped < 2; skipped++) {
        size_t length = sizeof wide - (1 + skipped) * sizeof *wide;
        assert_ok(load_bytes((const char *)(wide + skipped), length, &config, &err), err);
        assert_string_equal(config.data, "étude");
    }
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
        {"[server]\ndata = \"a\n", "line 2: The quotes must enclose"},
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
        cmocka_unit_test(a_value_may_be_quoted_long_or_in_any_encoding),
        cmocka_unit_test(a_fault_is_named_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
