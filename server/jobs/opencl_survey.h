/* opencl_survey.h: checks and times every way that this machine has of computing ICA. Each OpenCL
 * device is tried in a worker of its own, so a driver that crashes or hangs spoils only its entry.
 */
#pragma once

#include "ica/cpu_backend.h"
#include "ica/opencl_list.h"
#include "jobs/opencl_protocol.h"

enum survey_state { SURVEY_OK, SURVEY_FAILED, SURVEY_CRASHED, SURVEY_HUNG, SURVEY_STATES };

/* "ok", "failed", "crashed", "hung". */
extern const char *const survey_state_names[SURVEY_STATES];

struct survey_trial {
    enum survey_state state;
    struct eeg_error fault;      /* Unless it is ok. */
    struct opencl_timing timing; /* If it is ok. C has no `group_items`. */
};

struct survey {
    size_t threads;                       /* That C was given. */
    struct survey_trial c[ICA_ISA_COUNT]; /* Up to ica_widest_isa. */
    struct survey_trial listing;          /* Unless it is ok, the list is empty. */
    struct opencl_list list;
    struct survey_trial devices[OPENCL_MAX_DEVICES];
    /* The numbers of the devices that the choices `opencl` and `auto` take; 0 where C does all. */
    size_t opencl_takes, auto_takes;
    struct ica_lead lead; /* Of the one that `auto` takes. */
};

/* As a runner that has all the cores would find things, under opencl_settings.h. */
void survey_take(struct survey *survey);

/* The last step of survey_take: fill in what is taken, from the list and the trials. */
void survey_judge(const char *device, struct survey *survey);
