/* eegnet simulate: a simulated recording, and beside it the list of what was planted. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "cli/command.h"
#include "recording/simulator.h"

static size_t without_suffix(const char *text, size_t length, const char *suffix)
{
    size_t cut = strlen(suffix);
    return length >= cut && strncasecmp(text + length - cut, suffix, cut) == 0 ? length - cut
                                                                               : length;
}

/* NAME_events.tsv, for NAME.edf or NAME_eeg.edf. */
static const char *events_path(struct arena *arena, const char *recording)
{
    size_t length = without_suffix(recording, strlen(recording), ".edf");
    length = without_suffix(recording, length, "_eeg");
    return arena_format(arena, "%.*s_events.tsv", (int)length, recording);
}

static bool print_events(FILE *file, const struct planted_events *planted, bool all_kinds)
{
    static const char *const kinds[] = {
        [PLANTED_SPIKE_WAVE] = "epileptiform",
        [PLANTED_SHARP_TRANSIENT] = "wicket",
        [PLANTED_BLINK] = "blink",
        [PLANTED_MUSCLE] = "muscle",
    };
    if (fputs("onset\tduration\ttrial_type\tchannel\n", file) < 0) return false;
    for (size_t i = 0; i < planted->count; i++) {
        const struct planted_event *event = &planted->events[i];
        if (!all_kinds && event->kind != PLANTED_SPIKE_WAVE) continue;
        if (fprintf(file, "%.6f\t%.6f\t%s\t%s\n", (double)event->start_us / 1e6,
                    (double)event->duration_us / 1e6, kinds[event->kind], event->channel) < 0)
            return false;
    }
    return true;
}

static enum eeg_status write_files(struct arena *arena, const char *path,
                                   const struct simulation_options *options, bool all_kinds,
                                   struct eeg_error *err)
{
    const char *list = events_path(arena, path);
    if (!list) return EEG_FAIL_MEMORY(err);
    struct planted_events planted;
    EEG_TRY(simulate_recording(arena, path, options, &planted, err));
    FILE *file = fopen(list, "we");
    bool printed = file && print_events(file, &planted, all_kinds);
    if (file && fclose(file) == 0 && printed) return EEG_OK;
    return EEG_FAIL(err, EEG_IO, "io", "Cannot write %s: %s.", list, strerror(errno));
}

static bool read_value(int option, const char *text, struct simulation_options *options)
{
    if (option == 'd') return text_to_int(text, &options->duration_s);
    if (option == 'r') return text_to_int(text, &options->rate);
    if (option == 'p') return text_to_double(text, &options->spikes_per_minute);
    int64_t seed;
    if (!text_to_int(text, &seed)) return false;
    options->seed = (uint64_t)seed;
    return true;
}

static int run(int argc, char **argv)
{
    static const struct option known[] = {
        {"duration", required_argument, NULL, 'd'}, {"seed", required_argument, NULL, 's'},
        {"rate", required_argument, NULL, 'r'},     {"spikes", required_argument, NULL, 'p'},
        {"all-events", no_argument, NULL, 'a'},     {0},
    };
    struct simulation_options options = SIMULATION_DEFAULTS;
    bool all_kinds = false;
    for (int option, index = 0; (option = getopt_long(argc, argv, ":", known, &index)) != -1;) {
        if (option == '?' || option == ':')
            return command_bad_option(&simulate_command, option, argv);
        if (option == 'a')
            all_kinds = true;
        else if (!read_value(option, optarg, &options))
            return command_misused(&simulate_command, "--%s takes a %snumber, not '%s'.",
                                   known[index].name, option == 'p' ? "" : "whole ", optarg);
    }
    if (optind != argc - 1) return command_misused(&simulate_command, "Name one file to write.");
    struct arena arena = {0};
    struct eeg_error err;
    enum eeg_status status = write_files(&arena, argv[optind], &options, all_kinds, &err);
    arena_free(&arena);
    return status == EEG_OK ? EXIT_SUCCESS : command_failed(&err);
}

const struct command simulate_command = {
    .name = "simulate",
    .summary = "Write simulated EEG, and a list of the events planted in it",
    .usage = "NAME.edf [OPTIONS]\n\n"
             "Writes NAME.edf and NAME_events.tsv.\n\n"
             "  --duration S         seconds (30)\n"
             "  --seed N             the same seed gives the same recording (1)\n"
             "  --rate HZ            samples a second (256)\n"
             "  --spikes PER_MINUTE  spike-waves (8)\n"
             "  --all-events         also list blinks, muscle and wicket waves",
    .run = run,
};
