/* devices.c: `eegnet devices`, what can compute ICA here, how fast, and what `auto` takes. */
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/command.h"
#include "formats/json.h"
#include "jobs/opencl_settings.h"
#include "jobs/opencl_survey.h"

enum { KIB = 1024, MIB = KIB * KIB, LABEL_WIDTH = 14, COLUMN_WIDTH = 11 };

static void print_state(const struct survey_trial *trial, const char *if_ok, struct buffer *out)
{
    if (trial->state == SURVEY_OK)
        buffer_format(out, "%s\n", if_ok);
    else
        buffer_format(out, "%s. %s\n", survey_state_names[trial->state], trial->fault.message);
}

static void print_device(const struct survey *survey, size_t d, struct buffer *out)
{
    const struct opencl_info *device = &survey->list.devices[d];
    const struct opencl_limits *limits = &device->limits;
    buffer_format(out, "Device %zu: %s (%s)\n  %s, driver %s\n", d + 1, device->name,
                  opencl_kind_names[device->kind], device->platform, device->driver);
    buffer_format(out, "  %zu compute units, %.0f MiB of memory, %.0f KiB of local memory\n",
                  limits->compute_units, (double)limits->global_bytes / MIB,
                  (double)limits->local_bytes / KIB);
    buffer_text(out, "  Self-check: ");
    print_state(&survey->devices[d], "passed", out);
}

static void print_times(const char *label, const struct survey_trial *trial, struct buffer *out)
{
    if (trial->state != SURVEY_OK) return;
    buffer_format(out, "%-*s", LABEL_WIDTH, label);
    for (size_t c = 0; c < ICA_COURSE_COUNT; c++)
        if (isfinite(trial->timing.times.us[c]))
            buffer_format(out, "%*.1f", COLUMN_WIDTH, trial->timing.times.us[c]);
        else
            buffer_format(out, "%*s", COLUMN_WIDTH, "no room");
    buffer_text(out, "\n");
}

static void print_table(const struct survey *survey, struct buffer *out)
{
    char label[64];
    buffer_format(out,
                  "\nMicroseconds to evaluate a window: one of so many channels x samples, or one\n"
                  "in a sweep's batch of so many.\n%*s",
                  LABEL_WIDTH, "");
    for (const struct ica_course *at = ica_courses; at < ica_courses + ICA_COURSE_COUNT; at++) {
        if (at->windows == 1)
            (void)snprintf(label, sizeof label, "%zux%zu", at->count, at->samples);
        else
            (void)snprintf(label, sizeof label, "batch %zu", at->windows);
        buffer_format(out, "%*s", COLUMN_WIDTH, label);
    }
    buffer_text(out, "\n");
    for (enum ica_isa isa = 0; isa <= ica_widest_isa(); isa++) {
        (void)snprintf(label, sizeof label, "C, %s", ica_isa_names[isa]);
        print_times(label, &survey->c[isa], out);
    }
    for (size_t d = 0; d < survey->list.count; d++) {
        (void)snprintf(label, sizeof label, "Device %zu", d + 1);
        print_times(label, &survey->devices[d], out);
    }
}

static void print_choices(const struct survey *survey, struct buffer *out)
{
    buffer_format(out, "\nThe OpenCL device is set to '%s'.\n", opencl_chosen_device());
    buffer_format(out, "cpu takes C with %s.\n", ica_isa_names[ica_widest_isa()]);
    if (survey->opencl_takes)
        buffer_format(out, "opencl takes device %zu.\n", survey->opencl_takes);
    else
        buffer_text(out, "opencl falls back to C.\n");
    if (!survey->auto_takes) {
        buffer_text(out, "auto takes C at every size: it has no GPU that is a quarter faster.");
        return;
    }
    buffer_format(out, "auto takes device %zu for\n", survey->auto_takes);
    if (survey->lead.window_from != SIZE_MAX)
        buffer_format(out, "  a window of %zu values (channels x samples) or more,\n",
                      survey->lead.window_from);
    if (survey->lead.batch_from != SIZE_MAX)
        buffer_format(out, "  a batch of %zu values or more in all,\n", survey->lead.batch_from);
    buffer_text(out, "and C for the rest.");
}

static void print_survey(const struct survey *survey, struct buffer *out)
{
    buffer_format(out, "C, on up to %zu thread%s\n", survey->threads,
                  survey->threads == 1 ? "" : "s");
    for (enum ica_isa isa = 0; isa <= ica_widest_isa(); isa++) {
        buffer_format(out, "  %s: ", ica_isa_names[isa]);
        print_state(&survey->c[isa],
                    isa == ICA_ISA_PORTABLE ? "the reference for the self-checks"
                                            : "passed its self-check",
                    out);
    }
    if (survey->list.count == 0) {
        buffer_text(out, "Listing the OpenCL devices: ");
        print_state(&survey->listing, "there are none.", out);
    }
    for (size_t d = 0; d < survey->list.count; d++)
        print_device(survey, d, out);
    print_table(survey, out);
    print_choices(survey, out);
}

