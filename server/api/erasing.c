#include "api/handlers.h"

enum eeg_status patch_dataset(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status delete_dataset(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status delete_dataset_recording(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status list_texts(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status erase_dataset_texts(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status erase_recording_texts(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}

enum eeg_status post_events(struct request *req)
{
    return REQUEST_FAIL(req, EEG_UNAVAILABLE, "not_built", "This is not built yet.");
}
