#include "jobs/opencl_survey.h"

#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/team.h"
#include "ica/backend_check.h"
#include "jobs/opencl_process.h"
#include "jobs/opencl_settings.h"

const char *const survey_state_names[SURVEY_STATES] = {"ok", "failed", "crashed", "hung"};

static void try_c(enum ica_isa isa, size_t threads, struct survey_trial *trial)
{
    struct ica_cpu cpu = {ica_kernel_for(isa), threads};
    struct ica_backend backend = ica_cpu_backend_with(&cpu);
    if (!cpu.kernel)
        eeg_error_set(&trial->fault, EEG_UNAVAILABLE, "no_device", "This processor lacks it.");
    bool ok = cpu.kernel && ica_backend_check(&backend, &trial->fault) == EEG_OK &&
              ica_backend_time(&backend, clock_monotonic_us, &trial->timing.times, &trial->fault) ==
                  EEG_OK;
    trial->state = ok ? SURVEY_OK : SURVEY_FAILED;
}

static void send_on_errand(struct opencl_errand errand, void *answer, size_t size,
                           struct survey_trial *trial)
{
    struct opencl_process worker = {0};
    enum eeg_status status = opencl_process_start(&worker, &errand, &trial->fault);
    if (status == EEG_OK) status = opencl_process_await(&worker, answer, size, &trial->fault);
    opencl_process_stop(&worker);
    if (status == EEG_OK)
        trial->state = SURVEY_OK;
    else if (strcmp(trial->fault.code, "opencl_crashed") == 0)
        trial->state = SURVEY_CRASHED;
    else
        trial->state = strcmp(trial->fault.code, "opencl_hung") == 0 ? SURVEY_HUNG : SURVEY_FAILED;
}

/* The number of the device that a worker settles on, or 0. It goes on to the next after one that
 * fails, but cannot after one that crashes or hangs. */
static size_t first_to_pass(const struct survey *survey, const char *device, bool gpu_only)
{
    size_t order[OPENCL_MAX_DEVICES];
    size_t count = opencl_candidates(&survey->list, device, gpu_only, order);
    for (size_t i = 0; i < count; i++) {
        enum survey_state state = survey->devices[order[i]].state;
        if (state != SURVEY_FAILED) return state == SURVEY_OK ? order[i] + 1 : 0;
    }
    return 0;
}

void survey_judge(const char *device, struct survey *survey)
{
    size_t gpu = first_to_pass(survey, device, true);
    survey->opencl_takes = first_to_pass(survey, device, false);
    survey->lead = gpu ? ica_lead_over(&survey->c[ica_widest_isa()].timing.times,
                                       &survey->devices[gpu - 1].timing.times)
                       : ICA_NO_LEAD;
    survey->auto_takes = ica_lead_is_none(survey->lead) ? 0 : gpu;
}

void survey_take(struct survey *survey)
{
    memset(survey, 0, sizeof *survey);
    size_t threads = core_count();
    survey->threads = threads < ICA_MAX_THREADS ? threads : ICA_MAX_THREADS;
    for (enum ica_isa isa = 0; isa <= ica_widest_isa(); isa++)
        try_c(isa, survey->threads, &survey->c[isa]);

    send_on_errand(opencl_errand_for(OPENCL_LIST, OPENCL_ANY_DEVICE), &survey->list,
                   sizeof survey->list, &survey->listing);
    if (survey->listing.state != SURVEY_OK || survey->list.count > OPENCL_MAX_DEVICES)
        survey->list.count = 0;
    for (size_t d = 0; d < survey->list.count; d++) {
        struct survey_trial *trial = &survey->devices[d];
        char number[24];
        (void)snprintf(number, sizeof number, "%zu", d + 1);
        send_on_errand(opencl_errand_for(OPENCL_TIME, number), &trial->timing, sizeof trial->timing,
                       trial);
    }
    survey_judge(opencl_chosen_device(), survey);
}
