#include "jobs/opencl_settings.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "ica/opencl_list.h"

#define DEVICE "EEGNET_OPENCL_DEVICE"
#define SECONDS "EEGNET_OPENCL_SECONDS"

enum { DEFAULT_SECONDS = 30 };

enum eeg_status opencl_settings_apply(const struct config *config, struct eeg_error *err)
{
    char seconds[24];
    (void)snprintf(seconds, sizeof seconds, "%" PRId64, config->opencl_seconds);
    if ((strcmp(config->opencl_device, OPENCL_ANY_DEVICE) != 0 &&
         setenv(DEVICE, config->opencl_device, 1) != 0) ||
        (config->opencl_seconds != DEFAULT_SECONDS && setenv(SECONDS, seconds, 1) != 0))
        return EEG_FAIL_MEMORY(err);
    return EEG_OK;
}

const char *opencl_chosen_device(void)
{
    const char *choice = getenv(DEVICE);
    return choice && *choice ? choice : OPENCL_ANY_DEVICE;
}

int opencl_timeout_ms(void)
{
    const char *text = getenv(SECONDS);
    int64_t seconds;
    if (!text || !text_to_int(text, &seconds) || seconds < 1 || seconds > INT_MAX / 1000)
        seconds = DEFAULT_SECONDS;
    return (int)seconds * 1000;
}
