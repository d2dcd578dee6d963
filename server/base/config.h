/* config.h: the server's settings. config.example.ini explains each. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

enum { CONFIG_TEXT_SIZE = 1024 };

struct config {
    char listen[CONFIG_TEXT_SIZE];
    char data[CONFIG_TEXT_SIZE];
    char ica_backend[CONFIG_TEXT_SIZE];
    char opencl_device[CONFIG_TEXT_SIZE];
    int64_t opencl_seconds;
    int64_t compute_threads;
    int64_t sign_in_hours;
    int64_t link_days;
    int64_t ica_max_seconds;
    int64_t ica_cache_mib;
    int64_t job_workers;
    int64_t job_queue;
    int64_t job_tries;
    int64_t job_silent_seconds;
    int64_t job_low_priority; /* 0 or 1 */
    int64_t upload_mib;
    int64_t signals;
    int64_t recording_days;
    int64_t annotations;
    int64_t table_mib;
    int64_t table_rows;
    int64_t signal_samples;
    int64_t mark_seconds;
    int64_t secure_cookie; /* 0 or 1 */
};

void config_defaults(struct config *config);

/* Change one setting. An unknown name or a bad value is EEG_INVALID. */
enum eeg_status config_set(struct config *config, const char *section, const char *key,
                           const char *value, struct eeg_error *err);

/* Apply an INI file on top of `config`. The error names the line. */
enum eeg_status config_load(struct config *config, const char *path, struct eeg_error *err);
