#include "base/config.h"

#include <errno.h>
#include <ini.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

static const struct setting {
    const char *section, *key, *initial;
    enum { TEXT, WHOLE, SWITCH } type;
    size_t offset;
    int64_t least, most;
} settings[] = {
#define AT(member) offsetof(struct config, member)
    {"server", "listen", "127.0.0.1:8080", TEXT, AT(listen), 0, 0},
    {"server", "data", "data", TEXT, AT(data), 0, 0},
    {"server", "compute_threads", "0", WHOLE, AT(compute_threads), 0, 256},
    {"sign_in", "hours", "12", WHOLE, AT(sign_in_hours), 1, 8760},
    {"sign_in", "secure_cookie", "no", SWITCH, AT(secure_cookie), 0, 0},
    {"ica", "backend", "auto", TEXT, AT(ica_backend), 0, 0},
    {"ica", "max_seconds", "120", WHOLE, AT(ica_max_seconds), 1, 3600},
    {"limits", "upload_mib", "65536", WHOLE, AT(upload_mib), 1, 1 << 24},
    {"limits", "signals", "2048", WHOLE, AT(signals), 1, 9999},
    {"limits", "recording_days", "366", WHOLE, AT(recording_days), 1, 3660},
    {"limits", "annotations", "200000", WHOLE, AT(annotations), 1, 10000000},
    {"limits", "table_mib", "64", WHOLE, AT(table_mib), 1, 1024},
    {"limits", "table_rows", "4000000", WHOLE, AT(table_rows), 1, 100000000},
    {"limits", "signal_samples", "16000000", WHOLE, AT(signal_samples), 1000, 1 << 28},
    {"limits", "mark_seconds", "3600", WHOLE, AT(mark_seconds), 1, 86400},
#undef AT
};

static enum eeg_status apply(struct config *config, const struct setting *setting,
                             const char *value, struct eeg_error *err)
{
    static const char *const switches[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    void *member = (char *)config + setting->offset;
    int64_t *number = member;
    switch (setting->type) {
    case TEXT:
        if (value[0] == '\0' || strlen(value) >= CONFIG_TEXT_SIZE)
            return EEG_FAIL(err, EEG_INVALID, "bad_setting", "'%s' needs 1 to %d characters.",
                            setting->key, CONFIG_TEXT_SIZE - 1);
        memset(member, 0, CONFIG_TEXT_SIZE);
        memcpy(member, value, strlen(value) + 1);
        return EEG_OK;
    case WHOLE:
        if (text_to_int(value, number) && *number >= setting->least && *number <= setting->most)
            return EEG_OK;
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "'%s' must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'.",
                        setting->key, setting->least, setting->most, value);
    case SWITCH:
        for (size_t i = 0; i < COUNT_OF(switches); i++) {
            if (strcasecmp(value, switches[i]) != 0) continue;
            *number = (int64_t)(i % 2);
            return EEG_OK;
        }
    }
    return EEG_FAIL(err, EEG_INVALID, "bad_setting", "'%s' must be yes or no, not '%s'.",
                    setting->key, value);
}

void config_defaults(struct config *config)
{
    struct eeg_error err;
    memset(config, 0, sizeof *config);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (apply(config, &settings[i], settings[i].initial, &err) != EEG_OK) abort();
}

enum eeg_status config_set(struct config *config, const char *section, const char *key,
                           const char *value, struct eeg_error *err)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (strcasecmp(section, settings[i].section) == 0 && strcasecmp(key, settings[i].key) == 0)
            return apply(config, &settings[i], value, err);
    return EEG_FAIL(err, EEG_INVALID, "bad_setting", "There is no setting '%s' in [%s].", key,
                    section);
}

struct loader {
    struct config *config;
    FILE *file;
    int line;
    bool failed;
    struct eeg_error fault;
};

/* Left to itself, inih cuts long lines short and joins indented ones to the line before. */
static char *next_line(char *line, int size, void *context)
{
    struct loader *loader = context;
    if (loader->failed || !fgets(line, size, loader->file)) return NULL;
    loader->line++;
    if (!strchr(line, '\n') && !feof(loader->file)) {
        eeg_error_set(&loader->fault, EEG_INVALID, "bad_setting",
                      "The line is over %d bytes long, or is not UTF-8 text.", size - 2);
        loader->failed = true;
        return NULL;
    }
    size_t indent = strspn(line, " \t");
    return memmove(line, line + indent, strlen(line + indent) + 1);
}

static int take_setting(void *context, const char *section, const char *key, const char *value)
{
    struct loader *loader = context;
    loader->failed = config_set(loader->config, section, key, value, &loader->fault) != EEG_OK;
    return !loader->failed;
}

enum eeg_status config_load(struct config *config, const char *path, struct eeg_error *err)
{
    struct loader loader = {.config = config, .file = fopen(path, "re")};
    if (!loader.file)
        return EEG_FAIL(err, EEG_IO, "io", "Cannot open %s: %s.", path, strerror(errno));
    int bad_line = ini_parse_stream(next_line, &loader, take_setting, &loader);
    bool unreadable = ferror(loader.file);
    (void)fclose(loader.file);
    if (unreadable) return EEG_FAIL(err, EEG_IO, "io", "Cannot read %s.", path);
    if (loader.failed)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting", "%s, line %d: %s", path, loader.line,
                        loader.fault.message);
    if (bad_line != 0)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "%s, line %d: expected [section] or key = value.", path, bad_line);
    return EEG_OK;
}
