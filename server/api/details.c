#include "api/handlers.h"

enum eeg_status patch_recording(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status post_details(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status list_patients(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
