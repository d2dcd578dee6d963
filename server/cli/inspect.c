/* inspect.c: prints what a recording holds. */
#include <getopt.h>

#include "cli/command.h"
#include "formats/json.h"
#include "formats/recording_json.h"
#include "recording/edflib_check.h"
#include "study/uploads.h"

static enum eeg_status describe(const struct edf_reader *reader, const char *path,
                                struct arena *arena, struct buffer *output, struct eeg_error *err)
{
    struct edf_events events;
    struct edf_warnings warnings = edf_reader_info(reader)->warnings;
    EEG_TRY(edf_reader_events(reader, arena, &events, &warnings, err));
    enum eeg_status verdict = edflib_check(path, err);
    if (verdict != EEG_OK && verdict != EEG_INVALID) return verdict;

    json_t *list = json_array();
    for (size_t i = 0; i < events.count; i++)
        list = json_push(list, recording_event_to_json(&events.items[i]));
    json_t *recording = recording_to_json(reader);
    recording = json_put(recording, "warnings", recording_warnings_to_json(&warnings));
    recording = json_put(recording, "events", list);
    recording = json_put(recording, "conforms", json_boolean(verdict == EEG_OK));
    json_to_buffer(recording, output);
    json_decref(recording);
    return EEG_OK;
}

static int run_inspect(int argc, char **argv)
{
    static const struct option options[] = {{"config", required_argument, NULL, 'c'}, {0}};
    struct config config;
    struct eeg_error err;
    config_defaults(&config);
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option != 'c') return command_bad_option(&inspect_command, option, argv);
        if (config_load(&config, optarg, &err) != EEG_OK) return command_failed(&err);
    }
    if (argc - optind != 1) return command_misused(&inspect_command, "Name one file.");
    const char *path = argv[optind];
    struct edf_reader *reader;
    struct arena arena = {0};
    struct buffer output = {0};
    enum eeg_status status = edf_reader_open_within(path, upload_limits(&config), &reader, &err);
    if (status == EEG_OK) status = describe(reader, path, &arena, &output, &err);
    edf_reader_close(reader);
    arena_free(&arena);
    return status == EEG_OK ? command_print(&output) : command_failed(&err);
}

const struct command inspect_command = {
    .name = "inspect",
    .summary = "Describe an EDF or BDF file as JSON",
    .usage = "FILE [--config FILE]\n\n"
             "Prints the file's duration, channels, gaps, warnings and events, and whether it\n"
             "conforms to the format strictly enough for EDFlib to open it.\n\n"
             "  --config  Settings whose limits apply, as in config.example.ini",
    .run = run_inspect,
};
