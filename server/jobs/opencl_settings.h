/* opencl_settings.h: which OpenCL device to use, and how long to wait for its driver. Both live in
 * the environment, so that job workers inherit them and commands without a settings file can have
 * them too. */
#pragma once

#include "base/config.h"

/* Put the settings that differ from their defaults there. Call it before any thread starts. */
enum eeg_status opencl_settings_apply(const struct config *config, struct eeg_error *err);

/* A choice, as for opencl_candidates. */
const char *opencl_chosen_device(void);

int opencl_timeout_ms(void);