static json_t *size_or_null(size_t size, size_t none)
{
    return size == none ? json_null() : json_integer((json_int_t)size);
}

static json_t *time_to_json(const void *times_us, size_t course)
{
    double us = ((const double *)times_us)[course];
    return isfinite(us) ? json_real(round(us * 100) / 100) : json_null();
}

static json_t *with_state(json_t *object, const struct survey_trial *trial)
{
    object = json_put(object, "state", json_string(survey_state_names[trial->state]));
    return json_put(object, "reason",
                    trial->state == SURVEY_OK ? json_null() : json_string(trial->fault.message));
}

static json_t *with_trial(json_t *object, const struct survey_trial *trial)
{
    return json_put(with_state(object, trial), "evaluation_us",
                    trial->state == SURVEY_OK
                        ? json_rows(trial->timing.times.us, ICA_COURSE_COUNT, time_to_json)
                        : json_null());
}

static json_t *course_to_json(const void *courses, size_t index)
{
    const struct ica_course *course = (const struct ica_course *)courses + index;
    return json_pack("{sI sI sI}", "windows", (json_int_t)course->windows, "channels",
                     (json_int_t)course->count, "samples", (json_int_t)course->samples);
}

static json_t *c_to_json(const void *context, size_t isa)
{
    const struct survey *survey = context;
    return with_trial(json_pack("{ss sI}", "instructions", ica_isa_names[isa], "threads",
                                (json_int_t)survey->threads),
                      &survey->c[isa]);
}

static json_t *device_to_json(const void *context, size_t d)
{
    const struct survey *survey = context;
    const struct opencl_info *device = &survey->list.devices[d];
    json_t *object =
        json_pack("{sI ss ss ss ss sI sI sI so}", "number", (json_int_t)d + 1, "name", device->name,
                  "kind", opencl_kind_names[device->kind], "platform", device->platform, "driver",
                  device->driver, "compute_units", (json_int_t)device->limits.compute_units,
                  "memory_bytes", (json_int_t)device->limits.global_bytes, "local_memory_bytes",
                  (json_int_t)device->limits.local_bytes, "work_group",
                  size_or_null(survey->devices[d].timing.group_items, 0));
    return with_trial(object, &survey->devices[d]);
}

static void survey_to_json(const struct survey *survey, struct buffer *out)
{
    json_t *takes = json_pack("{ss so s{so so so}}", "cpu", ica_isa_names[ica_widest_isa()],
                              "opencl", size_or_null(survey->opencl_takes, 0), "auto", "device",
                              size_or_null(survey->auto_takes, 0), "window_from",
                              size_or_null(survey->lead.window_from, SIZE_MAX), "batch_from",
                              size_or_null(survey->lead.batch_from, SIZE_MAX));
    json_t *all = json_object();
    all = json_put(all, "work", json_rows(ica_courses, ICA_COURSE_COUNT, course_to_json));
    all = json_put(all, "c", json_rows(survey, ica_widest_isa() + 1, c_to_json));
    all = json_put(all, "listing", with_state(json_object(), &survey->listing));
    all = json_put(all, "devices", json_rows(survey, survey->list.count, device_to_json));
    all = json_put(all, "takes", takes);
    json_to_buffer(all, out);
    json_decref(all);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'}, {"json", no_argument, NULL, 'j'}, {0}};
    struct config config;
    struct eeg_error err;
    bool as_json = false;
    config_defaults(&config);
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == 'j')
            as_json = true;
        else if (option != 'c')
            return command_bad_option(&devices_command, option, argv);
        else if (config_load(&config, optarg, &err) != EEG_OK)
            return command_failed(&err);
    }
    if (optind < argc)
        return command_misused(&devices_command, "'%s' is not an option.", argv[optind]);
    struct survey survey;
    struct buffer out = {0};
    if (opencl_settings_apply(&config, &err) != EEG_OK) return command_failed(&err);
    survey_take(&survey);
    (as_json ? survey_to_json : print_survey)(&survey, &out);
    return command_print(&out);
}

const struct command devices_command = {
    .name = "devices",
    .summary = "List, check and time the devices that can compute ICA",
    .usage =
        "[--json] [--config FILE]\n\n"
        "Self-checks and times the C back end and every OpenCL device, and says which of them\n"
        "each choice of back end takes.\n\n"
        "  --json    Print JSON\n"
        "  --config  Settings whose [opencl] section applies, as in config.example.ini",
    .run = run,
};
