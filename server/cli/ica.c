/* ica.c: `eegnet ica`, the independent components of a stretch of a file, as JSON. */
#include <getopt.h>
#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "cli/command.h"
#include "formats/ica_json.h"
#include "jobs/ica_runner.h"
#include "recording/edf_reader.h"
#include "recording/ica_window.h"

struct request {
    const char *path;
    double start, duration;
    struct ica_span span;
    int estimator;
    int backend;
};

static int parse_seconds(const char *option, const char *text, double *seconds)
{
    if (!text_to_double(text, seconds) || fabs(*seconds) > MAX_SECONDS)
        return command_misused(&ica_command, "%s takes seconds, such as 2.5, not '%s'.", option,
                               text);
    return EXIT_SUCCESS;
}

static int parse_option(int letter, char **argv, struct request *request)
{
    switch (letter) {
    case 's':
        return parse_seconds("--start", optarg, &request->start);
    case 'd':
        request->span.to_end = false;
        return parse_seconds("--duration", optarg, &request->duration);
    case 'e':
        return command_choice(&ica_command, "estimator", optarg, ica_estimator_names,
                              ICA_ESTIMATOR_COUNT, &request->estimator);
    case 'b':
        return command_choice(&ica_command, "back end", optarg, ica_backend_choice_names,
                              ICA_BACKEND_CHOICE_COUNT, &request->backend);
    case 'u':
        request->span.unfiltered = true;
        return EXIT_SUCCESS;
    default:
        return command_bad_option(&ica_command, letter, argv);
    }
}

static int parse_arguments(int argc, char **argv, struct request *request)
{
    static const struct option options[] = {
        {"start", required_argument, NULL, 's'},     {"duration", required_argument, NULL, 'd'},
        {"estimator", required_argument, NULL, 'e'}, {"backend", required_argument, NULL, 'b'},
        {"unfiltered", no_argument, NULL, 'u'},      {0},
    };
    for (int letter; (letter = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        int exit_status = parse_option(letter, argv, request);
        if (exit_status != EXIT_SUCCESS) return exit_status;
    }
    if (optind != argc - 1) return command_misused(&ica_command, "name one EDF or BDF file.");
    request->path = argv[optind];
    request->span.start_us = seconds_to_us(request->start);
    request->span.duration_us = span_to_us(request->start, request->duration);
    return EXIT_SUCCESS;
}

static enum eeg_status decompose_file(const struct request *request, struct buffer *out,
                                      struct eeg_error *err)
{
    struct arena arena = {0};
    struct edf_reader *reader = NULL;
    struct ica_window window;
    struct ica_result result;
    struct ica_runner *runner = ica_runner_create(&(struct ica_runner_options){.single_use = true});
    enum eeg_status status =
        runner ? edf_reader_open(request->path, &reader, err) : EEG_FAIL_MEMORY(err);
    if (status == EEG_OK) status = ica_window_read(reader, &request->span, &arena, &window, err);
    if (status == EEG_OK)
        status = ica_runner_run(runner, &window.input, request->estimator, request->backend, &arena,
                                &result, err);
    if (status == EEG_OK) ica_to_json(&window, &result, out);
    ica_runner_destroy(runner);
    edf_reader_close(reader);
    arena_free(&arena);
    return status;
}

static int run(int argc, char **argv)
{
    struct request request = {
        .span = {.to_end = true, .max_duration_us = ICA_DEFAULT_MAX_SECONDS * US_PER_SECOND},
        .estimator = ICA_ALL_PAIRS,
        .backend = ICA_BACKEND_AUTO,
    };
    int exit_status = parse_arguments(argc, argv, &request);
    if (exit_status != EXIT_SUCCESS) return exit_status;

    struct buffer out = {0};
    struct eeg_error err;
    if (decompose_file(&request, &out, &err) != EEG_OK) return command_failed(&err);
    return command_print(&out);
}

const struct command ica_command = {
    .name = "ica",
    .summary = "Print the independent components of a stretch of a recording, as JSON",
    .usage = "FILE [OPTIONS]\n"
             "  --start S      seconds from the first sample (default 0)\n"
             "  --duration S   seconds, at most 120 (default: as long as possible)\n"
             "  --estimator E  all_pairs (default) or neighbours\n"
             "  --backend B    auto (default), cpu or opencl\n"
             "  --unfiltered   leave out the 1-70 Hz filter",
    .run = run,
};
