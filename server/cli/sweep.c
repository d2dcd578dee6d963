/* sweep.c: `eegnet sweep`, the events that the multi-window sweep finds in a file. */
#include <getopt.h>
#include <math.h>
#include <stdlib.h>

#include "base/team.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/sweep_file.h"

enum { MAX_THREADS = 256 };

/* The settings' options come first, in the order of `given`. */
enum { SETTING_COUNT = 5, PRESET = SETTING_COUNT, BACKEND, THREADS };
static const struct option options[] = {
    {"min-window", required_argument, NULL, 0},
    {"max-window", required_argument, NULL, 1},
    {"growth", required_argument, NULL, 2},
    {"overlap", required_argument, NULL, 3},
    {"min-score", required_argument, NULL, 4},
    {"preset", required_argument, NULL, PRESET},
    {"backend", required_argument, NULL, BACKEND},
    {"threads", required_argument, NULL, THREADS},
    {0},
};

struct arguments {
    double given[SETTING_COUNT]; /* NaN for the preset's. */
    int preset, backend;
    double threads;
};

static int parse_option(int option, char **argv, struct arguments *arguments)
{
    if (option == PRESET)
        return command_choice(&sweep_command, "preset", optarg, sweep_preset_names,
                              SWEEP_PRESET_COUNT, &arguments->preset);
    if (option == BACKEND)
        return command_choice(&sweep_command, "back end", optarg, ica_backend_choice_names,
                              ICA_BACKEND_CHOICE_COUNT, &arguments->backend);
    if (option == THREADS) {
        double *count = &arguments->threads;
        if (text_to_double(optarg, count) && *count >= 1 && *count <= MAX_THREADS &&
            *count == floor(*count))
            return EXIT_SUCCESS;
        return command_misused(&sweep_command, "--threads takes 1 to %d, not '%s'.", MAX_THREADS,
                               optarg);
    }
    if (option >= SETTING_COUNT) return command_bad_option(&sweep_command, option, argv);
    if (text_to_double(optarg, &arguments->given[option])) return EXIT_SUCCESS;
    return command_misused(&sweep_command, "--%s takes a number, such as 0.5, not '%s'.",
                           options[option].name, optarg);
}

static int run(int argc, char **argv)
{
    struct arguments arguments = {{NAN, NAN, NAN, NAN, NAN},
                                  SWEEP_PUBLISHED,
                                  ICA_BACKEND_AUTO,
                                  fmin((double)core_count(), MAX_THREADS)};
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        int exit_status = parse_option(option, argv, &arguments);
        if (exit_status != EXIT_SUCCESS) return exit_status;
    }
    if (optind != argc - 1) return command_misused(&sweep_command, "name one EDF or BDF file.");

    struct sweep_settings settings = sweep_presets[arguments.preset];
    double *places[SETTING_COUNT] = {&settings.min_window, &settings.max_window, &settings.growth,
                                     &settings.overlap, &settings.min_score};
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (!isnan(arguments.given[i])) *places[i] = arguments.given[i];
    struct eeg_error err;
    if (sweep_settings_check(&settings, &err) != EEG_OK)
        return command_misused(&sweep_command, "%s", err.message);
    if (sweep_file(argv[optind], &settings, arguments.backend, (size_t)arguments.threads, &err) !=
        EEG_OK)
        return command_failed(&err);
    return EXIT_SUCCESS;
}

const struct command sweep_command = {
    .name = "sweep",
    .summary = "Print the events that ICA finds in windows of many lengths, as BIDS events",
    .usage = "FILE [OPTIONS]\n"
             "  --preset P       published (default), quick or sliding; the next five change it\n"
             "  --min-window S   the shortest window, in seconds (published: 0.5)\n"
             "  --max-window S   no window is longer (12)\n"
             "  --growth G       each length is 1 + G times the one before (0.2)\n"
             "  --overlap O      the share of a window that the next one covers too (0.5)\n"
             "  --min-score N    leave out weaker events; 0 keeps blinks and muscle too (6.25)\n"
             "  --backend B      auto (default), cpu or opencl\n"
             "  --threads N      default: one for each core",
    .run = run,
};
