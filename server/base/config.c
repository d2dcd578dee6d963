#include "base/config.h"

#include <ini.h>
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "base/text_file.h"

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
    {"sign_in", "link_days", "14", WHOLE, AT(link_days), 1, 365},
    {"sign_in", "secure_cookie", "no", SWITCH, AT(secure_cookie), 0, 0},
    {"ica", "backend", "auto", TEXT, AT(ica_backend), 0, 0},
    {"ica", "max_seconds", "120", WHOLE, AT(ica_max_seconds), 1, 3600},
    {"ica", "cache_mib", "64", WHOLE, AT(ica_cache_mib), 0, 2048},
    {"opencl", "device", "any", TEXT, AT(opencl_device), 0, 0},
    {"opencl", "silent_seconds", "30", WHOLE, AT(opencl_seconds), 1, 3600},
    {"jobs", "workers", "0", WHOLE, AT(job_workers), 0, 256},
    {"jobs", "queue", "10000", WHOLE, AT(job_queue), 1, 100000},
    {"jobs", "tries", "3", WHOLE, AT(job_tries), 1, 100},
    {"jobs", "silent_seconds", "300", WHOLE, AT(job_silent_seconds), 1, 86400},
    {"jobs", "low_priority", "yes", SWITCH, AT(job_low_priority), 0, 0},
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

enum { MAX_FILE_BYTES = 1 << 20 };

struct loader {
    struct config *config;
    char *rest;  /* The lines still to come. */
    char *value; /* What follows the key on this line. */
    int line;
    bool failed;
    struct eeg_error fault;
};

/* inih cuts long lines short, joins indented ones to the line before and knows no quotes, so it
 * gets to see only sections and keys. */
static char *next_line(char *out, int size, void *context)
{
    struct loader *loader = context;
    if (loader->failed || !loader->rest[0]) return NULL;
    char *line = loader->rest, *end = line + strcspn(line, "\r\n");
    loader->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
    loader->line++;
    *end = '\0';
    line = text_trim(line);
    if (line[0] == ';' || line[0] == '#') line[0] = '\0';
    char *sign = line[0] == '[' ? NULL : strpbrk(line, "=:");
    if (sign) {
        *sign = '\0';
        loader->value = sign + 1;
    }
    (void)snprintf(out, (size_t)size, "%.*s%s", size - 3, text_trim(line), sign ? "=" : "");
    return out;
}

/* The value without the spaces or quotes round it and the comment after it. NULL where a quote is
 * left open, or more than a comment follows it. */
static const char *bare_value(char *text)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}, {"\u201E", "\u201C"}};
    text = text_trim(text);
    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        if (strncmp(text, quotes[i][0], strlen(quotes[i][0])) != 0) continue;
        text += strlen(quotes[i][0]);
        char *close = strstr(text, quotes[i][1]);
        if (!close) return NULL;
        *close = '\0';
        return strchr(";#", *text_trim(close + strlen(quotes[i][1]))) ? text : NULL;
    }
    for (char *at = text; *at; at++) {
        bool opens_comment = at[0] == ';' || (at[0] == '#' && (at[1] == ' ' || at[1] == '\0'));
        if (!opens_comment || (at > text && at[-1] != ' ' && at[-1] != '\t')) continue;
        *at = '\0';
        break;
    }
    return text_trim(text);
}

static int take_setting(void *context, const char *section, const char *key, const char *unused)
{
    (void)unused;
    struct loader *loader = context;
    char name[64];
    (void)snprintf(name, sizeof name, "%s", section);
    const char *value = loader->value ? bare_value(loader->value) : "";
    loader->value = NULL;
    if (!value)
        eeg_error_set(&loader->fault, EEG_INVALID, "bad_setting",
                      "The quotes must enclose the whole value of '%s'.", key);
    loader->failed =
        !value || config_set(loader->config, text_trim(name), key, value, &loader->fault) != EEG_OK;
    return !loader->failed;
}

static enum eeg_status load_bytes(struct arena *arena, struct config *config, const char *path,
                                  const struct buffer *content, struct eeg_error *err)
{
    struct loader loader = {.config = config};
    if (content->length > MAX_FILE_BYTES)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting", "%s is over 1 MiB long.", path);
    enum eeg_status status =
        text_file_decode(arena, content->bytes, content->length, &loader.rest, &loader.fault);
    if (status != EEG_OK)
        return EEG_FAIL(err, status, "bad_setting", "%s: %s", path, loader.fault.message);
    int bad_line = ini_parse_stream(next_line, &loader, take_setting, &loader);
    if (bad_line != 0 && (!loader.failed || bad_line < loader.line))
        return EEG_FAIL(err, EEG_INVALID, "bad_setting",
                        "%s, line %d: expected [section] or key = value.", path, bad_line);
    if (loader.failed)
        return EEG_FAIL(err, EEG_INVALID, "bad_setting", "%s, line %d: %s", path, loader.line,
                        loader.fault.message);
    return EEG_OK;
}

enum eeg_status config_load(struct config *config, const char *path, struct eeg_error *err)
{
    struct arena arena = {0};
    struct buffer content = {0};
    enum eeg_status status = text_file_read(path, MAX_FILE_BYTES, &content, err);
    if (status == EEG_OK) status = load_bytes(&arena, config, path, &content, err);
    buffer_free(&content);
    arena_free(&arena);
    return status;
}
