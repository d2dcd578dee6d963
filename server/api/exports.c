#include "api/handlers.h"

enum eeg_status get_export(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status get_recording_file(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
